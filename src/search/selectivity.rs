//! Searching some moves less deeply than their siblings, and some more.

use fearless_simd::Simd;

use super::leaves::LeafCounter;
use super::node::{Candidate, Node, Task};
use super::worker::{Aborted, Worker};
use super::{Depth, params};
use crate::eval::Score;
use crate::shogi::Move;

/// One ply of reduction.
pub(super) const PLY: i32 = 1024;

/// 64 ln n, by summing 1/x at midpoints, since constants cannot call `ln`.
static LOGARITHMS: [i16; 256] = {
    let (mut table, mut sum, mut n) = ([0; 256], 0.0, 2);
    while n < table.len() {
        sum += 64.0 / (n as f64 - 0.5);
        table[n] = sum as i16;
        n += 1;
    }
    table
};

/// The reduction of a node's `number`-th move, before anything is known of it.
#[inline(always)]
pub(super) fn base_reduction(depth: Depth, number: i32) -> i32 {
    let logarithm = |n: i32| i32::from(LOGARITHMS[(n as usize).min(255)]);
    params::reduction_base() + logarithm(depth) * logarithm(number) * params::reduction_growth() / (64 * 64)
}

/// What searching a node without its table move has shown.
pub(super) enum Singularity {
    Extend(Depth),
    /// Another move fails high too, so the node will.
    ManyCuts(Score),
}

impl<L: LeafCounter> Worker<'_, L> {
    /// Late move reduction, in 1024ths of a ply.
    #[inline(always)]
    pub fn reduction<const PV: bool>(&self, node: &Node, candidate: Candidate) -> i32 {
        let (board, mv) = (self.board(), candidate.mv);
        let drops_by_king =
            mv.is_drop() && board.king(!board.side_to_move()).is_some_and(|king| king.distance(mv.to()) <= 2);
        let table_move_captures = node.table_move.is_some_and(|best| board.is_capture(best));
        let when = |condition: bool, amount: i32| i32::from(condition) * amount;
        base_reduction(node.task.depth, candidate.number)
            + when(node.task.cut, params::reduction_cut_node())
            + when(!node.improving, params::reduction_not_improving())
            + when(table_move_captures && !candidate.captures, params::reduction_table_capture())
            + when(self.frame(1).cutoffs > 2, params::reduction_many_cutoffs())
            - when(node.was_pv, params::reduction_pv())
            - when(PV, params::reduction_pv() / 2)
            - when(candidate.captures, params::reduction_capture())
            - when(candidate.checks, params::reduction_check())
            - when(drops_by_king, params::reduction_drop_by_king())
            - candidate.history * params::reduction_history() / 1024
    }

    /// Checks are not extended at all, and other lines only this far: with drops, forcing moves need never run out.
    #[inline(always)]
    pub fn may_extend(&self) -> bool {
        (self.ply as Depth) < 2 * self.root_depth && !self.measuring
    }

    /// Extends the table's move if every other falls well short of it, and reduces it if not.
    #[inline(always)]
    pub fn singularity<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        node: &Node,
        mv: Move,
    ) -> Result<Singularity, Aborted> {
        let Task { beta, depth, cut, excluded, .. } = node.task;
        let worth_asking = Some(mv) == node.table_move
            && depth >= params::singular_depth()
            && excluded.is_none()
            && self.may_extend();
        let Some(entry) = node.entry.filter(|entry| {
            worth_asking && entry.is_at_least() && entry.depth >= depth - 3 && !entry.score.is_decisive()
        }) else {
            return Ok(Singularity::Extend(0));
        };
        let bar = entry.score - params::singular_margin() * depth / 16;
        let others = self
            .search::<S, false>(simd, Task { excluded: Some(mv), ..Task::test(bar, (depth - 1) / 2, cut) })?;
        Ok(if others < bar {
            Singularity::Extend(1 + Depth::from(!PV && others < bar - params::double_extension_margin()))
        } else if !PV && others >= beta && !others.is_decisive() {
            Singularity::ManyCuts(others)
        } else {
            Singularity::Extend(if entry.score >= beta || cut { -2 } else { 0 })
        })
    }
}
