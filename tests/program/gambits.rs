//! Playing for a person's errors: the practical win rate, steering, gambits, and learning them by sparring.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::client::{Client, field};
use crate::commands::{assert_refused, folder_with, printed, shobute};
use crate::difficulty::{measure, number};
use crate::losing::HOPELESS;

const FOUR_PIECES: &str = "sfen 1nsgkgsn1/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1";
/// Sente has lost its bishop, and gote holds its rook.
const LOST: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/LNSGKGSNL b r 41";

/// Positions from games, with the gambit that the engine plays in each at 100,000 nodes.
const GAMBITS: [(&str, &str); 3] = [
    ("sfen l2gk2+L1/1r1s2g2/p2pSp3/4p1pp1/1p1N5/3SP1P2/PP1PK3N/6g2/LN1G1+r3 b BSLbn6p 85", "5g6h"),
    ("sfen l6nl/4+R1ggk/7p1/p2+B1pS1G/9/P3pPSSP/2GPs1PK1/4r4/L7L w 2N8Pbnp 146", "N*4b"),
    ("sfen lng5l/1ks3g2/1pppN1ppp/p8/2Bs1pS2/P1n6/1PGP1P2P/2K1G1r2/LNS1+b3L b RP4p 85", "R*4h"),
];

fn against(rating: &str) -> Client {
    let mut client = Client::ready();
    client.set("OpponentRating", rating).set("ShowDifficulty", "false");
    client
}

fn first_ply(game: &str) -> Value {
    let mut command = shobute(Path::new("."), "analyze - --json --rating 1500 --nodes 50000");
    serde_json::from_str::<Value>(&printed(command.write_stdin(game))).unwrap()["plies"][0].take()
}

#[test]
fn a_handicap_is_a_fair_chance_against_a_person_and_a_better_one_against_a_weaker() {
    let [weak, strong] =
        [600, 2600].map(|rating| measure(FOUR_PIECES, &format!("--nodes 5000 --rating {rating}")));
    let [by_weak, by_strong] = [&weak, &strong].map(|figures| number(figures, "practical_win_rate"));
    assert!(number(&weak, "score") < -1500.0 && by_strong < 0.5 && by_weak > 0.6, "{by_weak} {by_strong}");
    assert!(number(&measure(HOPELESS, "--nodes 5000 --rating 600"), "practical_win_rate") < 0.005);
}

#[test]
fn a_giver_is_steered_and_is_shown_the_objective_score() {
    let model = include_str!("../../eval/practical.toml");
    let generous =
        model.lines().map(|line| if line.starts_with("biases") { "biases = [9000, 9000]" } else { line });
    let folder = folder_with(&[("generous.toml", generous.collect::<Vec<_>>().join("\n"))]);
    let path = folder.path().join("generous.toml");
    let play = |option: &str, value: &str| {
        let (mut client, mut position) = (against("0"), format!("{FOUR_PIECES} moves"));
        client.set(option, value);
        let replies = ["7g7f", "1g1f", "9g9f", "6i7h", "4i5h", "5i6i"];
        replies.map(|reply| {
            let answer = client.go(&position, "nodes 10000");
            assert!(
                answer.number("nodes") <= 10_000 && (-3000..-1400).contains(&answer.number("cp")),
                "{answer:?}"
            );
            position = format!("{position} {} {reply}", answer.best);
            answer.best
        })
    };
    // That bonus is at its limit everywhere, so it takes the same searches and prefers nothing.
    assert_ne!(play("OpponentRating", "0"), play("PracticalModel", path.to_str().unwrap()));
}

#[test]
fn a_gambit_is_announced_without_its_answer_which_follows_the_reply() {
    for (position, gambit) in GAMBITS {
        let client = &mut against("1500");
        let answer = client.go(position, "nodes 100000");
        assert!(answer.says(&format!("gambit {gambit} ")) && answer.number("nodes") <= 100_000, "{answer:?}");
        assert!(answer.score_line().ends_with(&format!(" pv {gambit}")), "{answer:?}");

        let mut outcome = |reply: &str| {
            let answer = client.go(&format!("{position} moves {gambit} {reply}"), "nodes 3000");
            answer
                .lines
                .into_iter()
                .find(|line| line.starts_with(&format!("info string trap {gambit} ")))
                .unwrap()
        };
        let after = format!("{position} moves {gambit}").parse::<shobute::shogi::Position>().unwrap();
        let told = outcome(&after.board().legal_moves()[0].to_string());
        let (bait, right) = (field(&told, "was"), told.rsplit(' ').next().unwrap());
        assert!(outcome(bait).contains(" worked: ") && outcome(right).contains(" failed: "), "{told}");
        assert!(!client.set("USI_AnalyseMode", "true").go(position, "nodes 100000").says("gambit"));
    }
}

#[test]
fn gambits_are_on_by_default() {
    let (position, gambit) = GAMBITS[0];
    let says = |client: &mut Client| client.go(position, "nodes 100000").says(&format!("gambit {gambit} "));
    assert_eq!([says(&mut Client::ready()), says(Client::ready().set("Gambit", "false"))], [true, false]);
}

#[test]
fn a_mated_engine_chooses_the_mate_that_is_easiest_to_miss() {
    // After 7h7g the mate is shorter, but taking the bishop with the rook loses it.
    let mated = "sfen ln1+P1R1nl/1ks1P2s1/1ppp1p2p/p4g3/3s5/P8/1P1P2P1P/1gKB3r1/LN5NL b B2GPs4p 89";
    let answer = against("1500").set("Resign", "Never").go(mated, "nodes 150000");
    assert!(answer.says("resistance 7h7g "), "{answer:?}");
}

