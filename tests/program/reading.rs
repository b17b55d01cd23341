//! What commands take from folders and archives, and what they show of other people's names.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::commands::{assert_refused, files_in, folder_with, printed, shobute};
#[cfg(unix)]
use crate::writing::shell;

const PAWN: &str = "startpos moves 7g7f\n";
const ROOK: &str = "startpos moves 2h6h\n";
const PROBLEM: &str = "7k1/9/7P1/9/9/9/9/9/9 b G2r2b3g4s4n4l17p 1\n";

/// The texts are stored as they are, so that a test can change them.
fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn position_of(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).position(|window| window == part).unwrap()
}

fn last_moves(usi: &str) -> Vec<&str> {
    usi.lines().map(|line| line.rsplit(' ').next().unwrap()).collect()
}

#[test]
fn an_archive_is_read_by_name_in_a_folder_and_from_a_pipe() {
    let bytes = include_bytes!("../games/two-games.zip");
    let unrelated = archive(&[("photo.jpg", "")]);
    let folder =
        folder_with(&[("d/games.ZIP", &bytes[..]), ("d/photos.zip", &unrelated), ("download", bytes)]);
    let games = printed(shobute(folder.path(), "convert - --to usi").write_stdin(bytes));
    assert!(games.lines().count() == 2 && games.contains("moves 7g7f 3c3d 2h6h 2b4d "), "{games}");
    for name in ["d/games.ZIP", "d", "download"] {
        assert_eq!(printed(&mut shobute(folder.path(), &format!("convert {name} --to usi"))), games);
    }
    assert_refused(&mut shobute(folder.path(), "convert d/photos.zip --to usi"), "the archive has no file");
    let problems = archive(&[("a.sfen", PROBLEM), ("b.tsv", &format!("first\t{PROBLEM}"))]);
    let answers = printed(shobute(folder.path(), "mate - --hash 1").write_stdin(problems));
    assert_eq!(answers.matches("mate in 1").count(), 2);
}

#[test]
fn names_in_an_archive_never_choose_where_output_goes() {
    let litter = [("__MACOSX/._a.usi", "x"), (".DS_Store", "x"), ("notes.doc", "x")];
    let games = [("../../up.usi", PAWN), ("/root.usi", PAWN), ("x/a.usi", PAWN), ("y\\a.usi", ROOK)];
    let folder = folder_with(&[("a/b/games.zip", archive(&[&litter[..], &games].concat()))]);
    printed(&mut shobute(&folder.path().join("a/b"), "convert games.zip --to csa -o out/"));
    let names = ["games.zip", "out/a-2.csa", "out/a.csa", "out/root.csa", "out/up.csa"];
    assert_eq!(files_in(folder.path()), names.map(|name| format!("a/b/{name}")));
}

#[test]
fn an_archive_is_refused_past_its_limit_and_a_damaged_file_in_it_is_left_out() {
    let whole = archive(&[("a.usi", PAWN), ("b.usi", ROOK)]);
    let changed = |at: usize, bytes: &[u8]| [&whole[..at], bytes, &whole[at + bytes.len()..]].concat();
    let declaring = |size: u32| changed(position_of(&whole, b"PK\x01\x02") + 24, &size.to_le_bytes());
    for (bytes, cause, moves) in [
        (declaring(256 << 20), "limit of 256 MB", &[][..]),
        (declaring(8), "a.usi: ", &["2h6h"]),
        (changed(position_of(&whole, b"7g7f"), b"2g2f"), "a.usi: ", &["2h6h"]),
        (whole[..whole.len() / 2].to_vec(), "standard input: ", &[]),
        (archive(&[("a.usi", PAWN), ("more.zip", "")]), "within an archive", &["7g7f"]),
    ] {
        let output = assert_refused(shobute(Path::new("."), "convert - --to usi").write_stdin(bytes), cause);
        assert_eq!(last_moves(&String::from_utf8(output.stdout).unwrap()), moves, "{cause}");
    }
}

