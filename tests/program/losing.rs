//! Resigning, handicaps and gambits.

use std::path::Path;

use serde_json::Value;
use shobute::shogi::Position;

use crate::client::{Client, field};
use crate::commands::{printed, shobute};

/// Sente has a king and pawns against everything else, and no mate is near.
const HOPELESS: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/4K4 b rb2g2s2n2l 41";
/// Sente is lost, but can still threaten a mate with the gold in hand.
const LAST_WORD: &str = "sfen 8k/9/6P1p/9/9/9/PPP6/LS7/KN7 b G2r2b3g3s3n3l 91";

/// The rows of gote's camp in the twelve handicaps that GUIs offer.
const HANDICAPS: [&str; 12] = [
    "lnsgkgsn1/1r5b1",
    "1nsgkgsnl/1r5b1",
    "lnsgkgsnl/1r7",
    "lnsgkgsnl/7b1",
    "lnsgkgsn1/7b1",
    "lnsgkgsnl/9",
    "lnsgkgsn1/9",
    "1nsgkgsn1/9",
    "2sgkgsn1/9",
    "2sgkgs2/9",
    "3gkg3/9",
    "4k4/9",
];

fn engine(resign: &str) -> Client {
    let mut client = Client::ready();
    client.set("Resign", resign);
    client
}

/// What follows `bestmove`, and the lines before it.
fn think(client: &mut Client, position: &str, arguments: &str) -> (String, String) {
    let lines =
        client.send(&format!("position {position}")).send(&format!("go {arguments}")).until("bestmove");
    (field(&lines[lines.len() - 1], "bestmove").to_owned(), lines.join("\n"))
}

fn resigns(client: &mut Client, position: &str) -> bool {
    think(client, position, "nodes 20000").0 == "resign"
}

#[test]
fn a_master_resigns_at_once_a_cautious_engine_a_move_later_and_never_means_never() {
    let later = format!("{HOPELESS} moves 5i5h 3c3d");
    for (mode, expected) in [("Master", [true, true]), ("Cautious", [false, true]), ("Never", [false, false])]
    {
        let client = &mut engine(mode);
        assert_eq!([resigns(client, HOPELESS), resigns(client, &later)], expected, "{mode}");
    }
}

#[test]
fn a_resign_value_holds_in_any_mode_but_not_in_analysis() {
    let client = &mut engine("Never");
    assert!(!resigns(client.set("ResignValue", "30000"), HOPELESS));
    assert!(resigns(client.set("ResignValue", "2000"), HOPELESS) && !resigns(client, "startpos"));
    assert!(!resigns(client.set("USI_AnalyseMode", "true"), HOPELESS));
}

#[test]
fn a_cautious_engine_does_not_go_by_another_games_score() {
    let client = &mut engine("Cautious");
    let other = HOPELESS.replace("4K4", "6K2");
    assert!(!resigns(client, &other) && !resigns(client, &format!("{HOPELESS} moves 5i5h 3c3d")));
}

#[test]
fn a_cautious_engine_plays_on_against_a_person_until_nothing_can_go_wrong() {
    // Sente has lost its bishop and its rook.
    let lost = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/LNSGKGSNL b rb 41";
    let gives_up = |rating, position| {
        let client = &mut engine("Cautious");
        client.set("OpponentRating", rating).go(position, "nodes 20000");
        resigns(client, &format!("{position} moves 5i5h 3c3d"))
    };
    assert_eq!(
        [gives_up("0", lost), gives_up("1000", lost), gives_up("1000", HOPELESS)],
        [true, false, true]
    );
}

#[test]
fn nothing_is_resigned_in_analysis_near_the_move_limit_or_with_a_repetition_at_hand() {
    for (option, value) in
        [("USI_AnalyseMode", "true"), ("MultiPV", "2"), ("MaxMovesToDraw", "70"), ("Style", "Human")]
    {
        assert!(!resigns(engine("Master").set(option, value), HOPELESS), "{option}");
    }
    let client = &mut engine("Master");
    assert!(!resigns(client, &format!("{HOPELESS} moves 5i5h 5a5b 5h5i 5b5a")));
    assert_ne!(think(client, HOPELESS, "nodes 9000 searchmoves 5i5h").0, "resign");
}

#[test]
fn a_master_makes_one_last_threat_and_then_resigns() {
    let client = &mut engine("Master");
    let (threat, said) = think(client, LAST_WORD, "nodes 20000");
    assert!(said.contains(&format!("info string katachizukuri {threat}")), "{said}");
    assert!(resigns(client, &format!("{LAST_WORD} moves {threat} G*2a")));
}