#[test]
fn a_giver_takes_a_repetition_from_an_equal_but_not_from_a_weak_player() {
    let cycles = " 5i5h 5a5b 5h5i 5b5a".repeat(3);
    let start = "sfen lnsgkgsnl/7b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 2";
    let position = format!("{start} moves{}", cycles.strip_suffix(" 5b5a").unwrap());
    let repeats = |gambit| against("1000").set("Gambit", gambit).go(&position, "nodes 10000").best == "5b5a";
    assert_eq!(["false", "true"].map(repeats), [true, false]);
}

#[test]
fn a_person_is_played_on_against_until_nothing_can_go_wrong() {
    let resigns = |mode, gambit, position| {
        let mut client = Client::ready();
        client.set("Resign", mode).set("Gambit", gambit).go(position, "nodes 20000");
        client.go(&format!("{position} moves 5i5h 3c3d"), "nodes 20000").best == "resign"
    };
    for mode in ["Cautious", "Master"] {
        let cases = [("false", LOST), ("true", LOST), ("true", HOPELESS)];
        assert_eq!(
            cases.map(|(gambit, position)| resigns(mode, gambit, position)),
            [true, false, true],
            "{mode}"
        );
    }
}

#[test]
fn an_opponent_that_does_not_err_is_played_as_with_gambits_off() {
    // Sente has no lances or knights, and move after move the opponent gives none of it back.
    let mut position = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/2SGKGS2 b - 31 moves".to_owned();
    let (mut clients, mut opponent) = ([(); 3].map(|()| against("0")), Client::ready());
    for _ in 0..14 {
        let moves =
            clients.each_mut().map(|client| client.set("Gambit", "false").go(&position, "nodes 2000").best);
        position = format!("{position} {}", moves[0]);
        position = format!("{position} {}", opponent.go(&position, "nodes 10000").best);
    }
    let [off, judged, person] = &mut clients;
    let last_answer = |client: &mut Client| {
        let answer = client.set("Resign", "Never").go(&position, "nodes 30000");
        (answer.number("nodes"), answer.number("depth"), answer.score(), answer.best)
    };
    let plain = last_answer(off);
    assert_eq!(last_answer(judged.set("Gambit", "true")), plain);
    assert_ne!(last_answer(person.set("Gambit", "true").set("OpponentRating", "1500")), plain);
}

#[test]
fn a_giver_takes_a_repetition_from_an_opponent_whose_moves_are_not_a_persons() {
    // Sente shuffles its king, as no person would, and gote's next move would repeat the position for the fourth time.
    let start = "sfen lnsgkgsnl/7b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 2";
    let moves = ["5i5h", "5a5b", "5h5i", "5b5a"].repeat(3);
    let repeats = |first_seen: usize| {
        let (mut client, mut best) = (against("0"), String::new());
        for plies in (first_seen..moves.len()).step_by(2) {
            best = client.go(&format!("{start} moves {}", moves[..plies].join(" ")), "nodes 10000").best;
        }
        best == "5b5a"
    };
    assert_eq!([1, 11].map(repeats), [true, false]);
}

#[test]
fn a_review_marks_either_sides_gambit_with_a_reply_that_gives_points_back() {
    for (position, mv, sign) in [
        ("sfen lnB4nl/3gk1g2/pB1p1s1pp/2psppn2/5P2P/1pP5R/PP1PPG3/1SKG5/LN4+r1L b 2Psp 67", "8g8f", 1),
        (GAMBITS[1].0, GAMBITS[1].1, -1),
    ] {
        let ply = first_ply(&format!("{position} moves {mv}"));
        let [best, hoped] =
            [&ply["best_score"], &ply["gambit"]["score"]].map(|score| sign * score.as_i64().unwrap());
        assert!(ply["move"] != ply["best"] && best <= -300 && hoped >= best + 200, "{ply}");
        assert!(
            first_ply(&format!("{position} moves {}", ply["best"].as_str().unwrap()))["gambit"].is_null()
        );
    }
}

#[test]
fn sparring_goes_on_where_it_stopped_and_gives_a_model_that_the_engine_loads() {
    let folder = folder_with(&[("starts.usi", FOUR_PIECES), ("level.usi", "startpos")]);
    let spar = |flags: &str| shobute(folder.path(), &format!("spar starts.usi --nodes 60 {flags}"));
    let games = |name: &str| {
        let mut lines: Vec<String> =
            fs::read_to_string(folder.path().join(name)).unwrap().lines().map(Into::into).collect();
        lines.sort();
        lines
    };
    for flags in ["--games 3 -o pieces.jsonl", "--games 12 -o pieces.jsonl", "--games 12 -o whole.jsonl"] {
        printed(&mut spar(flags));
    }
    assert!(games("pieces.jsonl") == games("whole.jsonl") && games("whole.jsonl").len() == 12);

    printed(&mut shobute(folder.path(), "train practical whole.jsonl -o own.toml"));
    let own = folder.path().join("own.toml");
    assert_eq!(against("0").set("PracticalModel", own.to_str().unwrap()).sync(), [""; 0]);
    assert_refused(&mut shobute(folder.path(), "train practical starts.usi"), "'shobute spar' wrote");
    assert_refused(&mut shobute(folder.path(), "spar level.usi -o none.jsonl"), "too few handicaps");
}
