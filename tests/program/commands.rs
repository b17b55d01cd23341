//! `bench` and `perft`, and what the tests of other commands share.

use std::path::Path;
use std::process::Output;

use assert_cmd::Command;
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::client::PROGRAM;

/// Runs the program in `folder` and in English, with arguments that are separated by spaces.
pub fn shobute(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.env("LANGUAGE", "en").current_dir(folder).args(arguments.split(' '));
    command
}

/// The standard output of a command that must succeed.
pub fn printed(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

/// Checks that a command fails with a message, not a panic, and returns its output.
pub fn assert_refused(command: &mut Command, cause: &str) -> Output {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)) && message.contains(cause), "{cause}: {message}");
    output
}

/// A temporary folder with these files in it.
pub fn folder_with(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    folder
}

/// The files at any depth in a folder, in name order.
pub fn files_in(folder: &Path) -> Vec<String> {
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let name = |path: &Path| path.strip_prefix(folder).unwrap().to_str().unwrap().replace('\\', "/");
    entries.filter(|entry| !entry.file_type().is_dir()).map(|entry| name(entry.path())).collect()
}

/// Makes a shell script the program `./engine`.
#[cfg(unix)]
pub fn install_engine(folder: &Path, script: &str) {
    // A copy made by another process has no handle open here, which would make it busy to run.
    std::fs::write(folder.join("script"), format!("#!/bin/sh\n{script}\n")).unwrap();
    Command::new("install").args(["script", "engine"]).current_dir(folder).assert().success();
}

/// The cells of each row of a study's table, below its heading.
pub fn rows(table: &str) -> Vec<Vec<String>> {
    let cells = |line: &str| line.trim_matches('|').split('|').map(|cell| cell.trim().to_owned()).collect();
    table.lines().skip(2).map(cells).collect()
}

/// The numbers in a cell such as `0.72 ± 0.20 (1)`.
pub fn numbers(cell: &str) -> Vec<f64> {
    let words = cell.split([' ', '%', '(', ')', ',']).filter(|word| !["", "±"].contains(word));
    words.map(|word| word.parse().unwrap_or_else(|_| panic!("'{cell}' is not numbers"))).collect()
}

fn nodes(command: &mut Command) -> u64 {
    match printed(command).lines().last().unwrap().split(' ').collect::<Vec<_>>()[..] {
        [nodes, "nodes", speed, "nps"] if speed.parse::<u64>().is_ok() => nodes.parse().unwrap(),
        ref words => panic!("{words:?}"),
    }
}

/// A change that alters this count changes how the engine plays, and needs a match.
#[test]
fn bench_searches_the_same_tree_on_every_machine() {
    assert_eq!(nodes(&mut shobute(Path::new("."), "bench")), 1_364_771);
}

#[test]
fn perft_takes_a_position() {
    let here = Path::new(".");
    assert_eq!(nodes(&mut shobute(here, "perft 3")), 25_470);
    assert_eq!(nodes(shobute(here, "perft 1 --sfen").arg("k8/9/9/9/9/9/9/9/8K b - 1 moves 1i2h 9a9b")), 8);
    assert_refused(shobute(here, "perft 1 --sfen").arg("9/9/9/9/9/9/9/9/7KK b - 1"), "two kings");
}
