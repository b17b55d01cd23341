//! Correction history: adjusting the static evaluation by how far searches of similar positions have differed from it.

use bytemuck::Zeroable;

use super::history::{HistoryEntry, PieceTo};
use super::{Depth, params};
use crate::eval::Score;
use crate::platform::prefetch;
use crate::shogi::Movement::{Bishop, Dragon, Gold, Horse, King, Rook, Silver};
use crate::shogi::{Bitboard, Board, Color, Key};

const SLOTS: usize = 1 << 13;
const KEYS: usize = 5;

/// A position's slot in each correction table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CorrectionKeys([u16; KEYS]);

#[inline(always)]
fn fold(squares: Bitboard) -> u64 {
    (squares.bits() as u64).wrapping_add(((squares.bits() >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

impl CorrectionKeys {
    /// The keys are the hands, each side's king and generals, the major pieces, and the last two moves.
    #[inline(always)]
    pub fn of(board: &Board, [last, own]: [PieceTo; 2]) -> Self {
        let generals = board.all(King) | board.all(Gold) | board.all(Silver);
        let majors = board.all(Rook) | board.all(Bishop) | board.all(Dragon) | board.all(Horse);
        let slot = |key: Key| key.slot(SLOTS) as u16;
        Self([
            slot(Key::of_hands(board.hands())),
            slot(Key::scramble(fold(generals & board.side(Color::Black)))),
            slot(Key::scramble(fold(generals & board.side(Color::White)))),
            slot(Key::scramble(fold(majors))),
            slot(Key::scramble((last.index() * PieceTo::COUNT + own.index()) as u64)),
        ])
    }
}

#[derive(Zeroable)]
pub(super) struct CorrectionHistory([[[HistoryEntry<1024>; SLOTS]; KEYS]; 2]);

impl CorrectionHistory {
    #[inline(always)]
    pub fn prefetch(&self, mover: Color, keys: CorrectionKeys) {
        for (table, slot) in self.0[mover.index()].iter().zip(keys.0) {
            prefetch(&table[usize::from(slot) % SLOTS]);
        }
    }

    #[inline(always)]
    pub fn correct(&self, mover: Color, keys: CorrectionKeys, score: Score) -> Score {
        let tables = self.0[mover.index()].iter().zip(keys.0);
        let sum: i32 = tables.map(|(table, slot)| table[usize::from(slot) % SLOTS].get()).sum();
        Score::estimate(score.points() + sum * params::correction_weight() / 1024)
    }

    /// `error` is a search's score less the corrected static evaluation.
    #[inline]
    pub fn update(&mut self, mover: Color, keys: CorrectionKeys, error: i32, depth: Depth) {
        let bonus = (error * depth / 8).clamp(-256, 256);
        for (table, slot) in self.0[mover.index()].iter_mut().zip(keys.0) {
            table[usize::from(slot) % SLOTS].add(bonus);
        }
    }
}
