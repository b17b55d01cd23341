//! Shueso's three losses in full training: scored positions give the results and the deeper scores, and both they
//! and games give moves that should outrank their siblings.

use std::fmt;

use anyhow::Result;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use super::batch::Batch;
use super::data::{LazyWeights, Loss, TrainingData};
use super::games::{Games, MoveAgreement};
use super::model::FloatRow;
use super::plan::{ThreeParts, TrainingPlan};
use super::rivals::ranking_example;
use super::scored::{HeldOutErrors, set_error_slopes};
use super::three_parts::{GameExample, set_three_part_slopes};
use crate::eval::{EvalModel, Evaluator, Weights};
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

impl Mixed {
    /// The best move of one of `records`, as an example. Where results are not to be trusted, moves may be random.
    fn best_move(
        &self,
        evaluator: &mut Evaluator,
        records: &[Record],
        rng: &mut ChaCha8Rng,
    ) -> Option<GameExample> {
        // A damaged record is reported when its score is learned.
        let Ok((position, true)) = self.positions.unpack(records.choose(rng)?) else { return None };
        let mv = position.best_move.filter(|&mv| position.board.is_legal(mv))?;
        ranking_example(evaluator, (&position.board, mv), self.games.parts.siblings, rng)
    }
}

impl TrainingData for Mixed {
    type Item = MixedExample;
    type Figures = MixedFigures;

    fn extent(&self, plan: &TrainingPlan) -> (u64, u64) {
        let (records, chunks) = self.positions.extent(plan);
        (records + 2 * self.games.extent(plan).0, chunks)
    }

    fn sizes(&self) -> Vec<u64> {
        [self.positions.sizes(), self.games.sizes()].concat()
    }

    fn items(&self, plan: &TrainingPlan, chunk: u64, weights: LazyWeights) -> Result<Vec<MixedExample>> {
        let (model, share) = (EvalModel::gated(&weights()), (chunk, self.positions.chunks_per_epoch()));
        let records = self.positions.items(plan, chunk, weights)?;
        let played = self.games.examples(&model, plan.seed, share, |workspace, rng| {
            self.games.winners_move(&mut workspace.evaluator, rng)
        });
        let best = self.games.examples(&model, !plan.seed, share, |workspace, rng| {
            self.best_move(&mut workspace.evaluator, &records, rng)
        });
        let ranked = played.into_iter().chain(best).map(MixedExample::Played);
        let mut examples: Vec<_> = records.into_iter().map(MixedExample::Scored).chain(ranked).collect();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::positions::dataset::TrainingFile;
    use crate::lab::positions::packed::{Outcome, ScoredPosition};
    use crate::shogi::Position;
    use crate::shogi::testing::mv;

    #[test]
    fn best_moves_are_ranked_as_often_as_winners_moves_unless_they_may_be_random_or_are_illegal() {
        let game = "startpos moves 7g7f 3c3d 2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 3i3h 7a7b 9g9f 9c9d 1g1f 1c1d";
        let (game, file): (Position, _) = (game.parse().unwrap(), tempfile::NamedTempFile::new().unwrap());
        let parts = ThreeParts { positions: 50, siblings: 4, move_weight: 1.0, depth_weight: 1.0, l1: 0.0 };
        for (best, trust_results, expected) in [("5i6h", true, 100), ("5i6h", false, 50), ("5e5d", true, 50)]
        {
            let (board, best_move) = (game.board().clone(), Some(mv(best)));
            let record = ScoredPosition { board, best_move, teacher_score: 0, outcome: Outcome::Draw };
            std::fs::write(&file, record.pack().unwrap().repeat(1000)).unwrap();
            let positions =
                Dataset::open(vec![TrainingFile { path: file.path().into(), trust_results }]).unwrap();
            let mixed = Mixed { positions, games: Games::new(vec![game.clone().into(); 20], parts).unwrap() };
            let items = mixed.items(&TrainingPlan::usual(false, 0.1, 1), 0, &Weights::embedded).unwrap();
            assert_eq!(items.iter().filter(|item| matches!(item, MixedExample::Played(_))).count(), expected);
        }
    }
}
