//! Fitting the move model: transition probabilities, their n-grams, and the softmax.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use super::softmax::{self, PLACES, place};
use crate::eval::Progress;
use crate::lab::ProgressSink;
use crate::lab::sampling::Split;
use crate::policy::{
    Categories, Category, CategoryCounts, MoveCosts, MoveModel, NgramCounts, PositionFeatures,
};
use crate::record::ScoreSheet;
use crate::shogi::ByColor;
use crate::stats::Proportion;

pub const USUAL_EPOCHS: u16 = 3;
/// The n-grams that are listed for each n.
const LISTED: usize = 5;

#[derive(Serialize)]
pub struct MovesFigures {
    pub fitted_games: usize,
    pub held_out_games: usize,
    /// The likeliest first.
    pub categories: Vec<(Category, f64)>,
    pub ngrams: Vec<Ngram>,
    /// How often each model puts the held-out move first, in its first three, and in its first ten.
    pub category: [Proportion; 3],
    pub category_history: [Proportion; 3],
    pub softmax: [Proportion; 3],
}

#[derive(Serialize)]
pub struct Ngram {
    pub moves: Vec<Category>,
    pub occurrences: u32,
    pub entropy: f64,
}

struct CategoryChoice {
    progress: Progress,
    played: Categories,
    available: Categories,
}

fn choices(game: &ScoreSheet) -> Vec<CategoryChoice> {
    let mut choices = Vec::new();
    game.replay(|position, mv| {
        let scene = PositionFeatures::of(position);
        let played = scene.categories(&scene.of_move(mv));
        let available = scene.of_moves().iter().fold(played, |all, act| all.union(scene.categories(act)));
        choices.push(CategoryChoice { progress: scene.progress, played, available });
    });
    choices
}

/// The counts, and for each n from 2 to 4 the n-grams of lowest entropy.
fn count(games: &[&ScoreSheet]) -> (CategoryCounts, Vec<Ngram>) {
    let games: Vec<Vec<CategoryChoice>> = games.par_iter().map(|game| choices(game)).collect();
    let mut counts = CategoryCounts::default();
    games.iter().flatten().for_each(|choice| counts.add_choice(choice.played, choice.available));
    let costs = MoveCosts::plain(&counts);
    let mains = |game: &Vec<CategoryChoice>| {
        game.iter().filter_map(|choice| costs.main_category(choice.played)).collect()
    };
    let mains: Vec<Vec<Category>> = games.iter().map(mains).collect();
    let runs = |n: usize| {
        games.iter().zip(&mains).flat_map(move |(game, mains)| mains.windows(n).zip(game.iter().skip(n)))
    };
    runs(2).for_each(|(run, next)| counts.add_ngram(next.progress, [run[0], run[1]], next.played));

    let lowest = |n: usize| {
        let mut ngrams = BTreeMap::<&[Category], NgramCounts>::new();
        runs(n).for_each(|(run, next)| ngrams.entry(run).or_default().add(next.played));
        let describe = |(run, ngram): (&[Category], NgramCounts)| Ngram {
            moves: run.to_vec(),
            occurrences: ngram.occurrences,
            entropy: ngram.entropy(),
        };
        let mut ngrams: Vec<Ngram> = ngrams.into_iter().map(describe).collect();
        ngrams.sort_by(|a, b| a.entropy.total_cmp(&b.entropy));
        ngrams.into_iter().take(LISTED)
    };
    (counts, (2..=4).flat_map(lowest).collect())
}

/// Where each move of a game is placed by category, by category and history, and by the softmax.
fn places(game: &ScoreSheet, model: &MoveModel, costs: &MoveCosts) -> Vec<[usize; 3]> {
    let (mut places, mut mains) = (Vec::new(), Vec::new());
    game.replay(|position, mv| {
        let scene = PositionFeatures::of(position);
        let (acts, played) = scene.of_moves_with(mv);
        let sets: Vec<Categories> = acts.iter().map(|act| scene.categories(act)).collect();
        let cheapness =
            |before| sets.iter().map(|&set| -f64::from(costs.cost(set, scene.progress, before))).collect();
        let by_softmax = model.softmax.probabilities(&scene, &acts);
        let orders = [cheapness(None), cheapness(mains.last_chunk().copied()), by_softmax];
        places.push(orders.map(|order: Vec<f64>| place(&order, played)));
        mains.extend(costs.main_category(sets[played]));
    });
    places
}

pub fn fit(
    games: &[ScoreSheet],
    epochs: u16,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<(MoveModel, MovesFigures)> {
    let Split { fitted, held_out } = Split::games(games, 20, 20)?;
    let lessons = fitted.iter().map(|&game| (game, ByColor([Some(0.0); 2]))).collect();
    let [softmax, _] = softmax::fit(lessons, epochs.into(), seed, progress)?;
    let (frequencies, ngrams) = count(&fitted);
    let model = MoveModel { frequencies, softmax };

    let costs = MoveCosts::with_history(&model.frequencies);
    let placed: Vec<_> = held_out.par_iter().map(|game| places(game, &model, &costs)).collect();
    let [category, category_history, softmax] = [0, 1, 2].map(|by| {
        PLACES.map(|within| {
            let hits = |game: &[[usize; 3]]| game.iter().filter(|places| places[by] <= within).count() as u64;
            Proportion::of_groups(placed.iter().map(|game| (hits(game), game.len() as u64)))
        })
    });
    let mut categories =
        Category::ALL.map(|category| (category, model.frequencies.probability(category))).to_vec();
    categories.sort_by(|a, b| b.1.total_cmp(&a.1));
    let figures = MovesFigures {
        fitted_games: fitted.len(),
        held_out_games: held_out.len(),
        categories,
        ngrams,
        category,
        category_history,
        softmax,
    };
    Ok((model, figures))
}

impl fmt::Display for MovesFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "How often a category is played when it can be, in {} games:", self.fitted_games)?;
        for (category, probability) in &self.categories {
            writeln!(f, "{:6.1}%  {category:?}", 100.0 * probability)?;
        }
        writeln!(f, "\nThe runs of moves that say most about the next:\nentropy  occurrences  moves")?;
        for Ngram { moves, occurrences, entropy } in &self.ngrams {
            writeln!(f, "{entropy:7.3}  {occurrences:11}  {moves:?}")?;
        }
        let (moves, games) = (self.softmax[0].cases, self.held_out_games);
        write!(f, "\nThe move played is first, in the first three, in the first ten ")?;
        writeln!(f, "({moves} moves of {games} held-out games):")?;
        let rows =
            [("category", self.category), ("with history", self.category_history), ("softmax", self.softmax)];
        rows.iter().try_for_each(|(name, [one, three, ten])| writeln!(f, "{name:12}  {one}  {three}  {ten}"))
    }
}
