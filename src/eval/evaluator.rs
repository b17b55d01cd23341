//! What the search evaluates with: the gated network, or a standard net or a linear model in its place.

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};

use super::accumulator::Accumulators;
use super::bonus::{HiddenUnits, Steering};
use super::linear::Linear;
use super::nnue::NnueAccumulators;
use super::{EvalModel, Evaluation, Score, Stability, StabilityLevel};
use crate::shogi::Board;

/// One thread's evaluator.
pub struct Evaluator(EvaluatorKind);

enum EvaluatorKind {
    Gated(Accumulators),
    Linear(Arc<Linear>),
    /// The embedded network is asked only now and then, so it does not follow the line.
    Standard {
        net: Box<NnueAccumulators>,
        embedded: Accumulators,
    },
}

use EvaluatorKind::{Gated, Standard};

impl Evaluator {
    pub fn new(model: &EvalModel) -> Self {
        Self(match model.clone() {
            EvalModel::Gated(network) => Gated(Accumulators::new(network)),
            EvalModel::Linear(linear) => EvaluatorKind::Linear(linear),
            EvalModel::Standard(net, embedded) => {
                Standard { net: Box::new(NnueAccumulators::new(net)), embedded: Accumulators::new(embedded) }
            }
        })
    }

    /// Notes that a move has been made.
    #[inline(always)]
    pub fn push(&mut self) {
        match &mut self.0 {
            Gated(accumulators) => accumulators.stack.push(),
            Standard { net, .. } => net.stack.push(),
            EvaluatorKind::Linear(_) => {}
        }
    }

    /// Notes that the move has been taken back.
    #[inline(always)]
    pub fn pop(&mut self) {
        match &mut self.0 {
            Gated(accumulators) => accumulators.stack.pop(),
            Standard { net, .. } => net.stack.pop(),
            EvaluatorKind::Linear(_) => {}
        }
    }

    /// Notes that every move has been taken back.
    pub fn reset(&mut self) {
        match &mut self.0 {
            Gated(accumulators) => accumulators.stack.reset(),
            Standard { net, .. } => net.stack.reset(),
            EvaluatorKind::Linear(_) => {}
        }
    }

    fn gated(&mut self) -> Option<&mut Accumulators> {
        match &mut self.0 {
            Gated(accumulators) | Standard { embedded: accumulators, .. } => Some(accumulators),
            EvaluatorKind::Linear(_) => None,
        }
    }

    /// From now on, adds this much of the practical bonus to each [`Self::evaluation`].
    pub fn steer(&mut self, steering: Option<&Steering>) {
        if let Some(accumulators) = self.gated() {
            accumulators.steer(steering);
        }
    }

    /// What the practical bonus is worked out from, the mover's first. None if the embedded network is not at hand.
    pub fn activations(&mut self, board: &Board) -> Option<[HiddenUnits; 2]> {
        let accumulators = self.gated()?;
        dispatch!(Level::new(), simd => accumulators.activations(simd, board))
    }

    /// Does the incremental part of evaluating `board` now, which would otherwise wait until its score is asked for.
    #[inline(always)]
    pub fn update<S: Simd>(&mut self, simd: S, board: &Board) {
        match &mut self.0 {
            Gated(accumulators) => accumulators.update(simd, board),
            Standard { net, .. } => net.update(simd, board),
            EvaluatorKind::Linear(_) => {}
        }
    }

    /// The mover's static evaluation.
    #[inline(always)]
    pub fn evaluation<S: Simd>(&mut self, simd: S, board: &Board) -> Evaluation {
        match &mut self.0 {
            Gated(accumulators) => accumulators.evaluation(simd, board),
            Standard { net, embedded } => {
                let score = net.score(simd, board);
                embedded.steered(simd, board, Evaluation::new(score, StabilityLevel::guess(board, score)))
            }
            EvaluatorKind::Linear(linear) => Evaluation::new(linear.score(board), StabilityLevel::USUAL),
        }
    }

    /// The mover's static evaluation and its stability, for callers that are not hot.
    pub fn score_and_stability(&mut self, board: &Board) -> (Score, Stability) {
        match &mut self.0 {
            Gated(accumulators) => {
                dispatch!(Level::new(), simd => accumulators.score_and_stability(simd, board))
            }
            Standard { net, embedded } => dispatch!(Level::new(), simd => {
                (net.score(simd, board), embedded.score_and_stability(simd, board).1)
            }),
            EvaluatorKind::Linear(linear) => (linear.score(board), Stability::USUAL),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::random_boards;

    #[test]
    fn swapping_the_sides_changes_nothing() {
        let weights = (0..super::super::linear::FEATURES).map(|index| (index * 37 % 101) as f64 - 50.0);
        for model in [EvalModel::embedded(), EvalModel::Linear(Arc::new(Linear::new(weights)))] {
            let mut evaluator = Evaluator::new(&model);
            for board in random_boards(10, 4) {
                assert_eq!(
                    evaluator.score_and_stability(&board),
                    evaluator.score_and_stability(&board.flipped()),
                    "{board}"
                );
            }
        }
    }
}
