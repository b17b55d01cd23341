//! Books in play, and `shobute book`.

use std::collections::{BTreeSet, HashSet};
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

fn played(client: &mut Client, position: &str) -> String {
    let answers = std::iter::repeat_with(|| client.go(position, "depth 1")).take(40);
    let moves: BTreeSet<_> =
        answers.filter(|answer| answer.says("book move")).map(|answer| answer.best).collect();
    Vec::from_iter(moves).join(" ")
}

#[test]
fn books_as_other_programs_write_them_are_played() {
    let mut client = Client::ready();
    client.set("USI_OwnBook", "true").set("RandomSeed", "1");
    client.set("BookDir", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/books"));
    for (file, position, expected) in [
        ("book-empty-columns.db", "startpos", "2g2f 7g7f"),
        ("book-count-zero.db", "startpos", "7g7f"),
        ("book-best-has-no-count.db", "startpos", "7g7f"),
        ("book-stray-line.db", "startpos", "9g9f"),
        ("book-listed-twice.db", "startpos", "7g7f"),
        ("book-hopeless.db", "startpos moves 7g7f 3c3d", ""),
        ("book-one-move.ybb", "startpos", "9i9h"),
        ("book-one-move.sbk", "startpos", "9i9h"),
        ("book-one-move.bin", "startpos", "9i9h"),
    ] {
        assert_eq!(client.set("BookFile", file).sync(), [""; 0]);
        assert_eq!(played(&mut client, position), expected, "{file}");
    }
}

#[test]
fn a_count_of_zero_bars_a_move_only_while_a_sound_one_has_a_count() {
    for (moves, expected) in [
        ("1g1f none 0 1 0\n9g9f none 0 1 0", "1g1f 9g9f"),
        ("1g1f none 100 1 0\n9g9f none 0 1 1", "9g9f"),
        ("1g1f none 101 1 0\n9g9f none 0 1 1", "1g1f"),
        ("1g1f none -790 1 0\n9g9f none -810 1 1", "1g1f"),
        ("1g1f none 0 1 0\n9g9e none 0 1 1", "1g1f"),
    ] {
        let (mut client, _folder) = client_with(&format!("{START} b - 1\n{moves}\n"));
        assert_eq!(played(client.set("RandomSeed", "1"), "startpos"), expected);
    }
}

#[test]
fn a_mate_score_is_printed_as_a_mate() {
    for (points, score) in [(31_995, "mate 5"), (-31_996, "mate -4")] {
        let (mut client, _folder) = client_with(&format!("{START} b - 1\n1g1f none {points} 9 1\n"));
        assert_eq!(client.set("BookEvalBlackLimit", "-99999").go("startpos", "depth 1").score(), score);
    }
}

#[test]
fn an_entry_appended_to_a_large_book_is_played() {
    let filler = format!("sfen r7k/9/9/9/9/9/9/9/8K b - 1\n#{}\n1i1h\n", " ".repeat(100_000)).repeat(90);
    let (mut client, _folder) = client_with(&format!("{filler}{START} b - 1\n1g1f\n"));
    assert_eq!(client.sync(), [""; 0]);
    assert_eq!(played(&mut client, "startpos"), "1g1f");
}

#[test]
fn each_side_has_its_limit_on_scores_and_the_best_move_one_on_depth() {
    let (mut client, _folder) = client_with(&format!("{START} b - 1\n1g1f none -50 12\n9g9f none -90 3\n"));
    let gote = &format!("{START} w - 1");
    client.set("RandomSeed", "1").set("BookEvalBlackLimit", "-50").set("BookDepthLimit", "12");
    assert_eq!([played(&mut client, "startpos"), played(&mut client, gote)], ["1g1f", "1c1d 9c9d"]);
    assert_eq!(played(client.set("BookEvalWhiteLimit", "-49"), gote), "");
    assert_eq!(played(client.set("BookDepthLimit", "13"), "startpos"), "");
    let (mut client, _folder) = client_with(&format!("{START} b - 1\n1g1f\n"));
    client.set("BookEvalBlackLimit", "99999").set("BookDepthLimit", "99999");
    assert_eq!(played(&mut client, "startpos"), "1g1f");
}

#[test]
fn yaneuraous_options_narrow_the_book_or_turn_it_off() {
    let (mut client, _folder) = client_with(&format!("{START} b - 1\n1g1f none 0\n9g9f none -500\n"));
    client.set("RandomSeed", "1");
    assert_eq!(played(client.set("BookEvalDiff", "500"), "startpos"), "1g1f 9g9f");
    assert_eq!(played(client.set("BookEvalDiff", "499"), "startpos"), "1g1f");
    for (last, number, expected) in [("16", 16, "1g1f"), ("16", 17, ""), ("0", 1, ""), ("1", 1, "1g1f")] {
        assert_eq!(played(client.set("BookMoves", last), &format!("{START} b - {number}")), expected);
    }
    for file in ["no_book", "book/no_book"] {
        assert_eq!(client.set("BookDir", "book").set("BookFile", file).sync(), [""; 0]);
        assert_eq!(played(&mut client, "startpos"), "");
    }
    assert_ne!(played(client.set("BookFile", ""), "startpos"), "");
}

#[test]
fn a_handicap_givers_scores_are_taken_from_its_start() {
    let position = "sfen 2sgkgs2/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1";
    for (score, expected) in [(-2800, "4a3b"), (-9000, "")] {
        let (mut client, _folder) = client_with(&format!("{position}\n4a3b none {score} 20 1\n"));
        assert_eq!(played(&mut client, position), expected);
    }
}

#[test]
fn every_position_of_the_embedded_book_is_played() {
    let mut client = Client::ready();
    client.set("USI_OwnBook", "true");
    for position in include_str!("../../eval/book.db").lines().filter(|line| line.starts_with("sfen")) {
        assert!(client.go(position, "depth 1").says("book move"), "{position}");
    }
    assert_eq!(played(client.set("BookEvalBlackLimit", "500"), "startpos"), "");
}

#[test]
fn a_built_book_is_played_in_bad_positions_too() {
    let folder = tempfile::tempdir().unwrap();
    let position = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/LNSGKGSNL b rb 1";
    fs::write(folder.path().join("games.usi"), format!("{position} moves 6i7h\n").repeat(2)).unwrap();
    let book = printed(&mut shobute(folder.path(), "book games.usi --nodes 2000 --max-loss 2000"));
    let (mut client, _folder) = client_with(&book);
    assert_eq!(played(&mut client, position), "6i7h");
    let (mut client, _folder) = client_with(&book.replace("Checked", "Edited"));
    assert_eq!(played(&mut client, position), "");
}

#[test]
fn a_book_that_has_changed_is_read_again_at_isready() {
    let (mut client, folder) = client_with("");
    let path = folder.path().join("my book.db");
    assert_eq!([client.sync().len(), client.sync().len()], [1, 0]);
    for mv in ["1g1f", "9g9f"] {
        fs::write(&path, format!("{START} b - 1\n{mv}\n")).unwrap();
        assert_eq!(client.sync(), [""; 0]);
        assert_eq!(played(&mut client, "startpos"), mv);
    }
    fs::remove_file(&path).unwrap();
    assert!(client.sync()[0].contains("playing without a book"));
    fs::copy("tests/books/book-one-move.ybb", &path).unwrap();
    assert_eq!(client.sync(), [""; 0]);
    assert_eq!(played(&mut client, "startpos"), "9i9h");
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
fn a_mistyped_line_is_reported_and_the_rest_of_the_book_is_played() {
    let (mut client, _folder) = client_with(&format!("{START} b - 1\n7g7x none 0\n9g9f none 0\n2g2x\n"));
    let lines = client.sync();
    assert!(lines.len() == 1 && lines[0].contains("line 2: '7g7x' is not a move"), "{lines:?}");
    assert_eq!(played(&mut client, "startpos"), "9g9f");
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
        assert!(!answer.says("book move") && answer.number("nodes") > 0);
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
