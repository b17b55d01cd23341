//! What the search evaluates with: the gated network, or a linear model in its place.

use std::path::Path;
use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};

use super::accumulator::Accumulators;
use super::linear::Linear;
use super::{Network, Score, Stability, Weights};
use crate::platform::{Loaded, ModelFile, SerdeModel, read_model};
use crate::shogi::Board;

/// Weights of either kind, which threads share.
#[derive(Clone)]
pub enum Model {
    Gated(Arc<Network>),
    Linear(Arc<Linear>),
}

impl Model {
    pub fn embedded() -> Self {
        Self::Gated(Network::embedded())
    }

    pub fn gated(weights: &Weights) -> Self {
        Self::Gated(Arc::new(Network::new(weights)))
    }

    /// Tells the kind by the contents.
    pub fn load(path: &Path) -> anyhow::Result<Loaded<Self>> {
        let bytes = read_model(path)?;
        let model = if Linear::FORMAT.magic.is_some_and(|magic| bytes.starts_with(magic)) {
            Self::Linear(Arc::new(Linear::from_bytes(&bytes)?.model))
        } else {
            Self::gated(&Weights::from_bytes(&bytes)?.model)
        };
        Ok(Loaded { model, is_stale: false })
    }
}

/// One thread's evaluator.
pub struct Evaluator(Kind);

enum Kind {
    Gated(Accumulators),
    Linear(Arc<Linear>),
}

impl Evaluator {
    pub fn new(model: &Model) -> Self {
        Self(match model.clone() {
            Model::Gated(network) => Kind::Gated(Accumulators::new(network)),
            Model::Linear(linear) => Kind::Linear(linear),
        })
    }

    /// Notes that a move has been made.
    #[inline(always)]
    pub fn descend(&mut self) {
        if let Kind::Gated(sums) = &mut self.0 {
            sums.descend();
        }
    }

    /// Notes that the move has been taken back.
    #[inline(always)]
    pub fn ascend(&mut self) {
        if let Kind::Gated(sums) = &mut self.0 {
            sums.ascend();
        }
    }

    /// Notes that every move has been taken back.
    pub fn return_to_root(&mut self) {
        if let Kind::Gated(sums) = &mut self.0 {
            sums.return_to_root();
        }
    }

    /// The mover's static score.
    #[inline(always)]
    pub fn score<S: Simd>(&mut self, simd: S, board: &Board) -> Score {
        match &mut self.0 {
            Kind::Gated(sums) => sums.score(simd, board),
            Kind::Linear(linear) => linear.score(board),
        }
    }

    /// The mover's static score and its stability, for callers that are not hot.
    pub fn judge(&mut self, board: &Board) -> (Score, Stability) {
        match &mut self.0 {
            Kind::Gated(sums) => dispatch!(Level::new(), simd => sums.judge(simd, board)),
            Kind::Linear(linear) => (linear.score(board), Stability::USUAL),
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
        for model in [Model::embedded(), Model::Linear(Arc::new(Linear::new(weights)))] {
            let mut evaluator = Evaluator::new(&model);
            for board in random_boards(10, 4) {
                assert_eq!(evaluator.judge(&board), evaluator.judge(&board.flipped()), "{board}");
            }
        }
    }
}
