//! The fits that read games, and the files that they write.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::client::Client;
use crate::commands::{assert_refused, printed, shobute};
use crate::losing::sample_positions;
use crate::styles::{CLUB, csa_record, human};

pub fn club_folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("club.csa"), &*CLUB).unwrap();
    folder
}

pub fn figures(folder: &Path, arguments: &str) -> Value {
    serde_json::from_str(&printed(&mut shobute(folder, &format!("{arguments} --json")))).unwrap()
}

/// An engine that has loaded a file without a word.
fn loading(folder: &Path, option: &str, file: &str) -> Client {
    let mut client = Client::ready();
    assert_eq!(client.set(option, folder.join(file).to_str().unwrap()).sync(), [""; 0]);
    client
}

fn tree(client: &mut Client) -> i64 {
    client.go("startpos moves 7g7f 3c3d 8h2b+ 3a2b", "depth 9").number("nodes")
}

#[test]
fn too_few_games_are_refused_and_leave_the_model_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model"), "old").unwrap();
    for fit in ["discriminant", "probcut", "moves", "human", "resign", "rating"] {
        let mut command = shobute(folder.path(), &format!("train {fit} - -o model"));
        assert_refused(command.write_stdin("startpos moves 7g7f 3c3d resign"), "too few");
        assert_eq!(fs::read_to_string(folder.path().join("model")).unwrap(), "old");
    }
}

#[test]
fn a_bad_model_file_is_reported_and_the_embedded_one_plays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("future");
    fs::write(&path, "version = 99").unwrap();
    for (option, cause) in [
        ("ResignModel", "version 99"),
        ("ErrorModel", "not a Shobute"),
        ("ProbCutModel", "version 99"),
        ("MoveModel", "not a Shobute"),
    ] {
        let mut client = Client::ready();
        let said =
            client.set("ProbCut", "Fixed").set("Gambit", "true").set(option, path.to_str().unwrap()).sync();
        assert!(said.len() == 1 && said[0].contains(option) && said[0].contains(cause), "{said:?}");
        client.go("startpos", "depth 2").assert_legal_in("startpos");
    }
}

#[test]
fn fitted_moves_and_margins_load_and_change_the_search() {
    let folder = club_folder();
    for (fit, model, option, value) in [
        ("moves", "MoveModel", "Reduction", "Realization"),
        ("probcut --positions 150 --depth 5", "ProbCutModel", "ProbCut", "Fixed"),
    ] {
        figures(folder.path(), &format!("train {fit} club.csa -o model"));
        let (mut own, mut embedded) = (loading(folder.path(), model, "model"), Client::ready());
        assert_eq!(own.set(option, value).sync(), embedded.set(option, value).sync());
        assert_ne!(tree(&mut own), tree(&mut embedded), "{fit}");
    }
}

#[test]
fn a_discriminant_evaluator_plays_and_has_a_constant_stability() {
    let folder = club_folder();
    let found = figures(folder.path(), "train discriminant club.csa -o linear.bin");
    assert!(found["ordered"]["share"].as_f64().unwrap() > 0.7, "chance orders half of the pairs: {found}");
    let mut client = loading(folder.path(), "EvalFile", "linear.bin");
    let mut judge =
        |position: &str| client.send(&format!("position {position}")).send("eval").sync().remove(0);
    let [level, a_bishop_down] = ["startpos", "startpos moves 7g7f 3c3d 8h3c+ 2a3c"].map(&mut judge);
    assert_ne!(level, a_bishop_down);
    assert_eq!(level.rsplit(' ').next(), a_bishop_down.rsplit(' ').next());
    client.go("startpos", "depth 4").assert_legal_in("startpos");
}

#[test]
fn the_human_model_learns_from_some_players_and_foretells_the_others() {
    let found = figures(club_folder().path(), "train human club.csa");
    assert_eq!([&found["fitted_players"], &found["held_out_players"]], [27, 5]);
    let bands = found["first"].as_array().unwrap().iter();
    let hits: f64 = bands.map(|band| band["share"].as_f64().unwrap() * band["cases"].as_f64().unwrap()).sum();
    // Of their 125 moves, chance would find about 4.
    assert!(hits > 12.0, "{found}");
}

/// The CSA record of a game that a beginner resigns. The later seeds wait longer, as some people do.
fn rout(seed: u32) -> String {
    let (mut winner, mut loser, mut game) = (Client::ready(), human(0, seed), "startpos moves".to_owned());
    loop {
        let answer = winner.go(&game, "nodes 500");
        game = format!("{game} {}", answer.best);
        if answer.score().starts_with("mate") || answer.number("cp") > 600 + 60 * i64::from(seed) {
            break;
        }
        game = format!("{game} {}", loser.go(&game, "nodes 200").best);
    }
    csa_record(&game, "engine", "guest")
}

#[test]
fn a_fitted_resignation_model_loads() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("club.csa"), (1..=40).map(rout).collect::<String>()).unwrap();
    let found = figures(folder.path(), "train resign club.csa --nodes 2000 -o resign.toml");
    assert!((30..=40).contains(&found["leave_one_out"]["games"].as_u64().unwrap()), "{found}");
    let best = &found["leave_one_out"]["regressions"][4];
    assert!(best["inputs"] == "regression, both counters" && best["f"].as_f64().unwrap() > 75.0, "{best}");
    loading(folder.path(), "ResignModel", "resign.toml");
    assert_refused(&mut shobute(folder.path(), "train resign club.csa --player nobody"), "guest");
}

#[test]
fn the_evaluator_learns_from_games() {
    // Every game is the same, so a little learning shows in those that are held out.
    let (folder, opening) = (tempfile::tempdir().unwrap(), sample_positions().swap_remove(40));
    fs::write(folder.path().join("same.usi"), format!("{opening}\n").repeat(60)).unwrap();
    let agreement = |flags: &str| {
        let found = figures(folder.path(), &format!("train eval same.usi -o weights.bin {flags}"));
        found["move_agreement"]["share"].as_f64().unwrap()
    };
    let before = agreement("--positions 100 --learning-rate 0");
    let after = agreement("--positions 500 --batch-size 16 --learning-rate 0.004");
    assert!(after > before + 0.1, "{before} {after}");
    assert_ne!(tree(&mut loading(folder.path(), "EvalFile", "weights.bin")), tree(&mut Client::ready()));
}

#[test]
#[cfg(unix)]
fn an_engine_that_has_stopped_listening_is_an_error_and_no_closed_output() {
    let folder = tempfile::tempdir().unwrap();
    crate::commands::install_engine(folder.path(), "read -r line; exec <&-; echo usiok");
    let selfplay = "selfplay -o out --games 1 --nodes 50 --threads 1 --engine ./engine";
    assert_refused(&mut shobute(folder.path(), selfplay), "./engine: it has quit");
}
