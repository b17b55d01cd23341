//! The measures of one position: the leaf ratio, the leaf-level score and the effective branching factor.

use super::trend::Observation;
use crate::eval::{Score, Stability};
use crate::search::{LeafCounts, Limits, Report, WindowCount};
use crate::shogi::{Board, Color};

impl LeafCounts {
    /// The share that favours `color`, a level leaf counting half. A line tends to end on the turn of the side that it
    /// favours, so the two turns count alike. Half a leaf is added to each side, so that it is never 0 or 1.
    pub fn ratio(self, color: Color) -> f64 {
        let surplus = |leaves: Self| leaves.favouring(color) as f64 - leaves.favouring(!color) as f64;
        let lead = |leaves: Self| (leaves.total() > 0).then(|| surplus(leaves) / leaves.total() as f64);
        let lead = match Color::ALL.map(|mover| lead(self.on_turn(mover))) {
            [Some(black), Some(white)] => f64::midpoint(black, white),
            [black, white] => black.or(white).unwrap_or(0.0),
        };
        let (total, decided) = (self.total() as f64, self.decided());
        f64::midpoint(1.0, (lead * (total - decided.total() as f64) + surplus(decided)) / (total + 1.0))
    }

    /// The leaf-level score: the one whose win rate is that share.
    pub fn score(self, color: Color) -> Score {
        Score::from_win_rate(self.ratio(color))
    }
}

impl Report {
    /// The leaf-level score of `mover`. A game that is over has no leaves, so its result stands in for them.
    pub fn leaf_score(&self, mover: Color) -> Score {
        let leaves = self.all_leaves();
        if leaves.total() == 0 { self.best().score.capped() } else { leaves.score(mover) }
    }

    /// `board` must be the board that was searched.
    pub fn observation(&self, board: &Board) -> Observation {
        Observation::new(board, self.best().score, self.leaf_score(board.side_to_move()), self.stability)
    }

    /// The limits of the thesis's window search, which is a ply deeper than this one.
    pub fn a_ply_deeper(&self, nodes: u64) -> Limits {
        Limits { nodes: Some(nodes), ..Limits::depth(self.best().depth + 1) }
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
        let leaves = LeafCounts::of([(Color::Black, 500); 13]);
        // 600 ln 27.
        assert_eq!(Color::ALL.map(|color| leaves.score(color).points()), [1978, -1978]);
    }

    #[test]
    fn a_level_leaf_counts_half() {
        let leaves = LeafCounts::of([199, -199, 200].map(|points| (Color::White, points)));
        assert!((leaves.ratio(Color::White) - 2.5 / 4.0).abs() < 1e-12);
    }

    #[test]
    fn the_two_turns_count_alike() {
        let leaves = LeafCounts::of([(Color::Black, 500); 90].into_iter().chain([(Color::White, 500); 10]));
        assert_eq!((leaves.favouring(Color::Black), leaves.score(Color::Black)), (90, Score::ZERO));
    }

    #[test]
    fn the_leaves_under_a_mate_count_in_full_whoever_was_to_move() {
        let mut leaves = LeafCounts::of([(Color::Black, 500); 90]).won_by(Color::Black);
        leaves += LeafCounts::of([(Color::White, 500); 9]);
        assert!((leaves.ratio(Color::Black) - 0.905).abs() < 1e-12);
    }

    #[test]
    fn branching_is_the_depths_root_of_the_count() {
        assert!((WindowCount { nodes: 6561, depth: 8 }.branching() - 3.0).abs() < 1e-12);
    }
}