#[test]
fn a_lost_engine_does_not_throw_its_pieces_away_in_checks() {
    // Gote threatens mate, which only checks can put off.
    let start = "sfen 3gkg3/9/4p4/9/9/9/1s+r6/9/K8 b 2S2P2b2g 101";
    let checks = |client: &mut Client| {
        let position: Position =
            format!("{start} moves {}", client.go(start, "nodes 20000").best).parse().unwrap();
        position.board().in_check()
    };
    assert!(checks(engine("Never").set("USI_AnalyseMode", "true")) && !checks(&mut engine("Never")));
    assert!(checks(engine("Never").set("Manners", "false")));
}

#[test]
fn a_handicap_giver_neither_resigns_nor_gambles_at_the_start() {
    let client = &mut engine("Master");
    client.set("Gambit", "true");
    let score = |camp: &str| {
        client.send("usinewgame");
        let start = format!("sfen {camp}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1");
        let answer = client.go(&format!("{start} moves 5a5b 7g7f"), "nodes 6000");
        assert!(!answer.says("gambit") && !answer.says("natural"), "{answer:?}");
        answer.number("cp")
    };
    let scores = HANDICAPS.map(score);
    // A lance, a rook, and then two, four, six, eight and ten pieces.
    assert!([0, 3, 5, 7, 9, 10, 11].map(|nth| scores[nth]).is_sorted_by(|a, b| a > b), "{scores:?}");
}

#[test]
fn the_probability_of_resigning_is_certain_for_a_mate_and_low_for_a_handicap_giver() {
    let probability = |sfen: &str| {
        let text = printed(shobute(Path::new("."), "difficulty --json --nodes 9000 --sfen").arg(sfen));
        (100.0 * serde_json::from_str::<Value>(&text).unwrap()["resign_probability"].as_f64().unwrap()) as u32
    };
    let mate = "9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1";
    assert_eq!([probability(mate), probability(&format!("{mate} moves G*8c"))], [0, 100]);
    assert!(probability(HOPELESS) > 90);
    for camp in HANDICAPS {
        assert!(
            probability(&format!("{camp}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1")) < 30,
            "{camp}"
        );
    }
}

/// The positions of the sample game, as USI has them.
pub fn sample_positions() -> Vec<String> {
    let line =
        printed(&mut shobute(Path::new(env!("CARGO_MANIFEST_DIR")), "convert docs/sample.kifu --to usi"));
    let words: Vec<&str> = line.split_whitespace().skip(1).collect();
    (7..words.len()).map(|end| words[..end].join(" ")).collect()
}

/// Positions in which the side that is behind can set a trap, with the move that does: two of sente's, and two of gote's.
const TRAPS: [(&str, &str); 4] = [
    ("sfen lnB4nl/3gk1g2/pB1p1s1pp/2psppn2/5P2P/1pP5R/PP1PPG3/1SKG5/LN4+r1L b 2Psp 67", "8g8f"),
    ("sfen l7l/9/2ns1kS+P1/2pbrpp2/P2pp3L/LPn3P2/G2P5/K2G2G2/5R3 b G2N6Pb2s2p 119", "6h7h"),
    ("sfen l4+N1nl/7k1/p2+RBp1pp/2G1p1p2/7P1/9/P+p+b+p1PP1P/3gSS1R1/L3PK1NL w Gg2sn4p 104", "2b1b"),
    ("sfen 1n5nl/+B1+b2ssk1/p4g1pp/1rpPPp3/3NSPP2/2P1S1R2/PP1G4P/1KG6/L7L w GPnl4p 138", "N*9e"),
];

/// Checks that a choice of this `kind` is made in one of the positions, is explained, and is not made in analysis.
fn assert_chooses(kind: &str, positions: &[&str]) {
    let client = &mut engine("Never");
    client.set("Gambit", "true").set("OpponentRating", "1500").set("ShowDifficulty", "false");
    // Which budget meets such a choice shifts with every change to the search.
    let mut tries = (6..20).flat_map(|n| positions.iter().map(move |position| (position, 10_000 * n)));
    let choice = tries.find_map(|(position, nodes)| {
        let answer = client.go(position, &format!("nodes {nodes}"));
        answer.assert_legal_in(position);
        assert!(answer.number("nodes") <= nodes, "{answer:?}");
        answer.says(&format!("{kind} {}", answer.best)).then_some((position, nodes, answer))
    });
    let (position, nodes, answer) = choice.expect(kind);
    assert!(answer.says(" over ") && answer.says("expected to give back"), "{answer:?}");
    assert!(!client.set("USI_AnalyseMode", "true").go(position, &format!("nodes {nodes}")).says(kind));
}

#[test]
fn gambits_are_explained_and_keep_to_the_budget_and_out_of_analysis() {
    assert_chooses("gambit", &TRAPS.map(|(position, _)| position));
}

#[test]
fn a_mated_engine_chooses_the_mate_that_is_easiest_to_miss() {
    // After 7h7g the mate is shorter, but taking the bishop with the rook loses it.
    let mated = "sfen ln1+P1R1nl/1ks1P2s1/1ppp1p2p/p4g3/3s5/P8/1P1P2P1P/1gKB3r1/LN5NL b B2GPs4p 89";
    assert_chooses("resistance", &[mated]);
}

