//! Whether the measures foretell errors and comebacks better than the score alone.

use anyhow::{Context, Result};
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use serde::Deserialize;

use crate::difficulty::ERROR;
use crate::eval::Score;
use crate::lab::markdown::table;
use crate::lab::sampling::generator;
use crate::stats::{BinaryExample, Logistic, area_under_curve};

const FOLDS: usize = 5;
const RESAMPLES: u64 = 400;
/// An error must come within this many plies.
const HORIZON: usize = 4;
/// The scores from which a win is a comeback.
const BEHIND: std::ops::RangeInclusive<f64> = 300.0..=2000.0;

/// What is needed of a line of `analyze --json`.
#[derive(Deserialize)]
pub struct Reviewed {
    winner: Option<String>,
    plies: Vec<ReviewedPly>,
}

#[derive(Deserialize)]
struct ReviewedPly {
    side: String,
    score: f64,
    leaf_score: f64,
    filtered_leaf_score: f64,
    stability: f64,
    velocity: f64,
    branching: f64,
    win_rate_loss: f64,
}

/// Sets of features. Each has the score's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Predictors {
    Score,
    Branching,
    Leaves,
    Stability,
    Velocity,
    All,
}

const COMPARED: [(Predictors, &str); 6] = [
    (Predictors::Score, "Score, turn and move number"),
    (Predictors::Branching, "with the branching factor"),
    (Predictors::Leaves, "with the leaf-level score"),
    (Predictors::Stability, "with stability"),
    (Predictors::Velocity, "with velocity"),
    (Predictors::All, "with all four"),
];

/// The position after `plies[index]`, as its leader sees it. Nothing later is used.
fn features(plies: &[ReviewedPly], index: usize, inputs: Predictors) -> Vec<f64> {
    let (now, before) = (&plies[index], &plies[index - 1]);
    let leaders = |points: f64| points.clamp(-3000.0, 3000.0) * now.score.signum() / Score::TEMPERATURE;
    let (lead, leader_moves) = (leaders(now.score), f64::from((now.side == "white") == (now.score > 0.0)));
    let progress = index as f64 / 100.0;
    let mut features = vec![lead, lead * lead, lead.sqrt(), leader_moves, leader_moves * lead];
    features.extend([progress, progress * progress]);
    let wants = |wanted| inputs == wanted || inputs == Predictors::All;
    if wants(Predictors::Branching) {
        features.extend([now.branching.ln(), before.branching.ln(), leader_moves * now.branching.ln()]);
    }
    if wants(Predictors::Leaves) {
        let (leaf, filtered) = (leaders(now.leaf_score), leaders(now.filtered_leaf_score));
        let change = (now.leaf_score - before.leaf_score).abs().min(3000.0) / 3000.0;
        features.extend([leaf, filtered, leaf.abs(), leader_moves * leaf, change]);
    }
    if wants(Predictors::Stability) {
        features.extend([now.stability.ln(), before.stability.ln()]);
    }
    if wants(Predictors::Velocity) {
        features.extend([leaders(now.velocity), leaders(now.velocity).abs()]);
    }
    features
}

/// Whether an event followed the position after some ply; None if the question does not arise there.
type Question = fn(&Reviewed, usize) -> Option<bool>;

fn error_follows(game: &Reviewed, index: usize) -> Option<bool> {
    let next = game.plies.get(index + 1..=index + HORIZON)?;
    (game.plies[index].score.abs() <= *BEHIND.end())
        .then(|| next.iter().any(|ply| ply.win_rate_loss >= ERROR))
}

fn comeback_follows(game: &Reviewed, index: usize) -> Option<bool> {
    let (score, winner) = (game.plies[index].score, game.winner.as_deref()?);
    BEHIND.contains(&score.abs()).then_some((winner == "black") != (score > 0.0))
}

