//! What the training loop needs from its data, which is scored positions, games or both.

use anyhow::Result;
use serde::Serialize;

use super::batch::Batch;
use super::model::FloatRow;
use super::plan::TrainingPlan;
use crate::eval::Weights;

/// A sum of squared errors in win rate, and how many.
#[derive(Clone, Copy, Default)]
pub struct Loss(pub f64, pub usize);

/// Gives the current weights. Quantising them takes time, so it is done only for data that needs them.
pub type LazyWeights<'a> = &'a dyn Fn() -> Weights;

/// Data to learn from. It is loaded a chunk at a time, a chunk being as many items as are shuffled together.
pub trait TrainingData: Sync {
    type Item: Sync;
    /// How weights do on what was held out.
    type Figures: Serialize + std::fmt::Display;

    /// Whether there are no scored positions, so that the data can only refine weights that are already good.
    const IS_GAMES_ALONE: bool = false;

    /// The items in an epoch, and the chunks that they come in.
    fn extent(&self, plan: &TrainingPlan) -> (u64, u64);

    /// The sizes by which a checkpoint recognises its data.
    fn sizes(&self) -> Vec<u64>;

    /// A chunk's items, shuffled. Chunks are counted over all epochs.
    fn items(&self, plan: &TrainingPlan, chunk: u64, weights: LazyWeights) -> Result<Vec<Self::Item>>;

    /// Fills an empty batch, and sets its gradient.
    fn learn(
        &self,
        batch: &mut Batch,
        items: &[Self::Item],
        plan: &TrainingPlan,
        weights: &[FloatRow],
    ) -> Result<Loss>;

    fn report(&self, plan: &TrainingPlan, weights: &Weights) -> Result<Self::Figures>;
}
