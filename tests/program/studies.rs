//! The studies of games, of the search's methods and of the playing styles.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::client::PROGRAM;
use crate::commands::{assert_refused, numbers, printed, rows, shobute};
use crate::train::club_folder;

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
fn the_human_study_finds_that_a_level_often_plays_its_own_games_moves() {
    let table = rows(&printed(&mut shobute(club_folder().path(), "study human club.csa --positions 2")));
    let agreements: Vec<f64> = table.iter().map(|row| numbers(&row[2])[0]).collect();
    assert!(
        agreements.len() > 1 && agreements.iter().sum::<f64>() > 20.0 * agreements.len() as f64,
        "{table:?}"
    );
}

#[test]
fn the_entertain_study_finds_more_level_positions_against_the_entertainer() {
    let table =
        rows(&printed(&mut shobute(Path::new("."), "study entertain --rating 400 --games 2 --nodes 3000")));
    assert_eq!([&table[0][0], &table[1][0]], ["Entertain", "Its equal"]);
    assert!(numbers(&table[0][1])[0] > numbers(&table[1][1])[0], "{table:?}");
}

#[test]
fn the_ranks_study_rates_by_both_methods_against_both_opponents() {
    let text = printed(&mut shobute(Path::new("."), "study ranks --players 2 --games 1 --nodes 300"));
    let (entertain, equals) = text.split_once("Against their equals").unwrap();
    assert!([entertain, equals].iter().all(|part| part.contains("loss") && part.contains("model")), "{text}");
}
