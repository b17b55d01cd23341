//! The measures of one position: the leaf ratio, the leaf-level score and the effective branching factor.

use crate::eval::{Score, Stability};
use crate::search::{LeafCounts, WindowCount};
use crate::shogi::Color;

impl LeafCounts {
    /// The share that favours `color`. Half a leaf is added to each side, so that it is never 0 or 1.
    pub fn ratio(self, color: Color) -> f64 {
        (self.favouring(color) as f64 + 0.5) / (self.total() as f64 + 1.0)
    }

    /// The leaf-level score: the one whose win rate is that share.
    pub fn score(self, color: Color) -> Score {
        Score::from_win_rate(self.ratio(color))
    }
}

impl WindowCount {
    /// The effective branching factor, b*.
    pub fn branching(self) -> f64 {
        libm::pow(self.nodes as f64, 1.0 / f64::from(self.depth))
    }
}

/// What the engine learns of a position's difficulty as it chooses its move, from the mover's side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difficulty {
    pub leaf_ratio: f64,
    pub leaf_score: Score,
    pub stability: Stability,
    /// How fast the filtered score is rising, in points for each ply.
    pub velocity: f64,
    /// The count of a search with the window [0, +inf], which is made only when the mover is behind.
    pub window: Option<WindowCount>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leaf_score_is_finite_and_changes_sign_with_the_side() {
        assert_eq!(LeafCounts::default().score(Color::Black), Score::ZERO);
        let leaves = LeafCounts::new(13, 0);
        // 600 ln 27.
        assert_eq!(Color::ALL.map(|color| leaves.score(color).points()), [1978, -1978]);
    }

    #[test]
    fn branching_is_the_depths_root_of_the_count() {
        assert!((WindowCount { nodes: 6561, depth: 8 }.branching() - 3.0).abs() < 1e-12);
    }
}
