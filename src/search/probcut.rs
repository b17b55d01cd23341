//! `ProbCut`: letting a shallow search stand for a deep one.

use fearless_simd::Simd;

use super::methods::ProbCutMethod;
use super::move_picker::MovePicker;
use super::node::{Node, SearchArgs, StaticEval};
use super::probcut_model::{ProbCutModel, SigmaModel};
use super::pruning::Cutoff;
use super::transposition_table::{Bound, TtEntry};
use super::worker::Worker;
use super::{Depth, params};
use crate::eval::Score;
use crate::mate::mate_in_three;
use crate::shogi::Material;

impl Worker<'_> {
    #[inline(always)]
    pub fn probcut<S: Simd>(&mut self, simd: S, node: &Node, eval: StaticEval) -> Cutoff {
        match &self.methods.probcut {
            ProbCutMethod::Captures => self.probcut_captures(simd, node, eval),
            ProbCutMethod::Fitted(model, sigma_model) if node.args.depth >= ProbCutModel::FIRST_DEPTH => {
                self.probcut_fitted(simd, node, eval, (model, *sigma_model))
            }
            ProbCutMethod::Fitted(..) | ProbCutMethod::Off => Ok(None),
        }
    }

    /// A somewhat shallower search that the TT remembers stands for one of `depth`, if it cleared beta by a margin.
    #[inline(always)]
    pub fn tt_probcut(&self, node: &Node, depth: Depth) -> Option<Score> {
        let SearchArgs { beta, excluded, .. } = node.args;
        let (entry, threshold) = (node.entry?, beta + params::tt_probcut_margin());
        let clears = entry.is_lower_bound() && entry.score >= threshold && entry.depth >= depth - 4;
        let is_on = matches!(self.methods.probcut, ProbCutMethod::Captures) && !self.is_window_search;
        let applies = is_on && excluded.is_none() && !beta.is_decisive();
        (clears && applies && !entry.score.is_decisive()).then_some(threshold)
    }

    /// Cuts on the side of the window that the static evaluation is on, if a shallow search clears it by the margin.
    #[inline(never)]
    fn probcut_fitted<S: Simd>(
        &mut self,
        simd: S,
        node: &Node,
        eval: StaticEval,
        (model, sigma_model): (&ProbCutModel, SigmaModel),
    ) -> Cutoff {
        let SearchArgs { alpha, beta, depth, cut_node, .. } = node.args;
        let Some(regression) = model.at(depth) else { return Ok(None) };
        let board = self.position.board();
        let regressors = sigma_model.regressors(board, || self.evaluator.score_and_stability(board).1);
        let margin =
            regression.deviation(sigma_model, &regressors) * f64::from(params::probcut_sixteenths()) / 16.0;
        let is_high = eval.corrected >= beta;
        let (edge, margin) = if is_high { (beta, margin) } else { (alpha, -margin) };
        let threshold = regression.shallow_for(edge, margin);
        let is_beyond = |score: Score| (score >= threshold) == is_high;
        let shallow = depth - ProbCutModel::GAP;
        // Where the static evaluation is not well on the way to the threshold, the shallow search seldom gets there.
        if (eval.corrected - edge).abs() * 16 < (threshold - edge).abs() * params::probcut_head_start() {
            return Ok(None);
        }
        let known = node.entry.filter(|entry| entry.depth >= shallow && entry.bounds(threshold));
        if known.is_some_and(|entry| !is_beyond(entry.score))
            || !is_beyond(self.scout(simd, threshold, shallow, cut_node)?)
        {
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
    fn probcut_captures<S: Simd>(&mut self, simd: S, node: &Node, eval: StaticEval) -> Cutoff {
        let SearchArgs { beta, depth, cut_node, .. } = node.args;
        let margin = params::probcut_margin() - params::probcut_improving() * i32::from(node.improving);
        let threshold = beta + node.stability.scale(margin, params::probcut_unsettled());
        if depth < 4 || node.entry.is_some_and(|entry| entry.bound != Bound::None && entry.score < threshold)
        {
            return Ok(None);
        }
        let mut picker = MovePicker::new(node.tt_move, None);
        picker.skip_see();
        picker.skip_quiets();
        while let Some(mv) = self.pick(simd, &mut picker) {
            if !self.board().see_ge(mv, Material(threshold - eval.corrected)) {
                continue;
            }
            self.make(simd, mv)?;
            let mut score = -self.quiescence::<S, false>(simd, -threshold, -threshold + 1, 0)?;
            if score >= threshold && depth > 4 {
                score = -self.scout(simd, -threshold + 1, depth - 4, !cut_node)?;
            }
            self.unmake(score);
            if score >= threshold {
                let (bound, static_eval, tt_pv) = (Bound::Lower, eval.raw, node.tt_pv);
                let entry = TtEntry { mv: Some(mv), score, bound, depth: depth - 3, static_eval, tt_pv };
                self.tt.store(node.key, self.ply, entry);
                return Ok(Some(if score.is_decisive() { score } else { score - (threshold - beta) }));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::testing::with_worker;
    use super::super::{Methods, ProbCut, Reduction};
    use super::*;
    use crate::eval::Evaluation;

    #[test]
    fn only_the_default_method_cuts_by_a_shallower_entry() {
        let unsearched = TtEntry::unsearched(Evaluation::default(), false);
        let entry = TtEntry { score: Score::estimate(2000), bound: Bound::Lower, depth: 4, ..unsearched };
        let args = SearchArgs::null_window(Score::estimate(0), 6, true);
        for probcut in ProbCut::ALL {
            with_worker("startpos", |worker| {
                worker.methods = Box::leak(Box::new(Methods::embedded((probcut, Reduction::Lmr))));
                let key = worker.board().key();
                let node = dispatch!(Level::new(), simd => worker.prepare_node::<_, false>(simd, args, key, Some(entry)));
                let cut = worker.tt_probcut(&node.unwrap(), args.depth);
                assert_eq!(cut.is_some(), probcut == ProbCut::Captures, "{probcut:?}");
            });
        }
    }
}
