//! `DebugLogFile` and `RUST_LOG`.

use std::fs;
use std::path::Path;

use crate::client::Client;
use crate::commands::shobute;

#[test]
fn the_log_has_both_sides_in_order_and_is_added_to() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("将棋 log.txt");
    let moves = [1, 2].map(|depth| {
        let mut client = Client::ready();
        let best =
            client.set("DebugLogFile", path.to_str().unwrap()).go("startpos", &format!("depth {depth}")).best;
        client.set("DebugLogFile", "").go("startpos", "depth 3");
        client.finish();
        best
    });
    let log = fs::read_to_string(path).unwrap();
    let messages = log.lines().skip(1).map(|line| line.splitn(3, ' ').nth(2).unwrap());
    let turns: Vec<&str> =
        messages.filter(|text| text.starts_with("> go") || text.starts_with("< best")).collect();
    let answers = moves.map(|best| format!("< bestmove {best}"));
    assert_eq!(turns, ["> go depth 1", &answers[0], "> go depth 2", &answers[1]]);
    assert!(log.contains("hash_megabytes: 4"), "{log}");
}

#[test]
fn a_file_that_is_not_a_log_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let book = folder.path().join("book.db");
    fs::write(&book, "mine").unwrap();
    let mut client = Client::ready();
    for path in [&book, folder.path(), &folder.path().join("absent/log")] {
        let lines = client.set("DebugLogFile", path.to_str().unwrap()).sync();
        assert!(lines.len() == 1 && lines[0].starts_with("info string DebugLogFile"), "{lines:?}");
    }
    assert_eq!(fs::read_to_string(book).unwrap(), "mine");
}

#[test]
fn rust_log_makes_a_command_say_what_it_does() {
    let errors = |level: &str| {
        let mut command = shobute(Path::new("."), "convert docs/sample.kifu --to usi");
        String::from_utf8(command.env("RUST_LOG", level).output().unwrap().stderr).unwrap()
    };
    assert_eq!([errors("warn"), errors("info")], ["", "shobute: info: reading docs/sample.kifu\n"]);
}
