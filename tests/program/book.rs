//! Books in play, and `shobute book`.

use std::collections::HashSet;
use std::fs;

use tempfile::TempDir;

use crate::client::Client;
use crate::commands::{assert_refused, printed, shobute};

const START: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL";

fn client_with(book: &str) -> (Client, TempDir) {
    let (mut client, folder) = (Client::ready(), tempfile::tempdir().unwrap());
    let path = folder.path().join("my book.db");
    fs::write(&path, book).unwrap();
    client.set("USI_OwnBook", "true").set("BookFile", path.to_str().unwrap());
    (client, folder)
}

fn book_moves(client: &mut Client, position: &str) -> HashSet<String> {
    let answers = std::iter::repeat_with(|| client.go(position, "depth 1")).take(300);
    answers.filter(|answer| answer.says("book move")).map(|answer| answer.best).collect()
}

#[test]
fn the_embedded_book_varies_its_play_and_knows_handicaps() {
    let mut client = Client::ready();
    client.set("USI_OwnBook", "true");
    assert!(book_moves(&mut client, "startpos").is_superset(&["7g7f", "2g2f"].map(String::from).into()));
    let rook_swings = book_moves(&mut client, "startpos moves 7g7f 3c3d 2g2f 4c4d 3i4h");
    assert!(rook_swings.iter().any(|mv| mv.starts_with("8b")), "{rook_swings:?}");
    for top in
        ["lnsgkgsn1/1r5b1", "lnsgkgsnl/1r7", "lnsgkgsnl/7b1", "lnsgkgsnl/9", "1nsgkgsn1/9", "2sgkgs2/9"]
    {
        let position = format!("sfen {top}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1");
        assert!(client.go(&position, "depth 1").says("book move"), "{top}");
    }
}

#[test]
fn weights_and_a_book_are_found_in_the_folders_that_are_named_for_them() {
    let (mut client, folder) = client_with(
        "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1\n9g9f none 0 1 1\n",
    );
    assert_eq!(client.set("BookDir", "absent").sync(), [""; 0], "a whole path needs no folder");
    fs::copy("eval/weights.bin", folder.path().join("my weights.bin")).unwrap();
    assert_eq!(client.set("BookFile", "my book.db").set("EvalFile", "my weights.bin").sync().len(), 2);
    let path = folder.path().to_str().unwrap();
    assert_eq!(client.set("BookDir", path).set("EvalDir", path).sync(), [""; 0]);
    assert_eq!(book_moves(&mut client, "startpos"), ["9g9f".to_owned()].into());
    assert!(client.set("EvalDir", "absent").sync()[0].contains("my weights.bin was not loaded"));
}

#[test]
fn only_legal_moves_near_the_best_are_played_from_either_side() {
    let (mut client, _folder) =
        client_with(&format!("{START} b - 1\n7g7e none 900 9 50\n1g1f 9c9d 12 7 1\n9g9f none -300 7 99\n"));
    assert_eq!(book_moves(&mut client, "startpos"), ["1g1f".to_owned()].into());
    let answer = client.go(&format!("{START} w - 1"), "depth 1");
    assert!(answer.score() == "cp 12" && answer.score_line().ends_with(" pv 9c9d 1g1f"), "{answer:?}");
}

#[test]
fn a_book_move_never_repeats_a_position() {
    let (mut client, _folder) = client_with(&format!("{START} b - 1\n2h3h\n"));
    assert!(client.go("startpos", "depth 1").says("book move"));
    assert!(!client.go("startpos moves 2h3h 8b7b 3h2h 7b8b", "depth 1").says("book move"));
}

#[test]
fn analysis_uses_no_book_and_a_ponder_in_book_waits() {
    let (mut client, _folder) = client_with(&format!("{START} b - 1\n1g1f\n"));
    assert_eq!(
        client.send("position startpos").send("go ponder").assert_holding().send("ponderhit").answer().best,
        "1g1f"
    );
    assert!(!client.go("startpos", "depth 1 searchmoves 1g1f").says("book move"));
    assert!(!client.set("USI_AnalyseMode", "true").go("startpos", "depth 1").says("book move"));
}

#[test]
fn a_broken_book_is_reported_once_with_its_line_and_play_goes_on() {
    let broken_move = format!("#YANEURAOU-DB2016 1.00\n{START} b - 1\n7g7f none ten\n");
    for (book, cause) in [
        (broken_move.as_str(), "line 3: 'ten' is not a number"),
        ("sfen 9/9 b - 1", "line 1: malformed"),
        ("", "no positions"),
    ] {
        let (mut client, _folder) = client_with(book);
        let lines = client.sync();
        assert!(lines.len() == 1 && lines[0].contains(cause), "{lines:?}");
        let answer = client.go("startpos", "depth 2");
        assert!(!answer.says("book") && answer.number("nodes") > 0);
    }
    assert!(
        Client::ready().set("USI_OwnBook", "true").set("BookFile", "absent.db").sync()[0]
            .contains("BookFile absent.db")
    );
}

#[test]
fn a_built_book_has_the_common_moves_but_not_the_blunders() {
    let folder = tempfile::tempdir().unwrap();
    let games =
        "startpos moves 7g7f 3c3d 2g2f\nstartpos moves 7g7f 3c3d 8h3c+\n".repeat(2) + "startpos moves 2g2f\n";
    fs::write(folder.path().join("games.usi"), games).unwrap();
    assert_refused(
        &mut shobute(folder.path(), "book games.usi --min-games 9"),
        "no sound move was played often enough",
    );
    let book = printed(&mut shobute(folder.path(), "book games.usi --nodes 5000"));
    assert!(
        book.starts_with("#YANEURAOU-DB2016 1.00\n")
            && book.lines().filter(|line| line.starts_with("sfen")).is_sorted()
    );
    let (mut client, _folder) = client_with(&book);
    assert_eq!(book_moves(&mut client, "startpos"), ["7g7f".to_owned()].into());
    assert_eq!(
        book_moves(client.set("BookMargin", "30000"), "startpos moves 7g7f 3c3d"),
        ["2g2f".to_owned()].into()
    );
}
