//! Counting which side the leaves of a search favour. A leaf is a position from which no move was searched, whatever
//! ended the line: the horizon, a mate, a repetition, the transposition table or pruning.

use std::ops::AddAssign;

use crate::eval::Score;
use crate::shogi::{ByColor, Color};

/// A leaf that scores less than this for either side is level. Otherwise the few points that a quiet position leans
/// by would decide the sign of nearly all its leaves.
const LEVEL_BELOW: i32 = 200;

/// The leaves at which one side was to move, by how they stood for that side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Signs {
    ahead: u64,
    behind: u64,
    total: u64,
}

/// How many leaves favoured each side, kept apart by whose turn it was at them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeafCounts(ByColor<Signs>);

impl LeafCounts {
    /// Leaves with these sides to move, and these scores for them.
    #[cfg(test)]
    pub fn of(leaves: impl IntoIterator<Item = (Color, i32)>) -> Self {
        let mut counts = Self::default();
        leaves.into_iter().for_each(|(mover, points)| counts.count_if(true, mover, Score::estimate(points)));
        counts
    }

    /// Takes a condition, since a branch on whether a node is a leaf would often be mispredicted.
    #[inline(always)]
    pub(super) fn count_if(&mut self, is_leaf: bool, mover: Color, score: Score) {
        let signs = &mut self.0[mover];
        signs.ahead += u64::from(is_leaf & (score.points() >= LEVEL_BELOW));
        signs.behind += u64::from(is_leaf & (score.points() <= -LEVEL_BELOW));
        signs.total += u64::from(is_leaf);
    }

    /// As many leaves, all of which favour `winner`.
    pub(super) fn won_by(self, winner: Color) -> Self {
        Self(ByColor::from_fn(|mover| {
            let total = self.0[mover].total;
            let ahead = if mover == winner { total } else { 0 };
            Signs { ahead, behind: total - ahead, total }
        }))
    }

    /// Only the leaves at which `mover` was to move.
    pub fn on_turn(self, mover: Color) -> Self {
        Self(ByColor::from_fn(|color| if color == mover { self.0[color] } else { Signs::default() }))
    }

    pub fn favouring(self, color: Color) -> u64 {
        self.0[color].ahead + self.0[!color].behind
    }

    pub fn total(self) -> u64 {
        self.0.0.iter().map(|signs| signs.total).sum()
    }
}

impl AddAssign for LeafCounts {
    fn add_assign(&mut self, other: Self) {
        for (signs, more) in self.0.0.iter_mut().zip(other.0.0) {
            signs.ahead += more.ahead;
            signs.behind += more.behind;
            signs.total += more.total;
        }
    }
}
