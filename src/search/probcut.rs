//! `ProbCut`: letting a shallow search stand for a deep one.

use fearless_simd::Simd;

use super::margins::{Margins, Spread};
use super::methods::Cutter;
use super::node::{Node, Task};
use super::params;
use super::picker::Picker;
use super::pruning::Verdict;
use super::table::{Bound, Entry};
use super::worker::{Standing, Worker};
use crate::eval::Score;
use crate::mate::mate_in_three;
use crate::shogi::Material;

impl Worker<'_> {
    #[inline(always)]
    pub fn probcut<S: Simd>(&mut self, simd: S, node: &Node, standing: Standing) -> Verdict {
        match &self.methods.cutter {
            Cutter::Captures => self.cut_by_capture(simd, node, standing),
            Cutter::Fitted(margins, spread) if node.task.depth >= Margins::FIRST_DEPTH => {
                self.cut_by_forecast(simd, node, standing, (margins, *spread))
            }
            Cutter::Fitted(..) | Cutter::Off => Ok(None),
        }
    }

    /// Cuts on the side of the window that the static score is on, if a shallow search clears it by the margin.
    #[inline(never)]
    fn cut_by_forecast<S: Simd>(
        &mut self,
        simd: S,
        node: &Node,
        standing: Standing,
        (margins, spread): (&Margins, Spread),
    ) -> Verdict {
        let Task { alpha, beta, depth, cut, .. } = node.task;
        let Some(forecast) = margins.at(depth) else { return Ok(None) };
        let board = self.position.board();
        let signs = spread.signs(board, || self.evaluator.judge(board).1);
        let margin = forecast.deviation(spread, &signs) * f64::from(params::probcut_sixteenths()) / 16.0;
        let is_high = standing.corrected >= beta;
        let bar =
            if is_high { forecast.shallow_for(beta, margin) } else { forecast.shallow_for(alpha, -margin) };
        let is_beyond = |score: Score| (score >= bar) == is_high;
        let shallow = depth - Margins::GAP;
        // Where the static score is not well on the way to the bar, the shallow search seldom gets there.
        let edge = if is_high { beta } else { alpha };
        if (standing.corrected - edge).abs() * 16 < (bar - edge).abs() * params::probcut_head_start() {
            return Ok(None);
        }
        if node
            .entry
            .is_some_and(|entry| entry.depth >= shallow && entry.settles(bar) && !is_beyond(entry.score))
        {
            return Ok(None);
        }
        if !is_beyond(self.search::<S, false>(simd, Task::test(bar, shallow, cut))?) {
            return Ok(None);
        }
        // A side that is far behind may have given its pieces for a mate, which the shallow search has pruned.
        let has_mate = || mate_in_three(self.board()).is_some();
        Ok(Some(if is_high {
            beta
        } else if has_mate() {
            Score::mate_in(self.ply + 3)
        } else {
            alpha
        }))
    }

    /// A capture that clears `beta` by a margin in a shallow search would very likely clear it in a deep one.
    #[inline(always)]
    fn cut_by_capture<S: Simd>(&mut self, simd: S, node: &Node, standing: Standing) -> Verdict {
        let Task { beta, depth, cut, .. } = node.task;
        let bar = beta + params::probcut_margin() - params::probcut_improving() * i32::from(node.improving);
        if depth < 4 || node.entry.is_some_and(|entry| entry.bound != Bound::None && entry.score < bar) {
            return Ok(None);
        }
        let mut picker = Picker::new(node.table_move, None);
        picker.trust_captures();
        picker.skip_quiets(&self.position);
        while let Some(mv) = self.pick(simd, &mut picker) {
            if !self.board().exchange_wins(mv, Material(bar - standing.corrected)) {
                continue;
            }
            self.make(simd, mv)?;
            let mut score = -self.quiesce::<S, false>(simd, -bar, -bar + 1, 0)?;
            if score >= bar && depth > 4 {
                score = -self.search::<S, false>(simd, Task::test(-bar + 1, depth - 4, !cut))?;
            }
            self.unmake();
            if score >= bar {
                let (static_score, was_pv) = (standing.raw, node.was_pv);
                let entry = Entry {
                    mv: Some(mv),
                    score,
                    bound: Bound::Lower,
                    depth: depth - 3,
                    static_score,
                    was_pv,
                };
                self.table.store(node.key, self.ply, entry);
                return Ok(Some(if score.is_decisive() { score } else { score - (bar - beta) }));
            }
        }
        Ok(None)
    }
}
