//! Fitting the practical bonus to sparring games, by temporal differences.
//!
//! A logistic regression in the search's score, the opponent's rating, the turn and the evaluator's hidden units learns
//! the chance of winning. The bonus is added to static scores, so a second regression imitates the first with the static
//! score in place of the search's. What the units and the turn add to its log odds, counted in points, is the bonus.

use anyhow::{Context, Result};
use rayon::prelude::*;

use crate::difficulty::PracticalModel;
use crate::eval::layout::UNITS;
use crate::eval::{Bonus, EvalModel, Evaluator, Score};
use crate::lab::sparring::SparringGame;
use crate::platform::ProgressSink;
use crate::record::ScoreSheet;
use crate::shogi::Position;
use crate::stats::Logistic;

/// A position's target is the model's own later opinions, each ply counting this much less than the one before. The
/// result alone is too noisy to learn 192 weights from.
const LAMBDA: f64 = 0.9;
const RIDGE: f64 = 300.0;
/// Rounds of new targets, each followed by one step of Newton's method.
const ROUNDS: usize = 6;
/// The second regression's targets have no noise, so it needs less of a ridge, and few steps.
const STATIC_RIDGE: f64 = 30.0;
const STATIC_STEPS: usize = 2;
/// The inputs that come before the turn and the units, which are the score and the rating. They are magnified so that
/// the ridge spares them.
const PLAIN_INPUTS: usize = 2;
const MAGNIFIED: f64 = 10.0;
const INPUTS: usize = PLAIN_INPUTS + 1 + 6 * UNITS;
/// Outside these scores a game is as good as over.
const UNDECIDED: std::ops::RangeInclusive<i32> = -5000..=1200;

struct QuietPosition {
    ply: usize,
    inputs: Vec<f64>,
    /// What takes the place of the first input in the second regression.
    static_score: f64,
}

/// A game's quiet positions, and the engine's points.
pub(super) struct Episode {
    positions: Vec<QuietPosition>,
    points: f64,
}

impl Episode {
    fn of(game: &SparringGame, evaluator: &mut Evaluator) -> Result<Self> {
        let mut positions = Vec::new();
        let position: Position = game.position.parse().with_context(|| format!("game {}", game.number))?;
        ScoreSheet::from(position).replay(|position, _| {
            let ply = position.plies();
            let score =
                game.scores.get(ply).copied().flatten().filter(|score| UNDECIDED.contains(&score.points()));
            let Some((score, mut units)) =
                score.and_then(|score| Some((score, evaluator.activations(position.board())?)))
            else {
                return;
            };
            units.rotate_left(ply % 2);
            let [score, rating, _] = PracticalModel::inputs(score, game.rating, 0);
            let units = units.as_flattened().as_flattened().iter().map(|&unit| f64::from(unit));
            let inputs = [MAGNIFIED * score, MAGNIFIED * rating, (ply % 2) as f64].into_iter().chain(units);
            let static_score = evaluator.score_and_stability(position.board()).0;
            let static_score = if ply % 2 == 0 { static_score } else { -static_score };
            let static_score = MAGNIFIED * PracticalModel::inputs(static_score, game.rating, 0)[0];
            positions.push(QuietPosition { ply, inputs: inputs.collect(), static_score });
        });
        Ok(Self { positions, points: game.points })
    }

    pub fn of_all(games: &[&SparringGame]) -> Result<Vec<Self>> {
        let model = EvalModel::embedded();
        games
            .par_iter()
            .map_init(|| Evaluator::new(&model), |evaluator, game| Self::of(game, evaluator))
            .collect()
    }

    /// Each position's λ-return under `model`, or the game's result if there is none yet.
    fn targets(&self, model: Option<&Logistic>) -> Vec<f64> {
        let mut targets = vec![self.points; self.positions.len()];
        let Some(model) = model else { return targets };
        for nth in (1..self.positions.len()).rev() {
            let QuietPosition { ply, inputs, .. } = &self.positions[nth];
            let kept = libm::pow(LAMBDA, (ply - self.positions[nth - 1].ply) as f64);
            targets[nth - 1] = kept * targets[nth] + (1.0 - kept) * model.probability(inputs);
        }
        targets
    }
}

