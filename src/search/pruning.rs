//! Giving up on whole nodes, and on single moves, without a full search.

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
    /// Tries the cheap ways to settle a node that is off the principal variation.
    #[inline(always)]
    pub fn prune_node<S: Simd>(&mut self, simd: S, node: &Node) -> Cutoff {
        let SearchArgs { alpha, beta, depth, excluded, .. } = node.args;
        let Some(eval) = node.eval.filter(|_| excluded.is_none() && !beta.is_decisive()) else {
            return Ok(None);
        };
        let estimate = node
            .entry
            .filter(|entry| entry.settles(eval.corrected))
            .map_or(eval.corrected, |entry| entry.score);

        // Razoring: so far behind that only a capture could help.
        if !self.is_window_search
            && estimate < alpha - params::razor_base() - params::razor_by_depth() * depth * depth
        {
            let score = self.quiescence::<S, false>(simd, alpha, beta, 0)?;
            if score <= alpha {
                return Ok(Some(score));
            }
        }

        // Reverse futility: so far ahead that the few plies left will not change it.
        let margin = params::reverse_futility_base() + params::reverse_futility_by_depth() * depth
            - params::reverse_futility_improving() * i32::from(node.improving);
        if !self.is_window_search
            && !node.tt_pv
            && depth <= 10
            && !estimate.is_decisive()
            && estimate >= beta + margin.max(0)
        {
            return Ok(Some(estimate.blend(beta, params::reverse_futility_blend())));
        }

        if estimate >= beta
            && let Some(score) = self.null_move(simd, node, estimate)?
        {
            return Ok(Some(score));
        }
        self.probcut(simd, node, eval)
    }

    /// If passing still holds, so will a real move: with pieces to drop, shogi has next to no zugzwang.
    #[inline(always)]
    fn null_move<S: Simd>(&mut self, simd: S, node: &Node, estimate: Score) -> Cutoff {
        let SearchArgs { beta, depth, cut_node, .. } = node.args;
        if !cut_node || depth < 2 || self.stack(-1).mv.is_none() {
            return Ok(None);
        }
        let reduction = if self.is_window_search {
            // Shallow enough to leave a tree, and shallower the nearer the other side is to getting back.
            2 + ((estimate - beta) / 340).min(5)
        } else {
            (params::null_move_base() + params::null_move_by_depth() * depth) / 64
                + ((estimate - beta) / params::null_move_lead()).min(3)
        };
        self.make_null();
        let score =
            -self.search::<S, false>(simd, SearchArgs::null_window(-beta + 1, depth - reduction, false))?;
        self.unmake();
        // A mate found after a pass is no mate.
        Ok((score >= beta).then_some(if score.is_decisive() { beta } else { score }))
    }

    /// Spares the picker the quiet moves that would only be pruned. Returns the most that any move which it will
    /// not hand out could score.
    #[inline(always)]
    pub fn prune_quiets<const PV: bool>(&self, node: &Node, picker: &mut MovePicker) -> Score {
        let SearchArgs { alpha, depth, .. } = node.args;
        if let Some(eval) = node.eval {
            let hope = eval.corrected + params::forcing_base() + params::forcing_by_depth() * depth;
            if !PV && !self.is_window_search && hope <= alpha && !alpha.is_decisive() {
                picker.filter_quiets(QuietFilter::Forcing);
                return hope;
            } else if depth <= params::hanging_drop_depth() {
                picker.filter_quiets(QuietFilter::HangingDropsLast);
            }
        }
        -Score::INFINITE
    }

    /// Whether to skip a move, once another has been found that does not lose outright.
    #[inline(always)]
    pub fn prune_move(
        &self,
        node: &Node,
        candidate: Candidate,
        alpha: Score,
        picker: &mut MovePicker,
    ) -> bool {
        let (board, depth, Candidate { mv, number, history, .. }) =
            (self.board(), node.args.depth, candidate);
        let enough = params::late_move_base() + params::late_move_growth() * depth * depth;
        if 16 * number * (2 - i32::from(node.improving)) >= enough && !board.in_check() {
            picker.skip_quiets(&self.position);
        }
        let reduced = (depth - 1 - base_reduction(depth, number) / PLY).max(0);
        let falls_short = |gain: i32| {
            !self.is_window_search && node.eval.is_some_and(|eval| eval.corrected + gain <= alpha)
        };

        if candidate.captures || candidate.checks {
            let hope = params::capture_futility_base()
                + params::capture_futility_by_depth() * reduced
                + board.gain(mv).0;
            return (!candidate.checks && reduced < 7 && falls_short(hope))
                || !board.see_ge(mv, Material(-params::noisy_see() * depth - history / 64));
        }
        let promise = history - candidate.order_gap * params::prune_order_gap() / 64;
        let reduced = (reduced + promise / params::history_by_ply()).max(0);
        promise < -params::history_pruning() * depth
            || (reduced < 10
                && falls_short(
                    params::futility_base() + params::futility_by_depth() * reduced + board.gain(mv).0,
                ))
            || !board.see_ge(mv, Material(-params::quiet_see() * reduced * reduced))
    }
}
