//! Counting which side the leaves of a search favour.

use std::ops::AddAssign;

use crate::eval::Score;
use crate::shogi::{ByColor, Color};

/// How many evaluated leaves favoured each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeafCounts(ByColor<u64>);

impl LeafCounts {
    #[cfg(test)]
    pub fn new(black: u64, white: u64) -> Self {
        Self(ByColor([black, white]))
    }

    /// A level score counts against the side to move.
    #[inline(always)]
    pub(super) fn count(&mut self, mover: Color, score: Score) {
        self.0[if score > Score::ZERO { mover } else { !mover }] += 1;
    }

    pub fn favouring(self, color: Color) -> u64 {
        self.0[color]
    }

    pub fn total(self) -> u64 {
        self.0.0.iter().sum()
    }
}

impl AddAssign for LeafCounts {
    fn add_assign(&mut self, other: Self) {
        self.0 = ByColor::from_fn(|color| self.0[color] + other.0[color]);
    }
}
