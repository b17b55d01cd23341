//! Asking how one given line scores, with all that a search of its position has learned.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::node::Task;
use super::worker::{Aborted, Worker};
use super::{Depth, Line};
use crate::eval::Score;
use crate::shogi::Move;

/// Scores are the root mover's.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    /// Legal from the root.
    pub moves: &'a [Move],
    /// Counted from the root.
    pub depth: Depth,
    /// A score outside these is only a bound. The nearer they are, the cheaper the trial.
    pub above: Score,
    pub below: Score,
}

impl Worker<'_> {
    #[simd]
    pub fn try_line<S: Simd>(&mut self, simd: S, trial: Trial) -> Result<Line, Aborted> {
        let Trial { moves, depth, above, below } = trial;
        self.root_depth = depth;
        for &mv in moves {
            self.make(simd, mv)?;
        }
        let (is_ours, left) = (moves.len().is_multiple_of(2), (depth - moves.len() as Depth).max(1));
        let (alpha, beta) = if is_ours { (above, below) } else { (-below, -above) };
        let score = if beta - alpha > 1 {
            self.search::<S, true>(simd, Task::window(alpha, beta, left))?
        } else {
            self.search::<S, false>(simd, Task::test(beta, left, !is_ours))?
        };
        let rest = self.lines[self.ply].iter().filter(|_| alpha < score && score < beta);
        let moves = moves.iter().chain(rest).copied().collect();
        Ok(Line { moves, score: if is_ours { score } else { -score }, depth, longest_ply: self.longest_ply })
    }
}
