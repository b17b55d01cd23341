//! The error model: `shobute label`, `train errors`, and `difficulty --rating`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::client::PROGRAM;
use crate::commands::{assert_refused, numbers, printed, rows, shobute};
use crate::difficulty::{measure, number};
use crate::train::{club_folder, figures};
use crate::usi::MATED;

const QUICKLY: &str = "--nodes 100 200 --judge-nodes 1000";

fn sorted_lines(path: &Path) -> Vec<String> {
    let mut lines: Vec<String> = fs::read_to_string(path).unwrap().lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

#[test]
fn people_err_more_in_a_fight_than_in_the_opening_and_more_the_weaker_they_are() {
    let fight = "sfen ln1g3nl/1r1s1kg2/p1pppp1p1/6p1p/1p7/2P4R1/PPSPPPP1P/2G2S3/LN1K1G1NL b BPbs 31";
    let [quiet, master, beginner] = [("startpos moves 7g7f 8c8d", 300), (fight, 3000), (fight, 300)]
        .map(|(position, rating)| measure(position, &format!("--nodes 10000 --rating {rating}")));
    for key in ["expected_loss", "error_probability"] {
        let [quiet, master, beginner] = [&quiet, &master, &beginner].map(|figures| number(figures, key));
        assert!(0.0 < quiet && quiet < 0.03 && quiet.max(master) < beginner && beginner < 1.0, "{key}");
    }
    assert!(measure(fight, "--nodes 100").get("expected_loss").is_none());
}

#[test]
fn nothing_can_be_lost_with_one_legal_move_or_none() {
    for position in ["sfen 8k/9/9/9/9/9/9/1r7/K1g6 b - 1", MATED] {
        let figures = measure(position, "--nodes 1000 --rating 1000");
        assert_eq!([&figures["expected_loss"], &figures["error_probability"]], [0.0; 2], "{position}");
    }
    assert_refused(&mut shobute(Path::new("."), "difficulty --sfen startpos --rating 3001"), "0 to 3000");
}

#[test]
fn the_judge_blames_a_bishop_that_is_given_away_and_not_its_capture() {
    let folder = tempfile::tempdir().unwrap();
    let moves =
        "+1716FU -1314FU +9796FU -9394FU +6978KI -4132KI +3948GI -7162GI +7776FU -3334FU +8855KA -2255KA";
    let game = format!("N+p1\nN-p2\nPI\n+\n{}\n%TORYO\n", moves.replace(' ', "\n"));
    fs::write(folder.path().join("game.csa"), game).unwrap();
    for (output, judge) in [("own", None), ("other", Some(PROGRAM))] {
        let mut command =
            shobute(folder.path(), &format!("label game.csa -o {output} --rating 900 {QUICKLY}"));
        printed(command.args(judge.iter().flat_map(|judge| ["--engine", judge])));
        let game: Value =
            serde_json::from_str(&fs::read_to_string(folder.path().join(output)).unwrap()).unwrap();
        let [.., blunder, capture] = &game["moves"].as_array().unwrap()[..] else { panic!("{game}") };
        assert_eq!((&blunder["played"], &blunder["won"]), (&"8h5e".into(), &false.into()));
        assert!(number(blunder, "loss") > 0.3 && capture["loss"] == 0.0, "{blunder} {capture}");
    }
}

#[test]
fn labelling_can_keep_to_handicap_games() {
    let folder = club_folder();
    let moves =
        "-7162GI +7776FU -5354FU +4746FU -6253GI +4645FU -4132KI +3948GI -6152KI +4847GI -6364FU +3736FU";
    let game = format!("N+p1(900)\nN-guest\nPI82HI22KA\n-\n{}\n%TORYO\n", moves.replace(' ', "\n"));
    fs::write(folder.path().join("handicap.csa"), game).unwrap();
    printed(&mut shobute(
        folder.path(),
        &format!("label club.csa handicap.csa --handicaps -o labels {QUICKLY}"),
    ));
    assert_eq!(sorted_lines(&folder.path().join("labels")).len(), 1);
}

#[test]
fn labelling_goes_on_where_it_was_cut_off_and_spares_other_files() {
    let folder = club_folder();
    let label = |flags: &str| shobute(folder.path(), &format!("label club.csa --games 3 {QUICKLY} {flags}"));
    let said = printed(&mut label("-o labels --threads 1"));
    let path = folder.path().join("labels");
    let (whole, lines) = (fs::read(&path).unwrap(), sorted_lines(&path));
    for kept in [4, whole.len() / 2, whole.len() - 1] {
        fs::write(&path, &whole[..kept]).unwrap();
        assert_eq!(printed(&mut label("-o labels --threads 2")), said);
        assert_eq!(sorted_lines(&path), lines);
    }
    for (text, cause) in [("notes", "line 1"), (r#"{"version":9}"#, "version 9")] {
        fs::write(&path, text).unwrap();
        assert_refused(&mut label("-o labels"), cause);
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_fitted_error_model_foretells_other_games_errors_and_loads() {
    let folder = club_folder();
    let run = |arguments: &str| printed(&mut shobute(folder.path(), arguments));
    run(&format!("label club.csa -o few --games 2 {QUICKLY}"));
    assert_refused(&mut shobute(folder.path(), "train errors few"), "too few");
    run(&format!("label club.csa -o labels --games 24 {QUICKLY}"));
    run(&format!("label club.csa -o others --held-out {QUICKLY}"));
    // The held-out players alone make too few errors for an interval.
    run(&format!("label club.csa -o rest --skip 24 {QUICKLY}"));
    assert_eq!(figures(folder.path(), "train errors labels --epochs 40 -o model")["games"], 1);
    let table = run("study errors others rest --error-model model");
    let all = &rows(table.split("\n\n").nth(1).unwrap())[0];
    assert!(all[0] == "All" && numbers(all[6].split(' ').next().unwrap())[0] > 0.6, "{table}");
    let [own, embedded] = [" --error-model model", ""].map(|flag| {
        figures(folder.path(), &format!("difficulty --sfen startpos --nodes 500 --rating 0{flag}"))["expected_loss"].take()
    });
    assert_ne!(own, embedded);
    assert_refused(
        &mut shobute(folder.path(), "study errors others --error-model labels"),
        "not a Shobute error model",
    );
}
