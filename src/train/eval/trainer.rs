//! The training loop.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::checkpoint::{self, Progress};
use super::data::{Dataset, Record};
use super::model::{FloatRow, WIDEST_GAP};
use super::optimizer::Optimizer;
use super::parameters;
use super::sample::{Sample, is_quiet};
use crate::eval::{Evaluator, Network, Score, Weights};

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
    /// The share of the target that is the game's result, the rest being the teacher's win rate.
    pub result_weight: f32,
    pub seed: u64,
}

/// How the quantised weights do on the held-out positions. Errors are root mean squares.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Report {
    pub positions: usize,
    /// In win rate, against the training target.
    pub held_out_error: f64,
    /// In win rate, against the teacher's score alone.
    pub teacher_error: f64,
    /// The gap to the teacher's score in units of the predicted stability: 1 if that is right on average.
    pub stability_ratio: f64,
}

pub struct Trainer {
    data: Dataset,
    progress: Progress,
    optimizer: Optimizer,
    /// One for each thread.
    batches: Vec<Batch>,
}

/// A sum of squared errors, and how many.
#[derive(Clone, Copy, Default)]
struct Loss(f64, usize);

impl Trainer {
    /// Starts a run from `weights`, or from nothing.
    pub fn start(data: Dataset, plan: Plan, weights: Option<&Weights>) -> Self {
        let random = || parameters::random(&mut ChaCha8Rng::seed_from_u64(plan.seed));
        let optimizer = Optimizer::new(weights.map_or_else(random, parameters::from_weights));
        let progress = Progress { plan, sizes: data.sizes(), windows: 0, records: 0 };
        Self::new(data, progress, optimizer)
    }

    /// Goes on with the run, and the plan, of a checkpoint.
    pub fn resume(data: Dataset, path: &Path) -> Result<Self> {
        let (progress, optimizer) = checkpoint::load(path)?;
        ensure!(
            progress.sizes == data.sizes(),
            "it was made from other training files, of {:?} positions",
            progress.sizes
        );
        Ok(Self::new(data, progress, optimizer))
    }

    fn new(data: Dataset, progress: Progress, optimizer: Optimizer) -> Self {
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
        (self.progress.windows / self.data.windows_per_epoch()) as u32
    }

    /// The records trained on so far, and in the whole run.
    pub fn records(&self) -> (u64, u64) {
        (self.progress.records, self.data.len() * u64::from(self.plan().epochs))
    }

    pub fn weights(&self) -> Weights {
        parameters::quantise(self.optimizer.weights())
    }

    /// Trains on the next window of the data, and returns its root mean square error in win rate.
    /// `advance` is told the number of records in each batch.
    pub fn train_window(&mut self, mut advance: impl FnMut(u64)) -> Result<f64> {
        let plan = self.plan().clone();
        let mut total = Loss::default();
        for batch in self.data.window(plan.seed, self.progress.windows)?.chunks(plan.batch_size as usize) {
            let (data, weights, share) =
                (&self.data, self.optimizer.weights(), batch.len().div_ceil(self.batches.len()));
            let threads = batch.len().div_ceil(share);
            let losses = self.batches.par_iter_mut().zip(batch.par_chunks(share)).map(|(batch, records)| {
                dispatch!(Level::new(), simd => learn(simd, batch, data, records, plan.result_weight, weights))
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
            self.optimizer.step(&sums, samples, rate, plan.weight_decay);
            self.progress.records += batch.len() as u64;
            advance(batch.len() as u64);
        }
        ensure!(total.1 > 0, "the files have no quiet position to learn from");
        self.progress.windows += 1;
        Ok((total.0 / total.1 as f64).sqrt())
    }

    /// Judges the weights as the engine would use them.
    pub fn report(&self) -> Result<Report> {
        let mut evaluator = Evaluator::new(Arc::new(Network::new(&self.weights())));
        let widest_gap = f64::from(WIDEST_GAP) * Score::TEMPERATURE;
        let (mut squares, mut positions) = ([0.0; 3], 0);
        for record in self.data.held_out()? {
            let (position, trusted) = self.data.unpack(&record)?;
            if !is_quiet(&position) {
                continue;
            }
            let result_weight = if trusted { self.plan().result_weight } else { 0.0 };
            let sample = dispatch!(Level::new(), simd => Sample::new(simd, &position, result_weight));
            let (score, stability) = evaluator.judge(&position.board);
            let teacher = Score::estimate(position.teacher_score.into());
            let errors = [
                score.win_rate() - f64::from(sample.target),
                score.win_rate() - teacher.win_rate(),
                f64::from(teacher - score).clamp(-widest_gap, widest_gap) / stability.deviation(),
            ];
            squares.iter_mut().zip(errors).for_each(|(sum, error)| *sum += error * error);
            positions += 1;
        }
        ensure!(positions > 0, "the held-out part of the files has no quiet position");
        let [held_out_error, teacher_error, stability_ratio] =
            squares.map(|sum| (sum / positions as f64).sqrt());
        Ok(Report { positions, held_out_error, teacher_error, stability_ratio })
    }
}

/// Sets a batch's gradient from the quiet positions among `records`.
#[simd]
fn learn<S: Simd>(
    simd: S,
    batch: &mut Batch,
    data: &Dataset,
    records: &[Record],
    result_weight: f32,
    weights: &[FloatRow],
) -> Result<Loss> {
    batch.samples.clear();
    for record in records {
        let (position, trusted) = data.unpack(record)?;
        if is_quiet(&position) {
            batch.samples.push(Sample::new(simd, &position, if trusted { result_weight } else { 0.0 }));
        }
    }
    Ok(Loss(batch.learn(simd, weights), batch.samples.len()))
}
