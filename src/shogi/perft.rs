//! Perft: counting move sequences, to test move generation.

use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::{Board, MAX_MOVES, Move, MoveClass, Promotions};

/// The number of sequences of `depth` legal moves from `board`. Those of the last ply are counted, not played.
///
/// ```
/// # use shobute::shogi::{Board, perft};
/// assert_eq!(perft(&Board::start(), 3), 25_470);
/// ```
pub fn perft(board: &Board, depth: u8) -> u64 {
    match depth {
        0 => 1,
        1 => board.count_legal_moves().into(),
        _ => dispatch!(Level::new(), simd => count(simd, board, depth)),
    }
}

#[simd]
fn count<S: Simd>(simd: S, board: &Board, depth: u8) -> u64 {
    let mut moves = ArrayVec::<Move, MAX_MOVES>::new();
    board.generate(MoveClass::All, Promotions::Every, &mut |mv| moves.push(mv));
    let mut total = 0;
    for &mv in &moves {
        let mut next = board.clone();
        next.apply(mv);
        total += if depth == 2 { next.count_legal_moves().into() } else { count(simd, &next, depth - 1) };
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_start_has_the_published_counts() {
        assert_eq!([0, 1, 2, 3].map(|depth| perft(&Board::start(), depth)), [1, 30, 900, 25_470]);
    }
}