#[test]
fn an_engine_that_is_ahead_chooses_the_road_on_which_a_person_goes_wrong() {
    let ahead = [
        "sfen ln7/1r4k2/3ps3+P/p3ppp2/3P1P1p+b/1lpBP1P2/P4G1s1/2SR1G+n2/LN1K5 b 2GSNLP4p 99",
        "sfen ln6p/2RG1+L3/kppp1pp2/p2s4P/6b2/P3pP3/1PPPG1N2/1BKG3r1/LNS6 b SNL4Pgs 95",
        "sfen 6gnk/4+r1gsl/2pp1p1p1/+R4+bplp/9/P1P3P1P/2+bPPP1P1/5SGSL/6GNK w SLP2n3p 86",
    ];
    assert_chooses("clearer", &ahead);
}

#[test]
fn an_opponent_that_does_not_err_is_played_as_with_gambits_off() {
    let last_answer = |gambit, rating| {
        let client = &mut engine("Never");
        // Sente is a bishop down, and move after move the opponent gives none of it back.
        let mut position =
            "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/7R1/LNSGKGSNL b - 31 moves".to_owned();
        let mut opponent = engine("Never");
        client.set("Gambit", "false");
        for _ in 0..14 {
            position = format!("{position} {}", client.go(&position, "nodes 2000").best);
            position = format!("{position} {}", opponent.go(&position, "nodes 10000").best);
        }
        let answer = client.set("Gambit", gambit).set("OpponentRating", rating).go(&position, "nodes 30000");
        (answer.number("nodes"), answer.number("depth"), answer.score(), answer.best)
    };
    assert_eq!(last_answer("true", "0"), last_answer("false", "0"));
    assert_ne!(last_answer("true", "1500"), last_answer("false", "0"));
}

#[test]
fn a_review_marks_where_a_master_would_resign_and_rates_both_players() {
    let mut command =
        shobute(Path::new(env!("CARGO_MANIFEST_DIR")), "analyze docs/sample.kifu --json --nodes 2000");
    let review: Value = serde_json::from_str(&printed(&mut command)).unwrap();
    let plies = review["plies"].as_array().unwrap();
    let rest = &plies[review["master_resigns"].as_u64().unwrap() as usize - 1..];
    assert!(rest[0]["resign_probability"].as_f64() >= Some(0.5) && rest[0]["side"] == review["winner"]);
    assert!(review["winner"] == "white" && rest.iter().all(|ply| ply["score"].as_i64() <= Some(-2000)));
    for side in ["black_rating", "white_rating"] {
        assert_eq!((&review[side]["positions"], &review[side]["enough"]), (&50.into(), &false.into()));
    }
}

#[test]
fn a_review_marks_either_sides_gambit_with_a_reply_that_gives_points_back() {
    let plies = |game: &str, nodes: u32| {
        let mut command = shobute(Path::new("."), &format!("analyze - --json --nodes {nodes}"));
        serde_json::from_str::<Value>(&printed(command.write_stdin(game))).unwrap()["plies"].take()
    };
    for (games, sign) in TRAPS.as_chunks::<2>().0.iter().zip([1, -1]) {
        // Which budget sees a trap shifts with every change to the search.
        let games = games.map(|(position, mv)| format!("{position} moves {mv}"));
        let tries = (5..15).flat_map(|n| games.iter().map(move |game| (game, 10_000 * n)));
        let mut tries = tries.map(|(game, nodes)| (game, plies(game, nodes)[0].take()));
        let (game, ply) = tries.find(|(_, ply)| ply["gambit"].is_object()).expect("no gambit");
        // An illegal reply would be refused.
        let sprung = plies(&format!("{game} {}", ply["gambit"]["reply"].as_str().unwrap()), 5000);
        let [best, hoped, got] = [&ply["best_score"], &ply["gambit"]["score"], &sprung[1]["score"]]
            .map(|score| sign * score.as_i64().unwrap());
        assert!(ply["move"] != ply["best"] && best <= -300 && hoped >= best + 200, "{ply}");
        assert!(got > hoped - 1000, "the reply gives only {got}: {ply}");
    }
}

#[test]
fn without_manners_a_lost_game_gets_the_whole_search_and_no_last_threat() {
    let search = |option, value| {
        let mut client = engine("Never");
        // Otherwise analysis would search more non-promotions than play does.
        client.set("GenerateAllLegalMoves", "true");
        let answer = client.set(option, value).go(HOPELESS, "nodes 20000");
        (answer.number("nodes"), answer.score(), answer.best)
    };
    assert_eq!(search("Manners", "false"), search("USI_AnalyseMode", "true"));
    assert!(search("Manners", "true").0 < 20_000);
    assert!(resigns(engine("Master").set("Manners", "false"), LAST_WORD));
}
