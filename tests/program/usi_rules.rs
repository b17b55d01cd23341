//! The rules that end games, as the engine applies them in play.

use crate::client::Client;
use crate::usi::{MATE_IN_THREE, MAY_DECLARE};

fn cycled(start: &str, cycle: &str, plies: usize) -> String {
    format!("{start} moves {}", cycle.split(' ').cycle().take(plies).collect::<Vec<_>>().join(" "))
}

#[test]
fn a_side_with_no_move_resigns_even_out_of_check() {
    assert_eq!(Client::ready().go("sfen k8/2G6/1S7/9/9/9/9/9/8K w - 1", "depth 3").best, "resign");
}

#[test]
fn a_declaration_follows_the_rule_that_is_set() {
    let mut client = Client::ready();
    for (rule, declares) in
        [("CSARule27", true), ("CSARule24", false), ("NoEnteringKing", false), ("TryRule", false)]
    {
        let answer = client.set("EnteringKingRule", rule).go(MAY_DECLARE, "depth 2");
        assert_eq!(answer.best == "win", declares, "{rule}");
    }
}

#[test]
fn under_the_try_rule_the_king_goes_home() {
    let answer =
        Client::ready().set("EnteringKingRule", "tryrule").go("sfen 9/3K5/9/9/9/9/9/9/k8 b 2r 1", "depth 2");
    assert_eq!((answer.best.as_str(), answer.score().as_str()), ("6b5a", "mate 1"));
}

#[test]
fn the_check_that_would_complete_a_perpetual_is_not_played() {
    let position = cycled("sfen k8/9/9/R8/9/9/9/9/8K w 2g2s 1", "9a8a 9d8d 8a9a 8d9d", 11);
    let mut client = Client::ready();
    assert_ne!(client.go(&position, "depth 4").best, "8d9d");
    assert_eq!(client.go(&position, "depth 4 searchmoves 8d9d").score(), "mate -1");
}

#[test]
fn a_repetition_is_worth_the_engines_draw_value() {
    let position = cycled("sfen 4k4/9/9/9/9/9/9/9/4K4 b 2R2B4P 1", "5i5h 5a5b 5h5i 5b5a", 11);
    let answer = Client::ready().set("DrawValueWhite", "-77").go(&position, "depth 4");
    assert_eq!((answer.best.as_str(), answer.score().as_str()), ("5b5a", "cp -77"));
}

#[test]
fn a_third_occurrence_is_no_draw_and_the_winner_avoids_the_fourth() {
    let start = "startpos moves 7g7f 3c3d 6g6f 2b6f 8h6f 9c9d 6f1a+ 9d9e 1a2a";
    let shuffled = |plies| cycled(start, "8b7b 2h3h 7b8b 3h2h", plies).replace("1a2a moves", "1a2a");
    for analysis in ["true", "false"] {
        let mut client = Client::ready();
        client.set("USI_AnalyseMode", analysis).set("Resign", "Never");
        for plies in 0..12 {
            let score = client.go(&shuffled(plies), "nodes 8000").number("cp");
            assert!(if plies % 2 == 0 { -score } else { score } > 1000, "{score} after {plies}");
        }
        assert_ne!(client.go(&shuffled(11), "nodes 8000").best, "3h2h");
    }
}

#[test]
fn a_mate_counts_only_within_the_move_limit() {
    let mut client = Client::ready();
    for (limit, score) in [("3", "mate 3"), ("2", "cp -2")] {
        client.set("MaxMovesToDraw", limit).send("usinewgame");
        assert_eq!(client.go(MATE_IN_THREE, "depth 6").score(), score);
    }
}

#[test]
fn pointless_non_promotions_are_searched_only_on_request() {
    let mut client = Client::ready();
    client.set("MultiPV", "99");
    for (setting, searched) in [("false", false), ("true", true)] {
        let answer =
            client.set("GenerateAllLegalMoves", setting).go("sfen 8k/9/9/P8/9/9/9/9/K8 b - 1", "depth 1");
        assert_eq!(answer.lines.iter().any(|line| format!("{line} ").contains(" pv 9d9c ")), searched);
    }
}

#[test]
fn the_giver_of_a_handicap_moves_first_and_knows_that_it_is_behind() {
    let position = "sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1";
    let answer = Client::ready().go(position, "depth 5");
    answer.assert_legal_in(position);
    assert!(answer.number("cp") < -500, "{answer:?}");
}

/// Mates of 17, 19 and 13 plies, with the moves that mate.
const LONG_MATES: [(&str, &[&str]); 3] = [
    (
        "sfen lnr3knl/4+B4/pp2pg1+Pp/3s5/3s1pgNP/P1ps5/1P1s1PP2/2PG3R1/L1K5L w 4Pbgnp 102",
        &["G*8h", "B*8h", "6g6h+", "6g6h"],
    ),
    (
        "sfen 3B2S+Pl/2p1l4/lnngpk1s1/5bp1p/p2p5/PGP1+r3P/2NP2Pp1/2KS1N3/+l3P4 w GS2Prg2p 162",
        &["G*8h", "R*9h", "4d7g+", "5f6g"],
    ),
    ("sfen l8/4r4/p2S1p+Bp1/1g1p2p2/P1pN3kl/1PS1P1P2/K2P5/5+r3/L6NL b BG5P2g2s2n2p 129", &["B*1d", "3c1e"]),
];

#[test]
fn long_mates_are_found_in_play() {
    let mut client = Client::ready();
    for (position, mating) in LONG_MATES {
        let answer = client.go(position, "nodes 500000");
        assert!(mating.contains(&answer.best.as_str()) && answer.number("mate") > 0, "{answer:?}");
        answer.assert_legal_in(position);
    }
}

#[test]
fn a_move_that_allows_a_long_mate_is_seen_to_lose() {
    // The last position, before its attacker's turn.
    let position = LONG_MATES[2].0.replace(" b ", " w ").replace("l8/4r4", "l8/3r5");
    let answer = Client::ready().go(&position, "nodes 400000 searchmoves 6b5b");
    assert!(answer.number("mate") < 0, "{answer:?}");
}

#[test]
fn analysis_finds_mates_that_need_a_piece_to_stay_unpromoted() {
    for (sfen, first, plies) in [
        ("7k1/5G3/9/6R1G/9/9/1+p7/9/K8 b Pr2b2g4s4n4l16p 1", "3d3a", 5),
        ("7n1/7k1/6R1n/5+P1Pl/8G/9/1+p7/9/K8 b Pr2b3g4s2n3l14p 1", "2d2c", 7),
        ("6+P1k/6n2/7+Ps/7GB/9/9/1+p7/9/K8 b P2rb3g3s3n4l14p 1", "2c1b", 7),
    ] {
        for (option, value) in [("USI_AnalyseMode", "true"), ("MultiPV", "2")] {
            let answer = Client::ready().set(option, value).go(&format!("sfen {sfen}"), "nodes 50000");
            assert_eq!((answer.best.as_str(), answer.score()), (first, format!("mate {plies}")), "{option}");
        }
    }
}
