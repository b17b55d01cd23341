//! The styles as sparring partners, and the openings.

use std::fs;

use crate::client::Client;
use crate::styles::self_play;
use crate::usi::MIDDLE_GAME;

/// Gote is mated next move, whatever it does.
const MATED: &str = "sfen 9/1k7/1G7/1P7/9/9/9/9/8K w Gr 2";
const TWO_PIECES: &str = "sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1";

fn rank(name: &str) -> Client {
    let mut client = Client::ready();
    client.set("Rank", name).set("RandomSeed", "1");
    client
}

#[test]
fn a_style_resigns_before_the_mate_unless_it_is_told_never_to() {
    for (option, value) in [("Rank", "3kyu"), ("Style", "Entertain")] {
        let client = &mut Client::ready();
        assert_eq!(client.set(option, value).go(MATED, "nodes 100000").best, "resign");
        assert_ne!(client.set("Resign", "Never").go(MATED, "nodes 100000").best, "resign");
    }
    assert_ne!(rank("3kyu").go(TWO_PIECES, "nodes 100000").best, "resign");
}

#[test]
fn a_level_sets_traps_from_behind_and_then_gives_them_away_unless_gambits_are_off() {
    let messages = |gambit| {
        let (mut client, mut said) = (rank("3kyu"), Vec::new());
        for seed in 1..=4 {
            client.set("Gambit", gambit).set("RandomSeed", &seed.to_string()).sync();
            let mut opponent = rank("3kyu");
            let mut game = "startpos moves".to_owned();
            for ply in 0..120 {
                let answer = [&mut client, &mut opponent][ply % 2].go(&game, "nodes 100000");
                if answer.best == "resign" {
                    break;
                }
                game = format!("{game} {}", answer.best);
                said.extend(answer.lines.into_iter().filter(|_| ply % 2 == 0));
            }
        }
        ["string gambit", "string trap"].map(|word| said.iter().filter(|line| line.contains(word)).count())
    };
    let [set, given_away] = messages("true");
    assert!(set > 0 && (1..=set).contains(&given_away), "{set} {given_away}");
    assert_eq!(messages("false"), [0, 0]);
}

#[test]
fn on_a_clock_a_level_shows_neither_its_score_nor_its_line_but_says_what_it_is() {
    let client = &mut rank("3kyu");
    let answer = client.set("USI_Ponder", "true").go(MIDDLE_GAME, "byoyomi 200");
    assert!(answer.says("playing as 3 kyu") && answer.score_line().ends_with(&format!("pv {}", answer.best)));
    assert!(!answer.lines.iter().any(|line| line.contains("score") || line.contains("ponder")), "{answer:?}");
    assert!(client.go(MIDDLE_GAME, "nodes 9000 byoyomi 200").score().starts_with("cp"));
    assert!(client.set("Pace", "Instant").go(MIDDLE_GAME, "byoyomi 200").score().starts_with("cp"));
}

#[test]
fn multi_pv_leaves_a_rank_on_in_a_game_and_analysis_is_at_full_strength() {
    let play = |lines| {
        let answer = rank("10kyu").set("MultiPV", lines).go(MIDDLE_GAME, "nodes 30000");
        (answer.number("nodes"), answer.best)
    };
    assert_eq!(play("3"), play("1"));
    let client = &mut rank("10kyu");
    let lines =
        client.set("MultiPV", "3").send("position startpos").send("go infinite").until("info depth 9");
    assert!(lines.iter().any(|line| line.contains("multipv 3")) && !lines.concat().contains("playing as"));
}

#[test]
fn a_level_plays_from_a_book_file_and_from_the_embedded_book_only_at_a_handicap() {
    let client = &mut rank("4dan");
    client.set("USI_OwnBook", "true");
    assert!(client.go(TWO_PIECES, "nodes 3000").says("book move"));
    assert!(!client.go("startpos", "nodes 3000").says("book move"));
    let folder = tempfile::tempdir().unwrap();
    let book = folder.path().join("edge.db");
    let start = "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1";
    fs::write(&book, format!("#YANEURAOU-DB2016 1.00\nsfen {start}\n9i9h none 0 1 1\n")).unwrap();
    assert_eq!(client.set("BookFile", book.to_str().unwrap()).go("startpos", "nodes 3000").best, "9i9h");
}

#[test]
fn each_opening_is_played_by_both_sides_at_any_strength() {
    let openings = [
        ("Yagura", "6h7g 4b3c"),
        ("DoubleWing", "2f2e 8d8e"),
        ("CentralRook", "2h5h 8b5b"),
        ("FourthFileRook", "2h6h 8b4b"),
        ("ThirdFileRook", "2h7h 8b3b"),
        ("OpposingRook", "2h8h 8b2b"),
    ];
    for ((opening, moves), name) in openings.into_iter().flat_map(|row| [(row, "15kyu"), (row, "Strongest")])
    {
        let game = self_play(rank(name).set("Opening", opening).set("USI_OwnBook", "true"), 14, "nodes 5000");
        assert!(moves.split(' ').all(|mv| game.contains(mv)), "{opening} {name}: {game}");
    }
}