#[test]
#[cfg(unix)]
fn a_pipe_in_a_folder_is_passed_over() {
    let folder = folder_with(&[("d/a.sfen", PROBLEM)]);
    assert!(shell(folder.path(), "mkfifo d/pipe.kif d/pipe.zip && ln -s /dev/zero d/zero.csa"));
    for command in ["convert d --to usi", "mate d --hash 1"] {
        assert_eq!(printed(&mut shobute(folder.path(), command)).lines().count(), 1);
    }
}

#[test]
#[cfg(unix)]
fn a_command_never_reads_its_own_output() {
    let folder = folder_with(&[("d/a.usi", PAWN.repeat(2000))]);
    let games = || fs::read_to_string(folder.path().join("d/all.usi")).unwrap().lines().count();
    // The limit on a file's size ends a command that would go on for ever.
    let run = |script: &str| shell(folder.path(), &format!("ulimit -f 9000; \"$0\" convert {script}"));
    assert!(run("d --to usi > d/all.usi") && games() == 2000);
    assert!(run("d --to usi >> d/all.usi") && games() == 4000);
    assert!(!run("d/all.usi --to usi >> d/all.usi") && games() == 4000);
    assert!(!run("- --to usi < d/all.usi >> d/all.usi") && games() == 4000);
    assert!(run("d/all.usi --to usi | tee -a d/all.usi") && games() == 8000);
}

#[test]
fn a_game_counts_once_however_many_copies_there_are() {
    let game = |date: &str| format!("N+taro\nN-hana\n$START_TIME:{date}\nPI\n+\n+7776FU\n-3334FU\n%TORYO\n");
    let folder = folder_with(&[("d/z.csa", game("2026/01/02 10:00:00"))]);
    let run = |arguments: &str| printed(&mut shobute(folder.path(), arguments));
    let rating = || serde_json::from_str::<Value>(&run("rating d --player taro --json")).unwrap();
    let (analyze, rated) = ("analyze d --nodes 100 --json --kif d/rev/", rating());
    let review = run(analyze);
    assert_eq!([run(analyze), run(analyze)], [review.clone(), review]);
    assert_eq!(files_in(folder.path()), ["d/rev/z.kifu", "d/z.csa"]);
    fs::write(folder.path().join("d/copy.ki2u"), "先手：taro 2級\n後手：hana\n▲７六歩 △３四歩").unwrap();
    assert_eq!((&rated["games"], &rating()), (&1.into(), &rated));
    fs::write(folder.path().join("d/rematch.csa"), game("2026/01/02 11:00:00")).unwrap();
    assert_eq!(rating()["games"], 2);
}

#[test]
#[cfg(unix)]
fn control_characters_in_names_do_not_reach_the_terminal() {
    let codes = "\x1b]0;x\x07\u{9b}\u{202e}\r";
    let game =
        serde_json::json!({ "header": { "先手": format!("taro{codes}"), "棋戦": codes }, "moves": [{}] });
    let folder = folder_with(&[
        (&format!("d/{codes}.jkf"), game.to_string()),
        (&format!("d/{codes}.kif"), format!("▲７五歩{codes}")),
        (&format!("d/{codes}.tsv"), format!("a\u{9b}\u{202e}b\t{PROBLEM}")),
        ("d/b.usi", PAWN.to_owned()),
    ]);
    for arguments in [
        "analyze d --nodes 1",
        "analyze d --nodes 1 --json",
        "rating d --player taro",
        "mate d --hash 1 --time 10",
        &format!("convert d --to usi -o {codes}/a/b"),
        &format!("convert --{codes}"),
    ] {
        let output = shobute(folder.path(), arguments).env("RUST_LOG", "info").output().unwrap();
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            shown.contains('?') && !shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}', '\r']),
            "{shown:?}"
        );
    }
}