/// For each game, the predictions of a model that was fitted to other games, with what happened.
fn held_out(games: &[Reviewed], question: Question, inputs: Predictors) -> Option<Vec<Vec<(f64, bool)>>> {
    let examples = |game: &Reviewed| -> Vec<BinaryExample> {
        let example =
            |index| question(game, index).map(|event| (features(&game.plies, index, inputs), event));
        (1..game.plies.len()).filter_map(example).collect()
    };
    let by_game: Vec<_> = games.iter().map(examples).collect();
    let others =
        |fold| by_game.iter().zip(0..).filter(move |(_, nth)| nth % FOLDS != fold).flat_map(|game| game.0);
    let models: Vec<Logistic> =
        (0..FOLDS).into_par_iter().map(|fold| Logistic::fit(others(fold))).collect::<Option<_>>()?;
    let predict = |(examples, model): (&Vec<BinaryExample>, &Logistic)| {
        examples.iter().map(|(x, event)| (model.probability(x), *event)).collect()
    };
    Some(by_game.iter().zip(models.iter().cycle()).map(predict).collect())
}

/// A cell for each set of inputs: its AUC, and its gain over the score's with a 95% interval from resampling games.
fn column(games: &[Reviewed], question: Question, seed: u64) -> Option<Vec<String>> {
    let area = |cases: &[Vec<(f64, bool)>], chosen: &[usize]| {
        area_under_curve(&mut chosen.iter().flat_map(|&game| cases[game].clone()).collect::<Vec<_>>())
    };
    let (all, baseline): (Vec<usize>, _) =
        ((0..games.len()).collect(), held_out(games, question, Predictors::Score)?);
    let cell = |&(inputs, _): &(Predictors, &str)| {
        let cases = held_out(games, question, inputs)?;
        let whole = area(&cases, &all)?;
        if inputs == Predictors::Score {
            let events = cases.iter().flatten().filter(|case| case.1).count();
            return Some(format!("{whole:.3} ({events} of {} positions)", cases.iter().flatten().count()));
        }
        let gain = |resample| {
            let mut rng = generator(seed, resample);
            let chosen: Vec<usize> = all.iter().filter_map(|_| all.choose(&mut rng).copied()).collect();
            Some(area(&cases, &chosen)? - area(&baseline, &chosen)?)
        };
        let mut gains: Vec<f64> = (0..RESAMPLES).into_par_iter().map(gain).collect::<Option<_>>()?;
        gains.sort_by(f64::total_cmp);
        let (low, high) = (gains[gains.len() / 40], gains[gains.len() - 1 - gains.len() / 40]);
        Some(format!("{whole:.3} ({low:+.3} to {high:+.3})"))
    };
    COMPARED.iter().map(cell).collect()
}

pub fn prediction(games: &[Reviewed], seed: u64) -> Result<String> {
    let ask = |question| {
        column(games, question, seed)
            .with_context(|| format!("{} games are too few, or too alike, to fit to", games.len()))
    };
    let (errors, comebacks) = (ask(error_follows)?, ask(comeback_follows)?);
    let row = |nth: usize| vec![COMPARED[nth].1.to_owned(), errors[nth].clone(), comebacks[nth].clone()];
    Ok(table(["Inputs", "Error", "Comeback"], (0..COMPARED.len()).map(row)))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// Games in which the branching factor, and nothing else, hints at who wins.
    fn games() -> Vec<Reviewed> {
        let mut rng = generator(1, 0);
        let game = |_| {
            let comes_back = rng.random_bool(0.4);
            let ply = |index: usize| ReviewedPly {
                side: ["black", "white"][index % 2].to_owned(),
                score: rng.random_range(BEHIND),
                leaf_score: rng.random_range(-900.0..900.0),
                filtered_leaf_score: rng.random_range(-900.0..900.0),
                stability: rng.random_range(100.0..400.0),
                velocity: rng.random_range(-50.0..50.0),
                branching: rng.random_range(1.5..2.5) + 0.3 * f64::from(comes_back),
                win_rate_loss: 0.0,
            };
            let plies = (0..20).map(ply).collect();
            Reviewed { winner: Some(if comes_back { "white" } else { "black" }.to_owned()), plies }
        };
        (0..200).map(game).collect()
    }

    #[test]
    fn only_a_measure_that_tells_something_raises_the_held_out_area() {
        let games = games();
        let area = |inputs| {
            area_under_curve(&mut held_out(&games, comeback_follows, inputs).unwrap().concat()).unwrap()
        };
        assert!(area(Predictors::Branching) > 0.75);
        assert!(area(Predictors::Score) < 0.55 && area(Predictors::Leaves) < 0.55);
    }
}
