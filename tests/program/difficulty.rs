//! `shobute difficulty`, `shobute study`, and the measures in play.

use std::path::Path;

use serde_json::Value;

use crate::client::{Answer, Client, field};
use crate::commands::{assert_refused, numbers, printed, rows, shobute};
use crate::usi::{MATED, MIDDLE_GAME};

fn handicap(top: &str) -> String {
    format!("sfen {top}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1")
}

pub fn measure(position: &str, effort: &str) -> Value {
    serde_json::from_str(&printed(
        shobute(Path::new("."), &format!("difficulty --json {effort} --sfen")).arg(position),
    ))
    .unwrap()
}

pub fn number(figures: &Value, key: &str) -> f64 {
    figures[key].as_f64().unwrap()
}

#[test]
fn the_figures_repeat_and_agree_with_their_definitions() {
    let figures = measure(MIDDLE_GAME, "--nodes 20000");
    assert_eq!(measure(MIDDLE_GAME, "--nodes 20000"), figures);
    for window in [&figures, &figures["dual"], &figures["null"]] {
        assert!(
            (number(window, "branching").powf(number(window, "depth")) - number(window, "window_nodes"))
                .abs()
                < 1e-3
        );
    }
    let ratio = number(&figures, "leaf_ratio");
    assert!((-600.0 * (1.0 / ratio - 1.0).ln() - number(&figures, "leaf_score")).abs() < 1.0);
    let by_move: f64 = figures["moves"].as_array().unwrap().iter().map(|entry| number(entry, "leaves")).sum();
    assert!(by_move > 1000.0 && (by_move - number(&figures, "leaves")).abs() < 0.5);
}

#[test]
fn a_larger_handicap_leaves_the_giver_fewer_chances() {
    let [lance, six] = ["lnsgkgsn1/1r5b1", "2sgkgs2/9"].map(|top| measure(&handicap(top), "--depth 8"));
    assert_eq!(six["depth"], 8);
    assert!(number(&six, "score") < -1000.0 && number(&six, "leaf_ratio") < 0.05, "{six}");
    assert!(number(&lance, "branching") > number(&six, "branching") && number(&six, "branching") > 1.0);
    let [lance, six] = [lance, six].map(|figures| number(&figures, "relative_branching"));
    assert!(six < lance && lance <= 1.0, "{six} {lance}");
}

#[test]
fn a_finished_game_has_figures_too() {
    let figures = measure(MATED, "--depth 6");
    assert_eq!(
        ["score", "window_nodes", "branching"].map(|key| number(&figures, key) as i32),
        [-30_000, 1, 1]
    );
}

#[test]
fn the_leaves_side_with_a_mate_however_much_material_the_loser_has() {
    let mate = "sfen 3sks3/9/4S4/9/9/8B/9/9/K8 b S2rb4g4n4l18p 1";
    for (moves, sign) in [("", 1.0), (" moves 1f5b+", -1.0), (" moves 1f5b+ 4a5b", 1.0)] {
        let figures = measure(&format!("{mate}{moves}"), "--nodes 5000");
        assert!(sign * number(&figures, "leaf_score") > 500.0, "{figures}");
        // With a mate, one window search reaches a depth at which the other would never end.
        assert!(number(&figures, "relative_branching") > 0.0, "{figures}");
    }
}

fn difficulty_line(answer: &Answer) -> &str {
    let lines: Vec<_> =
        answer.lines.iter().filter(|line| line.starts_with("info string difficulty")).collect();
    assert_eq!(lines.len(), 1, "{answer:?}");
    lines[0]
}

#[test]
fn in_play_the_window_is_searched_only_when_behind_and_within_a_twentieth() {
    let (mut client, behind) = (Client::ready(), handicap("lnsgkgsnl/9"));
    client.set("Gambit", "false");
    // Only the first ply's count is nearly all that its search took, so the share shows where that first fits.
    let first = (200..2000).step_by(40).find_map(|nodes: u32| {
        let answer = client.go(&behind, &format!("nodes {nodes}"));
        let line = Some(difficulty_line(&answer)).filter(|line| line.contains("window_nodes"))?;
        assert_eq!(field(line, "window_depth"), "1");
        Some((nodes, field(line, "window_nodes").parse::<u32>().unwrap()))
    });
    let (nodes, counted) = first.unwrap();
    assert!((nodes / 30..=nodes / 20).contains(&counted), "{counted} of {nodes}");
    let answer = client.go(&format!("{behind} moves 7a6b"), "nodes 5000");
    let line = difficulty_line(&answer);
    assert!(
        field(line, "leaf_ratio").parse::<f64>().unwrap() > 0.9 && !line.contains("window_nodes"),
        "{line}"
    );
}

