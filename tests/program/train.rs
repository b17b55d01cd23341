//! The fits that read games, the files that they write, and the studies.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::client::{Client, PROGRAM};
use crate::commands::{assert_refused, numbers, printed, rows, shobute};
use crate::losing::sample_positions;
use crate::styles::CLUB;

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

#[test]
fn a_fitted_resignation_model_loads() {
    let folder = club_folder();
    let found = figures(folder.path(), "train resign club.csa --nodes 2000 -o resign.toml");
    assert_eq!(found["leave_one_out"]["games"], 64);
    let best = &found["leave_one_out"]["regressions"][4];
    assert!(best["inputs"] == "regression, both counters" && best["f"].as_f64().unwrap() > 50.0, "{best}");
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

/// The rows of a study's table, which must be the same on any number of threads.
fn study(folder: &Path, arguments: &str) -> Vec<Vec<String>> {
    let [one, two] = [1, 2]
        .map(|threads| printed(&mut shobute(folder, &format!("study {arguments} --threads {threads}"))));
    assert_eq!(one, two);
    rows(&one)
}

#[test]
fn the_gambit_study_starts_from_behind_and_scores_the_side_that_is() {
    let folder = club_folder();
    let losing = printed(&mut shobute(folder.path(), "study losing club.csa --positions 2"));
    for position in losing.lines() {
        let found = printed(shobute(folder.path(), "difficulty --json --nodes 20000 --sfen").arg(position));
        let score = serde_json::from_str::<Value>(&found).unwrap()["score"].as_i64().unwrap();
        // Another search of the position scores it a little differently.
        assert!((-2000..=-300).contains(&score), "{score} in {position}");
    }
    fs::write(folder.path().join("losing.usi"), losing).unwrap();
    let [stronger, weaker] = ["--nodes 1000 --opponent-nodes 20", "--nodes 20 --opponent-nodes 1000"]
        .map(|nodes| study(folder.path(), &format!("gambit losing.usi {nodes}")));
    for (nth, arm) in ["Off", "All"].into_iter().enumerate() {
        let (row, score) = (&stronger[nth], |row: &[String]| numbers(&row[2])[0]);
        assert_eq!(row[..2], [arm, "2"]);
        assert!(score(row) > score(&weaker[nth]), "{stronger:?} {weaker:?}");
        assert!((numbers(&row[3])[0] - (score(row) - score(&stronger[0]))).abs() < 0.1, "{stronger:?}");
    }
}

#[test]
fn the_resign_study_finds_that_most_games_given_up_are_lost_some_plies_later() {
    let table = study(club_folder().path(), "resign club.csa --games 4 --nodes 500");
    let [games, resigned, saved, plies] = [0, 1, 2, 3].map(|column| numbers(&table[0][column]));
    assert!(games == [4.0] && resigned <= games && 2.0 * saved[0] < resigned[0], "{table:?}");
    assert!((saved[1] - 100.0 * saved[0] / resigned[0]).abs() < 0.1, "{table:?}");
    assert!(plies.len() == 3 && plies.is_sorted() && plies[2] > 0.0, "{table:?}");
}

#[test]
fn the_margins_study_finds_that_cuts_save_nodes_and_mostly_keep_the_move() {
    let table = study(club_folder().path(), "margins club.csa --positions 10 --depth 7");
    let names: Vec<&str> = table.iter().map(|row| row[0].as_str()).collect();
    assert_eq!(names, ["Off", "Fixed", "Progress", "Class", "Svr", "Stability", "Captures"]);
    assert!(table[0][1..3].iter().all(|cell| cell.starts_with("100.0%")), "{table:?}");
    let mean = |column: usize| table[1..].iter().map(|row| numbers(&row[column])[0]).sum::<f64>() / 6.0;
    assert!(mean(1) < 100.0 && mean(2) >= 50.0, "{table:?}");
}

#[test]
fn the_ladder_study_finds_that_a_level_beats_the_one_below() {
    let table = study(Path::new("."), "ladder --ratings 0,400 --games 6");
    assert_eq!([&table[0][..2], &table[1][..2]], [["0", "One ply"], ["400", "0"]]);
    assert!(numbers(&table[0][2])[0] < 50.0 && numbers(&table[1][2])[0] > 50.0, "{table:?}");
}

#[test]
fn the_gambit_study_can_play_another_engine() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("starts.usi"), "position startpos\nposition startpos moves 7g7f\n").unwrap();
    let study = |flags: &str| shobute(folder.path(), &format!("study gambit starts.usi --arms off {flags}"));
    for (own, other, score) in [(2000, 1, "| 100.0 "), (1, 2000, "| 2 | 0.0 ")] {
        let table = printed(study(&format!("--nodes {own} --opponent-nodes {other} --engine")).arg(PROGRAM));
        assert!(table.contains(score), "{table}");
    }
    assert_refused(&mut study("--engine ./absent"), "./absent");
}

#[test]
#[cfg(unix)]
fn another_engine_is_seeded_for_each_game_unless_the_user_gives_it_a_seed() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("starts.usi"), "position startpos\n").unwrap();
    let script =
        format!("while read -r line; do echo \"$line\" >> heard; echo \"$line\"; done | '{PROGRAM}'");
    crate::commands::install_engine(folder.path(), &script);
    for (flags, seed) in [("", "1"), (" --option RandomSeed=7", "7")] {
        let study = "study gambit starts.usi --arms off --nodes 300 --opponent-nodes 1 --engine ./engine";
        fs::write(folder.path().join("heard"), "").unwrap();
        printed(&mut shobute(folder.path(), &format!("{study}{flags}")));
        let heard = fs::read_to_string(folder.path().join("heard")).unwrap();
        let seeds = heard.lines().filter_map(|line| line.strip_prefix("setoption name RandomSeed value "));
        assert_eq!(seeds.collect::<Vec<_>>(), [seed]);
    }
}

#[test]
#[cfg(unix)]
fn an_engine_that_has_stopped_listening_is_an_error_and_no_closed_output() {
    let folder = tempfile::tempdir().unwrap();
    crate::commands::install_engine(folder.path(), "read -r line; exec <&-; echo usiok");
    let selfplay = "selfplay -o out --games 1 --nodes 50 --threads 1 --engine ./engine";
    assert_refused(&mut shobute(folder.path(), selfplay), "./engine: it has quit");
}
