//! What the search evaluates with: the gated network, or a linear model in its place.

use std::path::Path;
use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};

use super::accumulator::Accumulators;
use super::bonus::{HiddenUnits, Steering};
use super::linear::Linear;
use super::{Evaluation, Network, Score, Stability, StabilityLevel, Weights};
use crate::platform::{Loaded, ModelFile, SerdeModel, read_model};
use crate::shogi::Board;

/// Weights of either kind, which threads share.
#[derive(Clone)]
pub enum EvalModel {
    Gated(Arc<Network>),
    Linear(Arc<Linear>),
}

impl EvalModel {
    pub fn embedded() -> Self {
        Self::Gated(Network::embedded())
    }

    pub fn gated(weights: &Weights) -> Self {
        Self::Gated(Arc::new(Network::new(weights)))
    }

    /// Loads either kind of model, telling them apart by the magic word.
    pub fn load(path: &Path) -> anyhow::Result<Loaded<Self>> {
        let bytes = read_model(path)?;
        let model = if Linear::FORMAT.magic.is_some_and(|magic| bytes.starts_with(&magic)) {
            Self::Linear(Arc::new(Linear::from_bytes(&bytes)?.model))
        } else {
            Self::gated(&Weights::from_bytes(&bytes)?.model)
        };
        Ok(Loaded { model, is_stale: false })
    }
}

/// One thread's evaluator.
pub struct Evaluator(EvaluatorKind);

enum EvaluatorKind {
    Gated(Accumulators),
    Linear(Arc<Linear>),
}

impl Evaluator {
    pub fn new(model: &EvalModel) -> Self {
        Self(match model.clone() {
            EvalModel::Gated(network) => EvaluatorKind::Gated(Accumulators::new(network)),
            EvalModel::Linear(linear) => EvaluatorKind::Linear(linear),
        })
    }

    /// Notes that a move has been made.
    #[inline(always)]
    pub fn push(&mut self) {
        if let EvaluatorKind::Gated(accumulators) = &mut self.0 {
            accumulators.push();
        }
    }

    /// Notes that the move has been taken back.
    #[inline(always)]
    pub fn pop(&mut self) {
        if let EvaluatorKind::Gated(accumulators) = &mut self.0 {
            accumulators.pop();
        }
    }

    /// Notes that every move has been taken back.
    pub fn reset(&mut self) {
        if let EvaluatorKind::Gated(accumulators) = &mut self.0 {
            accumulators.reset();
        }
    }

    /// From now on, adds this much of the practical bonus to each [`Self::evaluation`].
    pub fn steer(&mut self, steering: Option<&Steering>) {
        if let EvaluatorKind::Gated(accumulators) = &mut self.0 {
            accumulators.steer(steering);
        }
    }

    /// What the practical bonus is worked out from, the mover's first. None for other weights than the embedded ones.
    pub fn activations(&mut self, board: &Board) -> Option<[HiddenUnits; 2]> {
        let EvaluatorKind::Gated(accumulators) = &mut self.0 else { return None };
        dispatch!(Level::new(), simd => accumulators.activations(simd, board))
    }

    /// Does the incremental part of evaluating `board` now, which would otherwise wait until its score is asked for.
    #[inline(always)]
    pub fn update<S: Simd>(&mut self, simd: S, board: &Board) {
        if let EvaluatorKind::Gated(accumulators) = &mut self.0 {
            accumulators.update(simd, board);
        }
    }

    /// The mover's static evaluation.
    #[inline(always)]
    pub fn evaluation<S: Simd>(&mut self, simd: S, board: &Board) -> Evaluation {
        match &mut self.0 {
            EvaluatorKind::Gated(accumulators) => accumulators.evaluation(simd, board),
            EvaluatorKind::Linear(linear) => Evaluation::new(linear.score(board), StabilityLevel::USUAL),
        }
    }

    /// The mover's static evaluation and its stability, for callers that are not hot.
    pub fn score_and_stability(&mut self, board: &Board) -> (Score, Stability) {
        match &mut self.0 {
            EvaluatorKind::Gated(accumulators) => {
                dispatch!(Level::new(), simd => accumulators.score_and_stability(simd, board))
            }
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
