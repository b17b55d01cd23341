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

/// How many leaves favoured each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeafCounts {
    by_turn: ByColor<Signs>,
    /// The leaves under a known mate, by its winner. Whose turn it was at them does not matter.
    by_winner: ByColor<u64>,
}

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
        let signs = &mut self.by_turn[mover];
        signs.ahead += u64::from(is_leaf & (score.points() >= LEVEL_BELOW));
        signs.behind += u64::from(is_leaf & (score.points() <= -LEVEL_BELOW));
        signs.total += u64::from(is_leaf);
    }

    /// As many leaves, all of which favour `winner`.
    pub fn won_by(self, winner: Color) -> Self {
        let mut won = Self::default();
        won.by_winner[winner] = self.total();
        won
    }

    /// Only the leaves at which `mover` was to move, and no mate was known.
    pub fn on_turn(self, mover: Color) -> Self {
        let mut part = Self::default();
        part.by_turn[mover] = self.by_turn[mover];
        part
    }

    /// Only the leaves under a known mate.
    pub fn decided(self) -> Self {
        Self { by_winner: self.by_winner, ..Self::default() }
    }

    pub fn favouring(self, color: Color) -> u64 {
        self.by_turn[color].ahead + self.by_turn[!color].behind + self.by_winner[color]
    }

    pub fn total(self) -> u64 {
        Color::ALL.map(|color| self.by_turn[color].total + self.by_winner[color]).iter().sum()
    }
}

impl AddAssign for LeafCounts {
    fn add_assign(&mut self, other: Self) {
        for color in Color::ALL {
            let (signs, more) = (&mut self.by_turn[color], other.by_turn[color]);
            signs.ahead += more.ahead;
            signs.behind += more.behind;
            signs.total += more.total;
            self.by_winner[color] += other.by_winner[color];
        }
    }
}
