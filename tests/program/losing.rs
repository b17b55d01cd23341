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

#[test]
fn gambits_are_explained_and_keep_to_the_budget_and_out_of_analysis() {
    let (mut client, mut gambits) = (engine("Never"), 0);
    client.set("Gambit", "true").set("ShowDifficulty", "false");
    // Gambits are rare, and which budget meets one shifts with every change to the search.
    let positions = &sample_positions()[50..];
    for (nodes, position) in (6..30).flat_map(|n| positions.iter().map(move |position| (1000 * n, position)))
    {
        let limit = format!("nodes {nodes}");
        let answer = client.go(position, &limit);
        answer.assert_legal_in(position);
        assert!(answer.number("nodes") <= nodes, "{answer:?}");
        if answer.says(&format!("gambit {}", answer.best)) {
            assert!(
                answer.says(" over ") && answer.says("leaf ratio") && !answer.score().starts_with("mate -")
            );
            assert!(!client.set("USI_AnalyseMode", "true").go(position, &limit).says("gambit"));
            client.set("USI_AnalyseMode", "false");
            gambits += 1;
        }
        if gambits > 0 && Some(position) == positions.last() {
            break;
        }
    }
    assert!(gambits > 0);
}

#[test]
fn a_review_marks_where_a_master_would_resign_and_rates_both_players() {
    let mut command =
        shobute(Path::new(env!("CARGO_MANIFEST_DIR")), "analyze docs/sample.kifu --json --nodes 2000");
    let review: Value = serde_json::from_str(&printed(&mut command)).unwrap();
    let plies = review["plies"].as_array().unwrap();
    let first = plies.iter().find(|ply| ply["resign_probability"].as_f64().unwrap() >= 0.5).unwrap();
    assert_eq!((&first["ply"], &first["side"]), (&review["master_resigns"], &review["winner"]));
    for side in ["black_rating", "white_rating"] {
        assert_eq!((&review[side]["positions"], &review[side]["enough"]), (&30.into(), &false.into()));
    }
}

/// Games of one move, by which the side that is behind sets a trap: two of sente's, and two of gote's.
const TRAPS: [[&str; 2]; 2] = [
    [
        "sfen l5s1l/3gk1g2/p1s1pp1P1/1ppp1b1+Rp/9/5PPp1/PP1P1K2P/L3+n1SR1/2+b4NL b GS2NPg2p 71 moves 3f3e",
        "sfen ll6l/3+P1+B3/+b1+P2ppg1/pL1Ss1+rkp/3K5/P2pp3P/1S7/1G2P4/1N1G5 b RSg3n7p 223 moves 6e7f",
    ],
    [
        "sfen lR1p2bnl/2pg2kg1/5pspp/2PPG1p2/p2+b5/3N1P2P/P2SP1P1N/1G1K4R/L5s1L w S3Pnp 96 moves N*7e",
        "sfen l7l/1k1g5/8n/p1+S2+R2p/2p4p1/P5n1P/1PNSG1K2/2G6/L7L w B2SN11Prbg 128 moves B*2f",
    ],
];

#[test]
fn a_review_marks_either_sides_gambit_with_a_reply_that_gives_points_back() {
    let plies = |game: &str, nodes: u32| {
        let mut command = shobute(Path::new("."), &format!("analyze - --json --nodes {nodes}"));
        serde_json::from_str::<Value>(&printed(command.write_stdin(game))).unwrap()["plies"].take()
    };
    for (games, sign) in TRAPS.into_iter().zip([1, -1]) {
        // Which budget sees a trap shifts with every change to the search.
        let mut tries = (2..20).flat_map(|n| games.map(|game| (game, plies(game, 500 * n)[0].take())));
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
