//! The training loop.

use std::path::Path;

use anyhow::{Result, ensure};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::checkpoint::{self, Progress};
use super::games::ThreeParts;
use super::model::FloatRow;
use super::optimizer::{Optimizer, Shrinkage};
use super::parameters;
use crate::eval::Weights;

/// The steps over which the learning rate climbs to its peak.
const WARM_UP_STEPS: f32 = 50.0;

/// The settings of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub epochs: u32,
    pub batch_size: u32,
    /// At its peak. It falls in a straight line to zero at the end of the run.
    pub learning_rate: f32,
    pub weight_decay: f32,
    /// With scored positions, the share of the target that is the game's result, the rest being the teacher's win
    /// rate. With games, the weight of the result's loss.
    pub result_weight: f32,
    pub seed: u64,
    /// Only for learning from games.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub three_parts: Option<ThreeParts>,
}

/// Something to learn from, a window at a time.
pub trait Course: Sync {
    type Item: Sync;
    /// How weights do on what was held out.
    type Report: Serialize + std::fmt::Display;

    /// The items in an epoch, and the windows that they come in.
    fn extent(&self, plan: &Plan) -> (u64, u64);

    /// What a checkpoint knows its data by.
    fn sizes(&self) -> Vec<u64>;

    /// A window's items, shuffled. Windows are counted over all epochs.
    fn items(&self, plan: &Plan, window: u64, weights: &dyn Fn() -> Weights) -> Result<Vec<Self::Item>>;

    /// Fills an empty batch, and sets its gradient.
    fn learn(
        &self,
        batch: &mut Batch,
        items: &[Self::Item],
        plan: &Plan,
        weights: &[FloatRow],
    ) -> Result<Loss>;

    fn report(&self, plan: &Plan, weights: &Weights) -> Result<Self::Report>;
}

pub struct Trainer<C> {
    data: C,
    progress: Progress,
    optimizer: Optimizer,
    /// One for each thread.
    batches: Vec<Batch>,
}

/// A sum of squared errors in win rate, and how many.
#[derive(Clone, Copy, Default)]
pub struct Loss(pub f64, pub usize);

impl<C: Course> Trainer<C> {
    /// Starts a run from `weights`, or from nothing.
    pub fn start(data: C, plan: Plan, weights: Option<&Weights>) -> Self {
        let random = || parameters::random(&mut ChaCha8Rng::seed_from_u64(plan.seed));
        let optimizer = Optimizer::new(weights.map_or_else(random, parameters::from_weights));
        let progress = Progress { plan, sizes: data.sizes(), windows: 0, records: 0 };
        Self::new(data, progress, optimizer)
    }

    /// Goes on with the run, and the plan, of a checkpoint.
    pub fn resume(data: C, path: &Path) -> Result<Self> {
        let (progress, optimizer) = checkpoint::load(path)?;
        ensure!(
            progress.sizes == data.sizes(),
            "it was made from other training files, of {:?} positions",
            progress.sizes
        );
        Ok(Self::new(data, progress, optimizer))
    }

    fn new(data: C, progress: Progress, optimizer: Optimizer) -> Self {
        let batches = (0..rayon::current_num_threads()).map(|_| Batch::new()).collect();
        Self { data, progress, optimizer, batches }
    }

    pub fn save_checkpoint(&self, path: &Path) -> Result<()> {
        checkpoint::save(path, &self.progress, &self.optimizer)
    }

    pub fn plan(&self) -> &Plan {
        &self.progress.plan
    }

    pub fn epochs_done(&self) -> u32 {
        (self.progress.windows / self.data.extent(self.plan()).1) as u32
    }

    /// The records trained on so far, and in the whole run.
    pub fn records(&self) -> (u64, u64) {
        (self.progress.records, self.data.extent(self.plan()).0 * u64::from(self.plan().epochs))
    }

    pub fn weights(&self) -> Weights {
        parameters::quantise(self.optimizer.weights())
    }

    /// Trains on the next window of the data, and returns its root mean square error in win rate.
    /// `advance` is told the number of records in each batch.
    pub fn train_window(&mut self, mut advance: impl FnMut(u64)) -> Result<f64> {
        let plan = self.plan().clone();
        let mut total = Loss::default();
        let items = self.data.items(&plan, self.progress.windows, &|| self.weights())?;
        for batch in items.chunks(plan.batch_size as usize) {
            let (data, weights, share) =
                (&self.data, self.optimizer.weights(), batch.len().div_ceil(self.batches.len()));
            let threads = batch.len().div_ceil(share);
            let losses = self.batches.par_iter_mut().zip(batch.par_chunks(share)).map(|(batch, records)| {
                batch.samples.clear();
                data.learn(batch, records, &plan, weights)
            });
            let losses: Vec<Loss> = losses.collect::<Result<_>>()?;
            let samples = losses.iter().map(|loss| loss.1).sum();
            total = Loss(total.0 + losses.iter().map(|loss| loss.0).sum::<f64>(), total.1 + samples);
            ensure!(total.0.is_finite(), "training diverged; try a lower learning rate");

            let (done, all) = self.records();
            let warmth = ((self.optimizer.steps + 1) as f32 / WARM_UP_STEPS).min(1.0);
            let rate = plan.learning_rate * warmth * (1.0 - done as f32 / all as f32);
            let sums: Vec<&[FloatRow]> =
                self.batches[..threads].iter().map(|batch| &*batch.gradient).collect();
            let l1 = plan.three_parts.map_or(0.0, |parts| parts.l1);
            self.optimizer.step(&sums, samples, rate, Shrinkage { decay: plan.weight_decay, l1 });
            self.progress.records += batch.len() as u64;
            advance(batch.len() as u64);
        }
        ensure!(total.1 > 0, "the files have no quiet position to learn from");
        self.progress.windows += 1;
        Ok((total.0 / total.1 as f64).sqrt())
    }

    /// Judges the weights as the engine would use them.
    pub fn report(&self) -> Result<C::Report> {
        self.data.report(self.plan(), &self.weights())
    }
}
