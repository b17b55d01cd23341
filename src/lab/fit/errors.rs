//! Fitting the error model to labelled moves.

use anyhow::{Result, ensure};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::backpropagation::{Backpropagation, MlpLearner, MlpSchedule};
use crate::difficulty::{Counters, ERROR, ErrorEvidence, ErrorModel, INACCURACY, OUTPUTS};
use crate::eval::Score;
use crate::lab::calibration::ErrorFigures;
use crate::lab::labels::{LabelledGame, LabelledMove};
use crate::lab::sampling::{Split, generator};
use crate::platform::ProgressSink;
use crate::policy::probabilities;
use crate::stats::sigmoid;

pub const USUAL_EPOCHS: u16 = 16;
const BATCH: usize = 256;
const PEAK_RATE: f32 = 0.01;
const WEIGHT_DECAY: f32 = 0.3;
const INITIAL_SPREAD: f32 = 0.1;
/// A gambit's victims are ahead, so from this score up a move counts double.
const AHEAD: Score = Score::from_bits(300);
/// What each output's cross-entropy is multiplied by. Lost win rates are small numbers, and so are their gradients.
const OUTPUT_WEIGHTS: [f64; OUTPUTS] = [1.0, 8.0, 1.0, 2.0, 4.0];
/// The counters that a move is shown with in one pass are drawn from these, so that the model can do without either.
const SHOWN: [Counters; 8] = {
    use Counters::*;
    [Both, Both, Both, Both, Leaves, Leaves, Window, Neither]
};
/// One game in this many is kept to test on.
const TESTED: usize = 20;

/// A move to learn from.
struct ErrorExample<'a> {
    evidence: &'a ErrorEvidence,
    /// Its place among the likely moves. The place after the last stands for all the other moves.
    played: usize,
    /// What the network's outputs for that move should be.
    target: [f64; OUTPUTS],
    shown: Counters,
}

impl<'a> ErrorExample<'a> {
    fn of(labelled: &'a LabelledMove) -> Self {
        let LabelledMove { ref evidence, played, loss, later_loss, .. } = *labelled;
        let [inaccuracy, error] = [INACCURACY, ERROR].map(|least| (loss >= least).into());
        let played = evidence.likely.iter().take_while(|likely| likely.mv != played).count();
        let target = [1.0, loss, inaccuracy, error, later_loss.min(1.0)];
        Self { evidence, played, target, shown: Counters::Both }
    }

    fn learn(&self, gradient: &mut Backpropagation<64, 32, OUTPUTS>) {
        let Self { evidence, played, target, shown } = *self;
        let (weight, (shared, moves)) =
            (if evidence.score >= AHEAD { 2.0 } else { 1.0 }, evidence.inputs(shown));
        gradient.add(&shared, &moves, &|outputs| {
            let distribution = probabilities(evidence.logits(outputs));
            for (place, (outputs, probability)) in outputs.iter_mut().zip(distribution).enumerate() {
                // Of the other moves, it is known only that they were not played.
                let residual = |nth: usize| match (nth, place == played) {
                    (0, is_played) => probability - f64::from(is_played),
                    (_, true) => sigmoid(outputs[nth].into()) - target[nth],
                    (_, false) => 0.0,
                };
                *outputs = std::array::from_fn(|nth| (weight * OUTPUT_WEIGHTS[nth] * residual(nth)) as f32);
            }
        });
    }
}

pub fn fit(
    games: &[LabelledGame],
    epochs: u16,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<(ErrorModel, ErrorFigures)> {
    let Split { fitted, held_out } = Split::games(games, TESTED, TESTED)?;
    let mut examples: Vec<_> = fitted.iter().flat_map(|game| &game.moves).map(ErrorExample::of).collect();
    let moves = examples.len();
    ensure!(moves >= 100, "{moves} moves are too few to fit to; give at least 100");

    let (steps, mut rng) = (usize::from(epochs) * moves.div_ceil(BATCH), generator(seed, 0));
    let schedule = MlpSchedule { steps, peak_rate: PEAK_RATE, weight_decay: WEIGHT_DECAY };
    let mut learner = MlpLearner::new(ErrorModel::INPUTS, INITIAL_SPREAD, schedule, &mut rng);
    progress.begin(steps, "batches");
    for _ in 0..epochs {
        examples.shuffle(&mut rng);
        for example in &mut examples {
            example.shown = SHOWN[rng.random_range(..SHOWN.len())];
        }
        for batch in examples.chunks(BATCH) {
            learner.step(batch, |part, gradient| part.iter().for_each(|example| example.learn(gradient)));
            progress.advance();
        }
    }
    let model = ErrorModel::new(learner.finish(), moves as u64);
    let figures = ErrorFigures::of(&model, &held_out);
    Ok((model, figures))
}