#[test]
fn a_games_clock_is_not_spent_on_a_count_that_is_only_shown() {
    let mut client = Client::ready();
    client.set("Gambit", "false");
    for (is_analysis, is_counted) in [("false", false), ("true", true)] {
        client.set("USI_AnalyseMode", is_analysis);
        let answer = client.go(&handicap("lnsgkgsnl/9"), "btime 600000 wtime 600000 nodes 8000");
        assert_eq!(difficulty_line(&answer).contains("window_nodes"), is_counted, "{answer:?}");
    }
}

#[test]
fn measuring_never_changes_the_search() {
    let play = |show: &str| {
        let mut client = Client::ready();
        client.set("ShowDifficulty", show);
        [handicap("lnsgkgsnl/9"), MIDDLE_GAME.to_owned()].map(|position| {
            let answer = client.go(&position, "nodes 20000");
            assert_eq!(answer.says("difficulty"), show == "true");
            (answer.score(), answer.number("depth"), answer.number("nodes"), answer.best)
        })
    };
    assert_eq!(play("true"), play("false"));
}

#[test]
fn the_branching_study_gives_each_handicaps_own_figures() {
    let table = rows(&printed(&mut shobute(Path::new("."), "study branching --depths 3,4")));
    assert_eq!(table.len(), 7);
    for (row, name, top) in [(0, "Lance", "lnsgkgsn1/1r5b1"), (6, "Six pieces", "2sgkgs2/9")] {
        let [three, four] = ["--depth 3", "--depth 4"].map(|depth| {
            let figures = measure(&handicap(top), depth);
            format!("{:.2} ({})", number(&figures, "branching"), figures["score"])
        });
        assert_eq!(table[row], [name, &three, &four]);
    }
}

#[test]
fn the_leaves_study_finds_a_level_opening_level_and_a_resigned_game_lost() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let table = rows(&printed(&mut shobute(root, "study leaves docs/sample.kifu --nodes 20000")));
    let passed = |row: &[String]| row[1] == "1" && row[3].starts_with("100.0%");
    assert!(passed(&table[0]) && passed(&table[1]) != passed(&table[2]), "{table:?}");
}

#[test]
fn the_odds_study_finds_that_longer_odds_win_more_and_are_easier_to_judge() {
    let table = rows(&printed(&mut shobute(Path::new("."), "study odds --nodes 64 --games 2")));
    let odds: Vec<&str> = table.iter().map(|row| row[0].as_str()).collect();
    assert_eq!(odds, ["1:1", "2:1", "4:1", "8:1", "16:1", "32:1", "64:1"]);
    let total = |rows: &[Vec<String>], nth: usize| -> f64 {
        rows.iter().flat_map(|row| &row[1..]).map(|cell| numbers(cell)[nth]).sum()
    };
    let (short, long, [correlation, wins]) = (&table[..3], &table[4..], [0, 2]);
    assert!(total(short, wins) < total(long, wins), "{table:?}");
    assert!(total(short, correlation) < total(long, correlation), "{table:?}");
}

#[test]
fn the_prediction_study_refuses_too_few_games() {
    assert_refused(
        shobute(Path::new("."), "study prediction -").write_stdin(r#"{"winner": null, "plies": []}"#),
        "too few",
    );
}

#[test]
fn the_command_gives_the_same_figures_in_japanese() {
    let [ja, en] = ["ja", "en"].map(|language| {
        let arguments = format!("difficulty --nodes 2000 --rating 1200 --lang {language} --sfen");
        printed(shobute(Path::new("."), &arguments).arg("startpos moves 7g7f"))
    });
    let fractions = |text: &str| -> Vec<String> {
        let numbers = text.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
        numbers.filter(|number| number.contains('.')).map(Into::into).collect()
    };
    assert!(ja.starts_with("手番の後手") && ja.contains("最善手 △") && ja.contains("4級"), "{ja}");
    assert!(fractions(&ja).len() == 10 && fractions(&en) == fractions(&ja), "{ja}{en}");
}

#[test]
fn the_japanese_text_calls_a_handicaps_giver_uwate() {
    let giver = "lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1";
    let text = printed(shobute(Path::new("."), "difficulty --nodes 500 --lang ja --sfen").arg(giver));
    assert!(text.starts_with("手番の上手"), "{text}");
}
