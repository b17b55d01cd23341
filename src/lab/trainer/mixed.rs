//! Shueso's three losses in full training: scored positions give the results and the deeper scores, and games give
//! the moves that should outrank their siblings.

use std::fmt;

use anyhow::Result;
use rand::seq::SliceRandom;
use serde::Serialize;

use super::batch::Batch;
use super::data::{LazyWeights, Loss, TrainingData};
use super::games::{Games, MoveAgreement};
use super::model::FloatRow;
use super::plan::{ThreeParts, TrainingPlan};
use super::scored::{HeldOutErrors, set_error_slopes};
use super::three_parts::{GameExample, set_three_part_slopes};
use crate::eval::Weights;
use crate::lab::positions::dataset::{Dataset, Record};
use crate::lab::sampling::generator;

pub struct Mixed {
    pub positions: Dataset,
    pub games: Games,
}

pub enum MixedExample {
    Scored(Record),
    Played(GameExample),
}

#[derive(Serialize)]
pub struct MixedFigures {
    #[serde(flatten)]
    errors: HeldOutErrors,
    #[serde(flatten)]
    agreement: MoveAgreement,
}

impl fmt::Display for MixedFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.errors, self.agreement)
    }
}

impl TrainingData for Mixed {
    type Item = MixedExample;
    type Figures = MixedFigures;

    fn extent(&self, plan: &TrainingPlan) -> (u64, u64) {
        let (records, chunks) = self.positions.extent(plan);
        (records + self.games.extent(plan).0, chunks)
    }

    fn sizes(&self) -> Vec<u64> {
        [self.positions.sizes(), self.games.sizes()].concat()
    }

    fn items(&self, plan: &TrainingPlan, chunk: u64, weights: LazyWeights) -> Result<Vec<MixedExample>> {
        let share = (chunk, self.positions.chunks_per_epoch());
        let played = self.games.examples(&weights(), plan.seed, share, Games::ranking_example);
        let scored = self.positions.items(plan, chunk, weights)?.into_iter().map(MixedExample::Scored);
        let mut examples: Vec<_> = scored.chain(played.into_iter().map(MixedExample::Played)).collect();
        examples.shuffle(&mut generator(!plan.seed, chunk));
        Ok(examples)
    }

    fn learn(
        &self,
        batch: &mut Batch,
        examples: &[MixedExample],
        plan: &TrainingPlan,
        weights: &[FloatRow],
    ) -> Result<Loss> {
        let (mut scored, mut played) = (Vec::new(), Vec::new());
        for example in examples {
            match example {
                MixedExample::Scored(record) => scored.push(record),
                MixedExample::Played(example) => played.push(example),
            }
        }
        let (targets, mut loss) = (self.positions.add_samples(batch, scored, plan)?, Loss::default());
        batch.samples.extend(played.iter().flat_map(|example| example.samples()));
        let ThreeParts { move_weight, depth_weight, .. } = self.games.parts;
        batch.learn(weights, &mut |scores| {
            let (scores, leaf_scores) = scores.split_at_mut(targets.len());
            loss = set_error_slopes(scores, &targets, depth_weight);
            set_three_part_slopes(leaf_scores, &played, [move_weight, 0.0, 0.0]);
        });
        Ok(loss)
    }

    fn report(&self, plan: &TrainingPlan, weights: &Weights) -> Result<MixedFigures> {
        let (errors, agreement) = (self.positions.report(plan, weights)?, self.games.report(plan, weights)?);
        Ok(MixedFigures { errors, agreement })
    }
}
