//! Correcting the static score by how far searches of like positions have differed from it.

use bytemuck::Zeroable;

use super::history::{Arrival, Tally};
use super::{Depth, params};
use crate::eval::Score;
use crate::platform::prefetch;
use crate::shogi::{Bitboard, Board, Color, Gait, Key};

const SLOTS: usize = 1 << 13;
const LIKENESSES: usize = 5;

/// Where a position falls in each table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Likeness([u16; LIKENESSES]);

#[inline(always)]
fn fold(squares: Bitboard) -> u64 {
    (squares.bits() as u64).wrapping_add(((squares.bits() >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

impl Likeness {
    /// Positions are alike in their hands, in either side's king and generals, in their major pieces, or in the
    /// last two moves.
    #[inline(always)]
    pub fn of(board: &Board, [last, own]: [Arrival; 2]) -> Self {
        let generals = board.all(Gait::King) | board.all(Gait::Gold) | board.all(Gait::Silver);
        let majors = board.all(Gait::Rook)
            | board.all(Gait::Bishop)
            | board.all(Gait::Dragon)
            | board.all(Gait::Horse);
        let slot = |key: Key| key.slot(SLOTS) as u16;
        Self([
            slot(Key::of_hands(board.hands())),
            slot(Key::scramble(fold(generals & board.side(Color::Black)))),
            slot(Key::scramble(fold(generals & board.side(Color::White)))),
            slot(Key::scramble(fold(majors))),
            slot(Key::scramble((last.index() * Arrival::COUNT + own.index()) as u64)),
        ])
    }
}

#[derive(Zeroable)]
pub(super) struct Corrections([[[Tally<1024>; SLOTS]; LIKENESSES]; 2]);

impl Corrections {
    #[inline(always)]
    pub fn prefetch(&self, mover: Color, likeness: Likeness) {
        for (table, slot) in self.0[mover.index()].iter().zip(likeness.0) {
            prefetch(&table[usize::from(slot) % SLOTS]);
        }
    }

    #[inline(always)]
    pub fn correct(&self, mover: Color, likeness: Likeness, score: Score) -> Score {
        let tables = self.0[mover.index()].iter().zip(likeness.0);
        let sum: i32 = tables.map(|(table, slot)| table[usize::from(slot) % SLOTS].get()).sum();
        Score::estimate(score.points() + sum * params::correction_weight() / 1024)
    }

    /// `error` is a search's score less the corrected static one.
    #[inline]
    pub fn learn(&mut self, mover: Color, likeness: Likeness, error: i32, depth: Depth) {
        let bonus = (error * depth / 8).clamp(-256, 256);
        for (table, slot) in self.0[mover.index()].iter_mut().zip(likeness.0) {
            table[usize::from(slot) % SLOTS].add(bonus);
        }
    }
}
