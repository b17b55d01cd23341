//! The help text.

use std::path::Path;

use crate::commands::{printed, shobute};

const FOR_PLAYERS: [&str; 6] = ["analyze", "difficulty", "rating", "mate", "convert", "book"];
const TOOLS: [&str; 7] = ["selfplay", "label", "spar", "train", "study", "bench", "perft"];

fn help(arguments: &str) -> String {
    printed(&mut shobute(Path::new("."), arguments))
}

/// The first word of each line of the section under `heading`.
fn listed<'a>(text: &'a str, heading: &str) -> Vec<&'a str> {
    let section = text.lines().skip_while(|&line| line != heading).skip(1);
    section.map_while(|line| line.split_whitespace().next()).collect()
}

#[test]
fn a_players_commands_come_first_and_the_tools_have_their_own_heading() {
    let text = help("--help");
    let headings: Vec<&str> = text.lines().filter(|line| line.ends_with(':')).collect();
    assert_eq!(headings, ["Commands:", "Tools for engine work:", "Options:"]);
    assert_eq!(listed(&text, headings[0]), FOR_PLAYERS);
    assert_eq!(listed(&text, headings[1]), TOOLS);
    assert_eq!(listed(&text, headings[2]), ["-h,", "-V,"]);
    assert!(text.starts_with("A USI shogi engine") && !text.contains('\x1b'), "{text}");
    assert_eq!([help("-h"), help("help")], [text.as_str(); 2]);
}

#[test]
fn every_command_has_its_own_help() {
    for name in FOR_PLAYERS.into_iter().chain(TOOLS) {
        for arguments in [format!("help {name}"), format!("{name} -h"), format!("{name} --help")] {
            let text = help(&arguments);
            assert!(text.contains(&format!(" {name} ")) && text.contains("Usage: shobute"), "{text}");
            assert!(!text.contains("Tools for engine work"), "{text}");
        }
    }
}
