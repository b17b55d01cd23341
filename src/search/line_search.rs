//! Searching the end of one given line, with the tables that a search of its root has filled.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::node::SearchArgs;
use super::worker::{Aborted, Worker};
use super::{Depth, Line};
use crate::eval::Score;
use crate::shogi::Move;

/// Scores are the root mover's.
#[derive(Clone, Copy, Debug)]
pub struct LineSearch<'a> {
    /// At least one move, legal from the root.
    pub moves: &'a [Move],
    /// Counted from the root.
    pub depth: Depth,
    /// A score outside these is only a bound. The nearer they are, the cheaper the search.
    pub above: Score,
    pub below: Score,
}

impl Worker<'_> {
    #[simd]
    pub fn search_line<S: Simd>(&mut self, simd: S, wanted: LineSearch) -> Result<Line, Aborted> {
        let LineSearch { moves, depth, above, below } = wanted;
        self.root_depth = depth;
        for &mv in moves {
            self.make(simd, mv)?;
        }
        let (is_ours, left) = (moves.len().is_multiple_of(2), (depth - moves.len() as Depth).max(1));
        let (alpha, beta) = if is_ours { (above, below) } else { (-below, -above) };
        let score = if beta - alpha > 1 {
            self.search::<S, true>(simd, SearchArgs::window(alpha, beta, left))?
        } else {
            self.scout(simd, beta, left, !is_ours)?
        };
        let rest = self.pv[self.ply].iter().filter(|_| alpha < score && score < beta);
        let moves = moves.iter().chain(rest).copied().collect();
        Ok(Line { moves, score: if is_ours { score } else { -score }, depth, sel_depth: self.sel_depth })
    }
}
