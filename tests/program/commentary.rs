//! The sentences that an analysis gives as it runs.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::client::{Client, PROGRAM};

/// Only the silver can take the horse.
const RECAPTURE: &str = "startpos moves 7g7f 3c3d 2g2f 7a6b 8h2b+";

fn analyst() -> Client {
    let mut client = Client::ready();
    client.set("USI_AnalyseMode", "true");
    client
}

#[test]
fn an_analysis_says_how_hard_it_is_as_it_deepens_and_again_after_the_difficulty_line() {
    let answer = analyst().set("OpponentRating", "1300").go(RECAPTURE, "nodes 500000");
    let said: Vec<&String> = answer.lines.iter().filter(|line| line.starts_with("info string")).collect();
    let [first, .., difficulty, last] = said[..] else { panic!("{said:?}") };
    assert!(first.contains("of 3 kyu") && difficulty.contains("difficulty leaf_ratio"), "{said:?}");
    assert!(last.starts_with("info string Easy") && last.contains("Only Sx2b holds."), "{last}");
}

#[test]
fn commentary_changes_no_search_and_is_not_given_in_a_game() {
    let [with, without] =
        ["true", "false"].map(|shows| analyst().set("ShowDifficulty", shows).go(RECAPTURE, "nodes 300000"));
    assert!(with.says("of 1 dan") && !without.says("of 1 dan"));
    assert_eq!((with.score(), with.number("depth")), (without.score(), without.number("depth")));
    assert!(!Client::ready().go(RECAPTURE, "nodes 300000").says("of 1 dan"));
}

#[test]
fn a_search_that_ends_at_once_is_still_remarked_on_and_no_warning_is_hidden() {
    let mut client = Client::ready();
    client.set("Rating", "500").send("position sfen 4k4/9/4P4/9/9/9/9/9/4K4 b G 1").send("go infinite");
    let remark = std::iter::repeat_with(|| client.until("info string").pop().unwrap())
        .find(|line| line.contains("1 dan"));
    assert!(remark.unwrap().contains("| Rating has no effect"));
}

#[test]
fn japanese_comes_in_either_encoding() {
    for (language, encoding) in
        [("Japanese", encoding_rs::UTF_8), ("JapaneseShiftJIS", encoding_rs::SHIFT_JIS)]
    {
        let mut child = Command::new(PROGRAM).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let options = [("USI_Hash", "1"), ("Rank", "3kyu"), ("Language", language)];
        let options = options.map(|(name, value)| format!("setoption name {name} value {value}\n")).concat();
        writeln!(child.stdin.take().unwrap(), "{options}go nodes 100").unwrap();
        let output = child.wait_with_output().unwrap().stdout;
        assert!(encoding.decode(&output).0.starts_with("info string 3級の指し手です。"), "{language}");
    }
}
