//! Forward pruning, of whole nodes and of single moves.

use fearless_simd::Simd;

use super::move_ordering::QuietFilter;
use super::move_picker::MovePicker;
use super::node::{Candidate, Node, SearchArgs};
use super::params;
use super::reduction::{PLY, base_reduction};
use super::worker::{Aborted, Worker};
use crate::eval::Score;
use crate::shogi::Material;

/// A score that ends a node's search, if there is one.
pub(super) type Cutoff = Result<Option<Score>, Aborted>;

impl Worker<'_> {
    /// Tries the cheap ways to cut off a node that is not on the principal variation.
    #[inline(always)]
    pub fn prune_node<S: Simd>(&mut self, simd: S, node: &Node) -> Cutoff {
        let SearchArgs { alpha, beta, depth, excluded, .. } = node.args;
        let Some(eval) = node.eval.filter(|_| excluded.is_none() && !beta.is_decisive()) else {
            return Ok(None);
        };
        // A TT score is a better estimate than the static evaluation where its bound points away from it.
        let entry = node.entry.filter(|entry| entry.bounds(eval.corrected));
        let estimate = entry.map_or(eval.corrected, |entry| entry.score);

        // Razoring: the mover is so far behind that only a capture could help.
        let margin = params::razor_base() + params::razor_by_depth() * depth * depth;
        if !self.is_window_search && estimate < alpha - margin {
            let score = self.quiescence::<S, false>(simd, alpha, beta, 0)?;
            if score <= alpha {
                return Ok(Some(score));
            }
        }

        // Reverse futility pruning: it is so far ahead that the few plies left will not change it.
        let margin = params::reverse_futility_base()
            + (params::reverse_futility_by_depth() + params::reverse_futility_deep() * depth) * depth
            - params::reverse_futility_improving() * i32::from(node.improving);
        let margin = node.stability.scale(margin, params::reverse_futility_unsettled());
        let may_prune = !self.is_window_search && !node.tt_pv && depth <= 10 && !estimate.is_decisive();
        if may_prune && estimate >= beta + margin.max(0) {
            // Fail-soft blend: an unsearched score is trusted only part of the way beyond beta.
            return Ok(Some(estimate.blend(beta, params::reverse_futility_blend())));
        }

        if let Some(score) = self.null_move(simd, node, estimate)? {
            return Ok(Some(score));
        }
        self.probcut(simd, node, eval)
    }

    /// Null move pruning: if passing still fails high, so will a real move. It needs no verification search, because
    /// with pieces to drop, shogi has next to no zugzwang.
    #[inline(always)]
    fn null_move<S: Simd>(&mut self, simd: S, node: &Node, estimate: Score) -> Cutoff {
        let SearchArgs { beta, depth, cut_node, .. } = node.args;
        if !cut_node || depth < 2 || self.stack(-1).mv.is_none() {
            return Ok(None);
        }
        // With few plies left, the search after a pass is too short to see a threat, so the lead must be larger.
        let margin = (params::null_move_margin() * (16 - depth) / 16).max(0);
        let lead = if self.is_window_search {
            0
        } else {
            node.stability.scale(margin, params::null_move_unsettled())
        };
        if estimate < beta + lead {
            return Ok(None);
        }
        let reduction = if self.is_window_search {
            // It reduces little, so as to leave a tree to count, and more the larger the lead is.
            2 + ((estimate - beta) / 340).min(5)
        } else {
            (params::null_move_base() + params::null_move_by_depth() * depth) / 64
                + ((estimate - beta) / params::null_move_lead()).min(3)
        };
        self.make_null();
        let score = -self.scout(simd, -beta + 1, depth - reduction, false)?;
        self.unmake(score);
        self.stack_mut(0).is_threatened = score.is_loss();
        // A mate found after a pass is no mate.
        Ok((score >= beta).then_some(if score.is_decisive() { beta } else { score }))
    }

    /// Futility pruning before generation: the picker is spared the quiet moves that would only be pruned. Returns
    /// the most that any of those could score.
    #[inline(always)]
    pub fn prune_quiets<const PV: bool>(&self, node: &Node, picker: &mut MovePicker) -> Score {
        let SearchArgs { alpha, depth, .. } = node.args;
        if let Some(eval) = node.eval {
            let margin = params::forcing_base() + params::forcing_by_depth() * depth;
            let futility = eval.corrected + node.stability.scale(margin, params::futility_unsettled());
            if !PV && !self.is_window_search && futility <= alpha && !alpha.is_decisive() {
                picker.filter_quiets(QuietFilter::Forcing);
                return futility;
            } else if depth <= params::hanging_drop_depth() {
                picker.filter_quiets(QuietFilter::HangingDropsLast);
            }
        }
        -Score::INFINITE
    }

    /// Late move pruning: whether so many moves have been picked that the quiet ones that are left can be skipped.
    #[inline(always)]
    pub fn is_enough(&self, node: &Node, moves: i32) -> bool {
        let enough = params::late_move_base() + params::late_move_growth() * node.args.depth.pow(2);
        16 * moves * (2 - i32::from(node.improving))
            >= node.stability.scale(enough, params::late_move_unsettled())
            && !self.board().in_check()
    }

    /// Futility, history and SEE pruning, once a move has been found that does not lose outright. For a move that is
    /// pruned, returns the most that it could have scored.
    #[inline(always)]
    pub fn prune_move(&self, node: &Node, candidate: Candidate, alpha: Score) -> Option<Score> {
        let Candidate { mv, number, history, order_gap, captures, checks } = candidate;
        let (board, depth) = (self.board(), node.args.depth);
        let reduced = (depth - 1 - base_reduction(depth, number) / PLY).max(0);
        let affordable = |loss| node.stability.scale(loss, params::see_unsettled());

        let (futility_margin, see_threshold) = if captures || checks {
            let margin = params::capture_futility_base() + params::capture_futility_by_depth() * reduced;
            (
                (!checks && reduced < 7).then_some(margin),
                -affordable(params::noisy_see() * depth) - history / 64,
            )
        } else {
            let merit = history - order_gap * params::prune_order_gap() / 64;
            if merit < -params::history_pruning() * depth {
                return Some(-Score::INFINITE);
            }
            let reduced = (reduced + merit / params::history_by_ply()).max(0);
            let margin = params::futility_base() + params::futility_by_depth() * reduced;
            ((reduced < 10).then_some(margin), -affordable(params::quiet_see() * reduced * reduced))
        };
        if let (Some(eval), Some(margin), false) = (node.eval, futility_margin, self.is_window_search) {
            let margin = node.stability.scale(margin, params::futility_unsettled());
            let at_most = eval.corrected + margin + board.gain(mv).0;
            if at_most <= alpha {
                return Some(Score::estimate(at_most.points()));
            }
        }
        (!board.see_ge(mv, Material(see_threshold))).then_some(-Score::INFINITE)
    }
}
