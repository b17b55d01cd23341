//! What the steps of a search pass to each other.

use super::Depth;
use super::transposition_table::TtEntry;
use crate::eval::{Evaluation, Score, StabilityLevel};
use crate::shogi::{Key, Move};

/// A node's window and depth.
#[derive(Clone, Copy)]
pub(super) struct SearchArgs {
    pub alpha: Score,
    pub beta: Score,
    pub depth: Depth,
    /// Whether the node is expected to fail high.
    pub cut_node: bool,
    /// The move that a singular search leaves out.
    pub excluded: Option<Move>,
}

impl SearchArgs {
    /// Asks only whether the score is at least `threshold`.
    #[inline(always)]
    pub fn null_window(threshold: Score, depth: Depth, cut_node: bool) -> Self {
        Self { alpha: threshold - 1, beta: threshold, depth, cut_node, excluded: None }
    }

    #[inline(always)]
    pub fn window(alpha: Score, beta: Score, depth: Depth) -> Self {
        Self { alpha, beta, depth, cut_node: false, excluded: None }
    }
}

/// A node's static evaluation: the evaluator's, and the same after correction history.
#[derive(Clone, Copy, Default)]
pub(super) struct StaticEval {
    pub raw: Evaluation,
    pub corrected: Score,
}

/// What is known of a node before its moves are searched.
pub(super) struct Node {
    pub args: SearchArgs,
    pub key: Key,
    pub entry: Option<TtEntry>,
    /// It has been checked to be legal.
    pub tt_move: Option<Move>,
    /// Whether the position is, or has been, on a principal variation.
    pub tt_pv: bool,
    /// None in check.
    pub eval: Option<StaticEval>,
    /// Whether the static evaluation is better than on this side's last turn.
    pub improving: bool,
    /// In check, that of the position before.
    pub stability: StabilityLevel,
}

impl Node {
    /// The static evaluation as the transposition table keeps it.
    #[inline(always)]
    pub fn stored_eval(&self) -> Evaluation {
        self.eval.map_or(Evaluation::default(), |eval| eval.raw)
    }
}

/// A move about to be searched.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub mv: Move,
    /// 1 for the first move of its node.
    pub number: i32,
    pub captures: bool,
    pub checks: bool,
    pub history: i32,
    /// How much further than is usual its priority falls short of the best quiet move's.
    pub order_gap: i32,
}
