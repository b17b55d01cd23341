//! How far a game has come (進行度), judged from the board alone.

use crate::shogi::{Bitboard, Board, Color, Movement, PieceKind, geometry};

/// 0 at the start of a game, and 127 in the thick of an ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Progress(u8);

impl Progress {
    /// Adds up, for both sides, what a game accumulates: pieces that have left home, pieces in hand, pieces in the
    /// enemy camp, and attacks by the enemy king.
    pub fn of(board: &Board) -> Self {
        let side = |color: Color| {
            let (pieces, hand) = (board.side(color), board.hand(color));
            let pawns = hand.count(PieceKind::Pawn);
            let held = hand.kinds().map(|kind| hand.count(kind)).sum::<u32>() - pawns;
            let advanced = pieces - Bitboard::promotion_zone(!color);
            let invaders = (pieces & Bitboard::promotion_zone(color)) - board.all(Movement::King);
            let by_king = geometry::ring(board.king_or_home(!color));
            let pressure = by_king & board.attacked_by(color);
            2 * advanced.count() + 2 * pawns + 5 * held + 6 * invaders.count() + 6 * pressure.count()
        };
        Self((side(Color::Black) + side(Color::White)).min(127) as u8)
    }

    pub fn get(self) -> u8 {
        self.0
    }

    /// Which of `parts` equal stages of a game this is in, from 0.
    pub fn stage(self, parts: usize) -> usize {
        usize::from(self.0) * parts / 128
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::board;

    #[test]
    fn it_runs_from_the_start_to_an_ending() {
        let middle = board("ln1g3nl/1r1s1kg2/p1pppp1p1/6p1p/1p7/2P4R1/PPSPPPP1P/2G2S3/LN1K1G1NL b BPbs 31");
        let ending = board("l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1");
        let [start, middle, ending] =
            [Board::start(), middle, ending].map(|board| Progress::of(&board).get());
        assert!(start == 0 && (16..64).contains(&middle) && ending > 100, "{middle} {ending}");
    }
}
