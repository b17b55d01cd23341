//! `ProbCut`: letting a shallow search stand for a deep one.

use fearless_simd::Simd;

use super::methods::ProbCutMethod;
use super::move_picker::MovePicker;
use super::node::{Node, SearchArgs, StaticEval};
use super::params;
use super::probcut_model::{ProbCutModel, SigmaModel};
use super::pruning::Cutoff;
use super::transposition_table::{Bound, TtEntry};
use super::worker::Worker;
use crate::eval::Score;
use crate::mate::mate_in_three;
use crate::shogi::Material;

impl Worker<'_> {
    #[inline(always)]
    pub fn probcut<S: Simd>(&mut self, simd: S, node: &Node, eval: StaticEval) -> Cutoff {
        match &self.methods.probcut {
            ProbCutMethod::Captures => self.probcut_captures(simd, node, eval),
            ProbCutMethod::Fitted(margins, sigma_model) if node.args.depth >= ProbCutModel::FIRST_DEPTH => {
                self.probcut_fitted(simd, node, eval, (margins, *sigma_model))
            }
            ProbCutMethod::Fitted(..) | ProbCutMethod::Off => Ok(None),
        }
    }

    /// Cuts on the side of the window that the static score is on, if a shallow search clears it by the margin.
    #[inline(never)]
    fn probcut_fitted<S: Simd>(
        &mut self,
        simd: S,
        node: &Node,
        eval: StaticEval,
        (margins, sigma_model): (&ProbCutModel, SigmaModel),
    ) -> Cutoff {
        let SearchArgs { alpha, beta, depth, cut_node, .. } = node.args;
        let Some(regression) = margins.at(depth) else { return Ok(None) };
        let board = self.position.board();
        let regressors = sigma_model.regressors(board, || self.evaluator.evaluate(board).1);
        let margin =
            regression.deviation(sigma_model, &regressors) * f64::from(params::probcut_sixteenths()) / 16.0;
        let is_high = eval.corrected >= beta;
        let bar = if is_high {
            regression.shallow_for(beta, margin)
        } else {
            regression.shallow_for(alpha, -margin)
        };
        let is_beyond = |score: Score| (score >= bar) == is_high;
        let shallow = depth - ProbCutModel::GAP;
        // Where the static score is not well on the way to the bar, the shallow search seldom gets there.
        let edge = if is_high { beta } else { alpha };
        if (eval.corrected - edge).abs() * 16 < (bar - edge).abs() * params::probcut_head_start() {
            return Ok(None);
        }
        if node
            .entry
            .is_some_and(|entry| entry.depth >= shallow && entry.settles(bar) && !is_beyond(entry.score))
        {
            return Ok(None);
        }
        if !is_beyond(self.search::<S, false>(simd, SearchArgs::null_window(bar, shallow, cut_node))?) {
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
        let bar = beta + params::probcut_margin() - params::probcut_improving() * i32::from(node.improving);
        if depth < 4 || node.entry.is_some_and(|entry| entry.bound != Bound::None && entry.score < bar) {
            return Ok(None);
        }
        let mut picker = MovePicker::new(node.tt_move, None);
        picker.skip_see();
        picker.skip_quiets(&self.position);
        while let Some(mv) = self.pick(simd, &mut picker) {
            if !self.board().see_ge(mv, Material(bar - eval.corrected)) {
                continue;
            }
            self.make(simd, mv)?;
            let mut score = -self.quiescence::<S, false>(simd, -bar, -bar + 1, 0)?;
            if score >= bar && depth > 4 {
                score = -self
                    .search::<S, false>(simd, SearchArgs::null_window(-bar + 1, depth - 4, !cut_node))?;
            }
            self.unmake();
            if score >= bar {
                let (static_eval, tt_pv) = (eval.raw, node.tt_pv);
                let entry = TtEntry {
                    mv: Some(mv),
                    score,
                    bound: Bound::Lower,
                    depth: depth - 3,
                    static_eval,
                    tt_pv,
                };
                self.tt.store(node.key, self.ply, entry);
                return Ok(Some(if score.is_decisive() { score } else { score - (bar - beta) }));
            }
        }
        Ok(None)
    }
}
