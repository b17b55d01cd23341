//! The rules, through the library: each kind by example, and all of them against an independent implementation.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use shobute::shogi::{Board, Position, perft};

const STARTS: [&str; 4] = [
    "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1",
    "2sgkgs2/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1",
    "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1",
    "k8/9/9/9/9/9/9/9/8K b RB2G2S2N2L9Prb2g2s2n2l9p 1",
];

fn assert_moves(sfen: &str, legal: &[&str], illegal: &[&str]) {
    let board: Board = sfen.parse().unwrap();
    for (moves, expected) in [(legal, true), (illegal, false)] {
        for mv in moves.iter().map(|text| text.parse().unwrap()) {
            assert_eq!(
                (board.is_legal(mv), board.legal_moves().contains(&mv)),
                (expected, expected),
                "{sfen} {mv}"
            );
        }
    }
}

#[test]
fn a_dropped_pawn_may_check_but_not_mate() {
    assert_moves("kn7/9/1G7/9/9/9/9/9/9 b P 1", &[], &["P*9b"]);
    assert_moves("ks7/9/1G7/9/9/9/9/9/9 b P 1", &["P*9b"], &[]);
    assert_moves("kn7/9/PG7/9/9/9/9/9/9 b - 1", &["9c9b"], &[]);
}

#[test]
fn a_pinned_piece_is_no_defence_against_a_dropped_pawn() {
    assert_moves("ks2R4/9/1G7/9/9/9/9/9/9 b P 1", &[], &["P*9b"]);
}

#[test]
fn a_piece_pinned_on_the_pawns_file_can_take_it() {
    assert_moves("kn7/9/rG7/9/L8/9/9/9/9 b P 1", &["P*9b"], &[]);
}

#[test]
fn a_dropped_pawn_can_open_a_flight_by_blocking_its_own_side() {
    assert_moves("1k7/3G5/1G7/3B5/9/9/9/9/9 b P 1", &["P*8b"], &[]);
}

#[test]
fn only_ones_own_unpromoted_pawn_closes_a_file() {
    assert_moves("k8/9/3p5/9/4+P4/9/5P3/9/8K b P 1", &["P*6f", "P*5f"], &["P*4d"]);
}

#[test]
fn no_piece_may_be_left_without_a_move() {
    assert_moves("k8/9/9/9/9/9/9/9/8K w nlp 1", &["P*5h", "L*5h", "N*5g"], &["P*5i", "L*5i", "N*5i", "N*5h"]);
    assert_moves("k8/9/9/9/2l6/4n4/9/p8/8K w - 1", &["9h9i+", "5f6h+", "7e7h"], &["9h9i", "5f6h", "7e7i"]);
}

#[test]
fn a_composed_position_may_have_doubled_and_stranded_pawns() {
    let sfen = "k4P3/9/5P3/9/5P3/9/9/9/P7K b P 1";
    assert_moves(sfen, &["4c4b", "4e4d", "P*5d"], &["P*4d", "P*9e"]);
    assert_eq!(sfen.parse::<Board>().unwrap().legal_moves().len(), 7 + 7 * 8 - 1);
}

#[test]
fn a_board_without_a_king_can_have_more_moves_than_any_game() {
    let board = "R8/2K1S1SS1/4B4/9/9/9/9/9/1L1L1L3 b RBGSNLP 1".parse().unwrap();
    assert!(perft(&board, 1) > 593 && perft(&board, 2) == 0);
}

#[test]
fn promotion_is_allowed_into_within_and_out_of_the_zone() {
    let legal = ["7d7c+", "7d7c", "3c3b+", "3c4d+", "3c4d"];
    assert_moves("k8/9/6S2/2S1G4/7S1/9/9/9/8K b - 1", &legal, &["7d6e+", "2e2d+", "5d5c+"]);
}

#[test]
fn a_check_must_be_answered_and_a_double_check_by_the_king() {
    assert_moves("k3r4/9/9/9/9/9/9/3G5/4K4 b S 1", &["S*5e", "6h5h", "5i4i"], &["S*4e", "6h6g", "5i5h"]);
    assert_moves("k3r4/9/9/9/8b/9/9/3G5/4K4 b S 1", &["5i4i"], &["S*5e", "6h5h", "5i4h"]);
}

#[test]
fn a_captured_piece_loses_its_promotion() {
    let position: Position = "sfen k8/9/9/4+b4/4P4/9/9/9/K8 b - 1 moves 5e5d".parse().unwrap();
    assert_eq!(position.board().to_string(), "k8/9/9/4P4/9/9/9/9/K8 w B 2");
}

#[test]
fn published_perft_counts_are_met() {
    let most_moves = "R8/2K1S1SSk/4B4/9/9/9/9/9/1L1L1L3 b RBGSNLP3g3n17p 1";
    for (sfen, depth, count) in [(STARTS[0], 4, 719_731), (STARTS[2], 3, 4_809_015), (most_moves, 1, 593)] {
        assert_eq!(perft(&sfen.parse().unwrap(), depth), count);
    }
}

fn oracle_moves(board: &Board) -> Vec<String> {
    let position = rsshogi::board::position_from_sfen(&board.to_string()).unwrap();
    let mut moves = rsshogi::board::MoveList::new();
    rsshogi::movegen::generate_legal_all(&position, &mut moves);
    moves.iter().map(|mv| mv.to_usi()).collect()
}

/// Every position of a random game.
fn games() -> impl Strategy<Value = Vec<Position>> {
    (prop::sample::select(&STARTS[..]), prop::collection::vec(any::<Index>(), 150)).prop_map(
        |(start, choices)| {
            let mut game = vec![Position::new(start.parse().unwrap())];
            for choice in choices {
                let mut position = game[game.len() - 1].clone();
                let moves = position.board().legal_moves();
                if !moves.is_empty() {
                    position.play(*choice.get(&moves)).unwrap();
                    game.push(position);
                }
            }
            game
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn legal_moves_equal_the_oracles(game in games()) {
        for board in game.iter().map(Position::board) {
            let mut ours: Vec<String> = board.legal_moves().iter().map(ToString::to_string).collect();
            let mut theirs = oracle_moves(board);
            ours.sort();
            theirs.sort();
            prop_assert_eq!(ours, theirs, "{}", board);
        }
    }

    #[test]
    fn undo_restores_everything(mut game in games()) {
        let mut position = game.pop().unwrap();
        prop_assert_eq!(&position.to_string().parse::<Position>().unwrap(), &position);
        while let Some(earlier) = game.pop() {
            prop_assert!(position.undo().is_some());
            prop_assert_eq!(&position, &earlier);
        }
        prop_assert_eq!(position.undo(), None);
    }
}
