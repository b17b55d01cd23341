//! The window-restricted search, whose node count gives the effective branching factor.

use fearless_simd::Simd;

use super::node::SearchArgs;
use super::worker::Worker;
use super::{Depth, MAX_DEPTH};
use crate::eval::Score;

/// The bounds of a window search, in scores of the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window(Score, Score);

impl Window {
    /// [0, +inf]: can the mover get the better of it?
    pub const ABOVE: Self = Self::above(Score::ZERO);
    /// [-inf, 0]: can the other side?
    pub const BELOW: Self = Self::below(Score::ZERO);
    /// [0, 1].
    pub const NULL: Self = Self::at(Score::ZERO);
    /// [-inf, +inf], which restricts nothing.
    pub const FULL: Self = Self::below(Score::INFINITE);

    pub const fn above(score: Score) -> Self {
        Self(score, Score::INFINITE)
    }

    pub const fn below(score: Score) -> Self {
        Self(Score::from_bits(-Score::INFINITE.to_bits()), score)
    }

    pub const fn at(score: Score) -> Self {
        Self(score, Score::from_bits(score.to_bits() + 1))
    }
}

/// The nodes that entered quiescence in one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct WindowCount {
    /// At least 1.
    pub nodes: u64,
    pub depth: Depth,
}

impl WindowCount {
    /// Where nothing could be counted, a branching factor of 1 stands in.
    pub fn deepest(counts: &[Self]) -> Self {
        counts.last().copied().unwrap_or(Self { nodes: 1, depth: 1 })
    }
}

impl Worker<'_> {
    /// The count of each iteration that the limits let it finish.
    pub(super) fn count_window<S: Simd>(&mut self, simd: S, Window(alpha, beta): Window) -> Vec<WindowCount> {
        self.is_window_search = true;
        let mut moves = self.root_moves(simd);
        let last_depth = self.shared.request.limits.depth.unwrap_or(MAX_DEPTH).clamp(1, MAX_DEPTH);
        let count = |depth| {
            (self.root_depth, self.horizon_nodes) = (depth, 0);
            self.search_root(simd, &mut moves, SearchArgs::window(alpha, beta, depth)).ok()?;
            Some(WindowCount { nodes: self.horizon_nodes.max(1), depth })
        };
        (1..=last_depth).map_while(count).collect()
    }
}
