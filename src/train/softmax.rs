//! Fitting softmax move models by Adagrad.

use anyhow::{Result, ensure};
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::{Watcher, generator};
use crate::policy::{Feature, Scene, Softmax};
use crate::record::ScoreSheet;
use crate::shogi::ByColor;

/// The games whose positions are described at once, in parallel, and then shuffled together.
const GAMES_AT_ONCE: usize = 48;
const RATE: f32 = 0.1;
/// What each weight's sum of squared gradients starts from. It keeps rare features small.
const INERTIA: f32 = 1.0;
/// A move whose gradient is smaller than this is not worth the time.
const SMALLEST_GRADIENT: f32 = 0.002;

/// A game, and for each side whose moves are to be learned, its [skill](crate::policy::Rating::skill).
pub type Lesson<'a> = (&'a ScoreSheet, ByColor<Option<f32>>);

/// One choice of a move.
struct Example {
    features: Vec<Feature>,
    /// Where each move's features end.
    ends: Vec<usize>,
    played: usize,
    skill: f32,
}

fn examples((game, skills): &Lesson) -> Vec<Example> {
    let mut examples = Vec::new();
    game.replay(|position, mv| {
        let Some(skill) = skills[position.board().side_to_move()] else { return };
        let scene = Scene::of(position);
        let (acts, played) = scene.acts_with(mv);
        let mut features = Vec::with_capacity(24 * acts.len());
        let describe = |act| {
            scene.for_each_feature(act, |feature| features.push(feature));
            features.len()
        };
        let ends = acts.iter().map(describe).collect();
        examples.push(Example { features, ends, played, skill });
    });
    examples
}

/// A feature's common weight and its slope in the skill, with their sums of squared gradients.
#[derive(Clone, Copy)]
struct Cell {
    weights: [f32; 2],
    squares: [f32; 2],
}

fn learn(cells: &mut [Cell], example: &Example, rate: f32, odds: &mut Vec<f32>) {
    let moves = || {
        let starts = std::iter::once(&0).chain(&example.ends);
        starts.zip(&example.ends).map(|(&start, &end)| &example.features[start..end])
    };
    let weight = |feature: &Feature| {
        let [common, slope] = cells[feature.index()].weights;
        common + example.skill * slope
    };
    odds.clear();
    odds.extend(moves().map(|features| features.iter().map(weight).sum::<f32>()));
    let largest = odds.iter().copied().fold(f32::MIN, f32::max);
    for logit in odds.iter_mut() {
        *logit = libm::expf(*logit - largest);
    }
    let sum: f32 = odds.iter().sum();
    for (index, (features, odds)) in moves().zip(odds.iter()).enumerate() {
        let gradient = odds / sum - f32::from(index == example.played);
        for feature in features.iter().filter(|_| gradient.abs() >= SMALLEST_GRADIENT) {
            let Cell { weights, squares } = &mut cells[feature.index()];
            for (lane, gradient) in [gradient, gradient * example.skill].into_iter().enumerate() {
                squares[lane] += gradient * gradient;
                weights[lane] -= rate * gradient / squares[lane].sqrt();
            }
        }
    }
}

/// The common weights and the slopes. They are the same for a seed on any number of threads.
pub fn fit(
    mut lessons: Vec<Lesson>,
    epochs: usize,
    seed: u64,
    watcher: &dyn Watcher,
) -> Result<[Softmax; 2]> {
    let mut cells = vec![Cell { weights: [0.0; 2], squares: [INERTIA; 2] }; Feature::COUNT];
    let (mut rng, mut odds, mut seen) = (generator(seed, 0), Vec::new(), 0);
    let steps = epochs * lessons.len().div_ceil(GAMES_AT_ONCE);
    watcher.begin(steps, "batches");
    let mut rates = (0..steps).map(|step| RATE * (2.0 * (1.0 - step as f32 / steps as f32)).min(1.0));
    for _ in 0..epochs {
        lessons.shuffle(&mut rng);
        for (games, rate) in lessons.chunks(GAMES_AT_ONCE).zip(&mut rates) {
            let mut batch: Vec<Example> = games.par_iter().flat_map_iter(examples).collect();
            batch.shuffle(&mut rng);
            for example in &batch {
                learn(&mut cells, example, rate, &mut odds);
            }
            seen += batch.len();
            watcher.advance();
        }
    }
    ensure!(seen >= 100 * epochs, "{} moves are too few to fit to; give at least 100", seen / epochs);
    Ok([0, 1].map(|lane| Softmax::new(cells.iter().map(|cell| cell.weights[lane]))))
}

/// How many moves are at least as likely as the one at `played`. A tie counts against it.
pub fn place(probabilities: &[f64], played: usize) -> usize {
    probabilities.iter().filter(|&&other| other >= probabilities[played]).count()
}
