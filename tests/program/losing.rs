//! Resigning, manners and handicaps.

use std::path::Path;

use serde_json::Value;

use crate::client::{Client, field};
use crate::commands::{printed, shobute};

/// Sente has a king and pawns against everything else, and no mate is near.
pub const HOPELESS: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/4K4 b rb2g2s2n2l 41";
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
        client.set("Gambit", "false").set("OpponentRating", rating).go(position, "nodes 20000");
        resigns(client, &format!("{position} moves 5i5h 3c3d"))
    };
    assert_eq!(
        [gives_up("0", lost), gives_up("1000", lost), gives_up("1000", HOPELESS)],
        [true, false, true]
    );
}

#[test]
fn nothing_is_resigned_in_analysis_near_the_move_limit_or_with_a_repetition_at_hand() {
    for (option, value) in [("USI_AnalyseMode", "true"), ("MultiPV", "2"), ("MaxMovesToDraw", "70")] {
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
    assert!(resigns(client, &format!("{LAST_WORD} moves {threat} R*2i")));
}

#[test]
fn a_lost_engine_does_not_throw_its_pieces_away() {
    let lost = "sfen l6+B1/4+L1S2/1pN1p4/p5+R1p/4S2pk/P2K3n1/1P1PP1PG1/4g4/LN+r2+l1N1 w B2GP2s7p 172";
    let best = |manners, gambit| {
        engine("Never").set("Manners", manners).set("Gambit", gambit).go(lost, "nodes 20000").best
    };
    assert_eq!(
        [best("false", "false"), best("true", "false"), best("true", "true")],
        ["P*6e", "S*7e", "S*7e"]
    );
}

#[test]
fn manners_never_hasten_a_mate() {
    // Gote threatens mate, which only checks can put off.
    let mated = "sfen 3gkg3/9/4p4/9/9/9/1s+r6/9/K8 b 2S2P2b2g 101";
    for gambit in ["false", "true"] {
        let answer = engine("Never").set("Gambit", gambit).go(mated, "nodes 300000");
        assert!(!answer.says("natural") && answer.score() == "mate -10", "{answer:?}");
    }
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
        assert_eq!((&review[side]["positions"], &review[side]["enough"]), (&45.into(), &false.into()));
    }
}

#[test]
fn without_manners_a_lost_game_gets_the_whole_search_and_no_last_threat() {
    let search = |option, value| {
        let mut client = engine("Never");
        // Otherwise analysis would search more non-promotions than play does.
        client.set("GenerateAllLegalMoves", "true").set("Gambit", "false");
        let answer = client.set(option, value).go(HOPELESS, "nodes 20000");
        (answer.number("nodes"), answer.score(), answer.best)
    };
    assert_eq!(search("Manners", "false"), search("USI_AnalyseMode", "true"));
    assert!(search("Manners", "true").0 < 20_000);
    assert!(resigns(engine("Master").set("Manners", "false"), LAST_WORD));
}
