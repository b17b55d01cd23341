//! Learning from scored positions.

use std::fmt;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::batch::Batch;
use super::data::{LazyWeights, Loss, TrainingData};
use super::model::{FloatRow, WIDEST_GAP, squared_error};
use super::plan::TrainingPlan;
use super::sample::Sample;
use crate::eval::{EvalModel, Evaluator, Score, Weights};
use crate::lab::positions::dataset::{Dataset, Record};
use crate::lab::positions::packed::{Outcome, ScoredPosition, is_quiet};
use crate::shogi::Board;

/// How the quantised weights do on the held-out positions. Errors are root mean squares.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct HeldOutErrors {
    pub positions: usize,
    /// In win rate, against the training target.
    pub held_out_error: f64,
    /// In win rate, against the teacher's score alone.
    pub teacher_error: f64,
    /// The gap to the teacher's score in units of the predicted stability: 1 if that is right on average.
    pub stability_ratio: f64,
}

impl fmt::Display for HeldOutErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { positions, held_out_error, teacher_error, stability_ratio } = self;
        write!(
            f,
            "held-out error {held_out_error:.4} ({teacher_error:.4} against the scores alone), stability ratio \
             {stability_ratio:.2}, {positions} positions held out"
        )
    }
}

impl Dataset {
    /// A record's board, its teacher score and the win rate to learn. None if the position is not quiet.
    fn quiet(&self, record: &Record, plan: &TrainingPlan) -> Result<Option<(Board, Score, f32)>> {
        let (ScoredPosition { board, best_move, teacher_score, outcome, .. }, trusted) =
            self.unpack(record)?;
        let (teacher, result_weight) =
            (Score::estimate(teacher_score.into()), if trusted { plan.result_weight } else { 0.0 });
        let result = match outcome {
            Outcome::Loss => 0.0,
            Outcome::Draw => 0.5,
            Outcome::Win => 1.0,
        };
        Ok(is_quiet(&board, best_move).then(|| {
            (board, teacher, (1.0 - result_weight) * teacher.win_rate() as f32 + result_weight * result)
        }))
    }

    /// Adds the quiet records to a batch, and returns the win rates that they are to learn.
    pub(super) fn add_samples<'a>(
        &self,
        batch: &mut Batch,
        records: impl IntoIterator<Item = &'a Record>,
        plan: &TrainingPlan,
    ) -> Result<Vec<f32>> {
        let mut targets = Vec::new();
        for record in records {
            if let Some((board, teacher, target)) = self.quiet(record, plan)? {
                batch.samples.push(Sample::new(&board, Some(teacher)));
                targets.push(target);
            }
        }
        Ok(targets)
    }
}

/// Replaces each score with the slope of its squared error, times `weight`.
pub fn set_error_slopes(scores: &mut [f32], targets: &[f32], weight: f32) -> Loss {
    let mut sum = 0.0;
    for (score, &target) in scores.iter_mut().zip(targets) {
        let (error, slope) = squared_error(*score, target);
        (sum, *score) = (sum + f64::from(error), weight * slope);
    }
    Loss(sum, targets.len())
}

impl TrainingData for Dataset {
    type Item = Record;
    type Figures = HeldOutErrors;

    fn extent(&self, _: &TrainingPlan) -> (u64, u64) {
        (self.len(), self.chunks_per_epoch())
    }

    fn sizes(&self) -> Vec<u64> {
        self.file_sizes()
    }

    fn items(&self, plan: &TrainingPlan, chunk: u64, _: LazyWeights) -> Result<Vec<Record>> {
        self.chunk(plan.seed, chunk)
    }

    fn learn(
        &self,
        batch: &mut Batch,
        records: &[Record],
        plan: &TrainingPlan,
        weights: &[FloatRow],
    ) -> Result<Loss> {
        let (targets, mut loss) = (self.add_samples(batch, records, plan)?, Loss::default());
        batch.learn(weights, &mut |scores| loss = set_error_slopes(scores, &targets, 1.0));
        Ok(loss)
    }

    fn report(&self, plan: &TrainingPlan, weights: &Weights) -> Result<HeldOutErrors> {
        let mut evaluator = Evaluator::new(&EvalModel::gated(weights));
        let widest_gap = f64::from(WIDEST_GAP) * Score::TEMPERATURE;
        let (mut squares, mut positions) = ([0.0; 3], 0);
        for record in self.held_out()? {
            let Some((board, teacher, target)) = self.quiet(&record, plan)? else { continue };
            let (score, stability) = evaluator.score_and_stability(&board);
            let errors = [
                score.win_rate() - f64::from(target),
                score.win_rate() - teacher.win_rate(),
                f64::from(teacher - score).clamp(-widest_gap, widest_gap) / stability.deviation(),
            ];
            squares.iter_mut().zip(errors).for_each(|(sum, error)| *sum += error * error);
            positions += 1;
        }
        ensure!(positions > 0, "the held-out part of the files has no quiet position");
        let [held_out_error, teacher_error, stability_ratio] =
            squares.map(|sum| (sum / positions as f64).sqrt());
        Ok(HeldOutErrors { positions, held_out_error, teacher_error, stability_ratio })
    }
}
