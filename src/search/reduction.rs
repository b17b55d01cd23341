//! Late move reduction (LMR), and realization probability in its place. Amounts are in 1024ths of a ply.

use super::methods::ReductionMethod;
use super::node::{Candidate, Node};
use super::worker::Worker;
use super::{Depth, params};
use crate::policy::{MoveCosts, PositionFeatures};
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

#[inline(always)]
fn when(condition: bool, amount: i32) -> i32 {
    i32::from(condition) * amount
}

impl Worker<'_> {
    /// The plies to take off a move that is about to be searched. A very promising move gains one instead.
    #[inline(always)]
    pub fn reduction<const PV: bool>(&mut self, node: &Node, candidate: Candidate) -> Depth {
        let is_exempt = candidate.number == 1 || node.args.depth < 2;
        if let ReductionMethod::Realization(costs) = &self.methods.reduction {
            if node.args.depth >= params::realization_depth() {
                return self.realization::<PV>(costs, node, candidate.mv, is_exempt);
            }
            (self.stack_mut(0).category, self.stack_mut(0).owed) = (None, 0);
        }
        if is_exempt {
            return 0;
        }
        let amount = self.node_reduction::<PV>(node) + self.move_reduction(node, candidate);
        (amount / PLY).max(-Depth::from(self.may_extend()))
    }

    /// The depth at which to search the move just made. Hindsight is told the plies that it has really lost.
    #[inline(always)]
    pub fn reduce(&mut self, depth: Depth, reduction: Depth) -> Depth {
        let reduced = (depth - reduction).max(1);
        self.stack_mut(-1).reduction = depth - reduced;
        reduced
    }

    /// Hindsight: the plies to add to a node that a reduced move has led to, given the move's static `gain`.
    #[inline(always)]
    pub fn hindsight(&self, depth: Depth, gain: i32) -> Depth {
        match self.stack(-1).reduction {
            3.. if gain > params::hindsight_gain() && !self.is_window_search => 1,
            1.. if gain < -params::hindsight_loss() && depth >= 2 => -1,
            _ => 0,
        }
    }

    /// Realization probability (実現確率): a move costs depth as minus the logarithm of its probability. What is
    /// left of a ply is carried down the line, so depth is spent in fractions though nodes count it in plies.
    #[inline(never)]
    fn realization<const PV: bool>(
        &mut self,
        costs: &MoveCosts,
        node: &Node,
        mv: Move,
        is_exempt: bool,
    ) -> Depth {
        let features = PositionFeatures::of(&self.position);
        let categories = features.categories(&features.of_move(mv));
        let before = self.stack(-2).category.zip(self.stack(-1).category).map(Into::into);
        let cost =
            costs.cost(categories, features.progress, before) * params::realization_by_bit() / MoveCosts::BIT;
        let amount = self.node_reduction::<PV>(node) + params::realization_base() + cost;
        let owed = self.stack(-1).owed + when(!is_exempt, amount.max(0));
        let stack = self.stack_mut(0);
        (stack.category, stack.owed) = (costs.main_category(categories), owed % PLY);
        owed / PLY
    }

    /// The part of a reduction that is the same for all of a node's moves, whatever the method.
    #[inline(always)]
    fn node_reduction<const PV: bool>(&self, node: &Node) -> i32 {
        let has_deep_entry = node.entry.is_some_and(|entry| entry.depth >= node.args.depth);
        let deficit = node.eval.map_or(0, |eval| (node.args.alpha - eval.corrected).clamp(-300, 600));
        when(node.args.cut_node, params::reduction_cut_node())
            + when(node.args.cut_node && node.tt_move.is_none(), params::reduction_no_tt_move())
            + when(!node.improving, params::reduction_not_improving())
            + when(self.stack(1).cutoffs > 2, params::reduction_many_cutoffs())
            + when(self.board().in_check(), params::reduction_evasion())
            + deficit * params::reduction_deficit() / 256
            + node.stability.steps() * params::reduction_unsettled()
            - when(self.stack(0).is_threatened, params::reduction_threatened())
            - when(node.tt_pv, params::reduction_pv())
            - when(node.tt_pv && has_deep_entry, params::reduction_deep_pv())
            - when(PV, params::reduction_pv() / 2)
    }

    /// The part of a late move reduction that depends on the move.
    #[inline(always)]
    fn move_reduction(&self, node: &Node, candidate: Candidate) -> i32 {
        let (board, mv) = (self.board(), candidate.mv);
        let drops_by_king =
            mv.is_drop() && board.king(!board.side_to_move()).is_some_and(|king| king.distance(mv.to()) <= 2);
        let tt_move_captures = node.tt_move.is_some_and(|best| board.is_capture(best));
        base_reduction(node.args.depth, candidate.number)
            + when(tt_move_captures && !candidate.captures, params::reduction_tt_capture())
            + when(mv.is_drop(), params::reduction_drop())
            + candidate.order_gap * params::reduction_order_gap() / 1024
            - when(candidate.captures, params::reduction_capture())
            - when(candidate.checks, params::reduction_check())
            - when(drops_by_king, params::reduction_drop_by_king())
            - candidate.history * params::reduction_history() / 1024
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::with_worker;

    #[test]
    fn hindsight_gives_back_a_ply_only_if_three_were_taken() {
        with_worker("startpos", |worker| {
            for (depth, reduced, given_back) in [(8, 3, 1), (4, 1, 1), (2, 1, 0)] {
                assert_eq!((worker.reduce(depth, 5), worker.hindsight(reduced, 900)), (reduced, given_back));
            }
        });
    }
}