/// Each input's mean and deviation. The plain inputs are left as they are.
fn standardise(episodes: &mut [Episode]) -> Vec<(f64, f64)> {
    let (mut sums, mut count) = (vec![(0.0, 0.0); INPUTS], 0.0);
    for QuietPosition { inputs, .. } in episodes.iter().flat_map(|episode| &episode.positions) {
        sums.iter_mut().zip(inputs).for_each(|(sum, input)| *sum = (sum.0 + input, sum.1 + input * input));
        count += 1.0;
    }
    // A unit that hardly varies must not get a weight too large for its integer.
    let least = |nth: usize| if nth > PLAIN_INPUTS { 100.0 } else { 0.5 };
    let moments = |(nth, (sum, squares)): (usize, (f64, f64))| {
        let (mean, variance): (f64, f64) = (sum / count, squares / count - (sum / count).powi(2));
        if nth < PLAIN_INPUTS { (0.0, 1.0) } else { (mean, variance.sqrt().max(least(nth))) }
    };
    let moments: Vec<(f64, f64)> = sums.into_iter().enumerate().map(moments).collect();
    for QuietPosition { inputs, .. } in episodes.iter_mut().flat_map(|episode| &mut episode.positions) {
        inputs
            .iter_mut()
            .zip(&moments)
            .for_each(|(input, (mean, deviation))| *input = (*input - mean) / deviation);
    }
    moments
}

fn inputs(episodes: &[Episode]) -> impl Iterator<Item = &[f64]> {
    episodes.iter().flat_map(|episode| &episode.positions).map(|position| &position.inputs[..])
}

/// The bonus, with the win rate that the sparring games give it. None if they are too few or too alike.
pub(super) fn fit(mut episodes: Vec<Episode>, progress: &dyn ProgressSink) -> Option<PracticalModel> {
    let (moments, mut model) = (standardise(&mut episodes), Logistic::zero(INPUTS));
    let step = |model: &mut Logistic, episodes: &[Episode], targets: &[f64], ridge: f64| {
        progress.advance();
        model.newton_step(inputs(episodes).zip(targets).map(|(inputs, &target)| (inputs, target, 1.0)), ridge)
    };
    progress.begin(ROUNDS + STATIC_STEPS, "rounds");
    for round in 0..ROUNDS {
        let targets: Vec<f64> =
            episodes.iter().flat_map(|episode| episode.targets((round >= 2).then_some(&model))).collect();
        step(&mut model, &episodes, &targets, RIDGE)?;
    }
    let targets: Vec<f64> = inputs(&episodes).map(|inputs| model.probability(inputs)).collect();
    for position in episodes.iter_mut().flat_map(|episode| &mut episode.positions) {
        position.inputs[0] = position.static_score;
    }
    for _ in 0..STATIC_STEPS {
        step(&mut model, &episodes, &targets, STATIC_RIDGE)?;
    }

    let [by_score, by_rating] = [0, 1].map(|nth| MAGNIFIED * model.slopes[nth]);
    let points = |nth: usize| Score::TEMPERATURE * model.slopes[nth] / moments[nth].1 / by_score;
    let mut bonus = Bonus::default();
    let mut bias = -points(PLAIN_INPUTS) * moments[PLAIN_INPUTS].0;
    for (weight, nth) in
        bonus.weights.as_flattened_mut().as_flattened_mut().iter_mut().zip(PLAIN_INPUTS + 1..)
    {
        *weight = (points(nth) * f64::from(Bonus::ONE)).round() as i16;
        bias -= f64::from(*weight) / f64::from(Bonus::ONE) * moments[nth].0;
    }
    bonus.biases = [bias, bias + points(PLAIN_INPUTS)].map(|bias| bias.round() as i16);
    let win_rate = Logistic { intercept: model.intercept, slopes: vec![by_score, by_rating, by_score] };
    (by_score > 0.0).then_some(PracticalModel { win_rate, bonus })
}
