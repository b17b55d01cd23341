//! Fitting the move model: the transition probabilities of move categories, their n-grams, and the softmax policy.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use super::softmax::{self, TOP_RANKS, rank};
use crate::eval::Progress;
use crate::lab::sampling::Split;
use crate::platform::ProgressSink;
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
        let features = PositionFeatures::of(position);
        let played = features.categories(&features.of_move(mv));
        let available = features
            .of_moves()
            .iter()
            .fold(played, |all, candidate| all.union(features.categories(candidate)));
        choices.push(CategoryChoice { progress: features.progress, played, available });
    });
    choices
}

/// The counts, and for each n from 2 to 4 the n-grams of lowest entropy.
fn count(games: &[&ScoreSheet]) -> (CategoryCounts, Vec<Ngram>) {
    let games: Vec<Vec<CategoryChoice>> = games.par_iter().map(|game| choices(game)).collect();
    let mut counts = CategoryCounts::default();
    games.iter().flatten().for_each(|choice| counts.add_choice(choice.played, choice.available));
    let costs = MoveCosts::plain(&counts);
    let main_categories = |game: &Vec<CategoryChoice>| {
        game.iter().filter_map(|choice| costs.main_category(choice.played)).collect()
    };
    let main_categories: Vec<Vec<Category>> = games.iter().map(main_categories).collect();
    let runs = |n: usize| {
        games
            .iter()
            .zip(&main_categories)
            .flat_map(move |(game, main_categories)| main_categories.windows(n).zip(game.iter().skip(n)))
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

/// The rank of each move of a game by category, by category and history, and by the softmax.
fn ranks(game: &ScoreSheet, model: &MoveModel, costs: &MoveCosts) -> Vec<[usize; 3]> {
    let (mut ranks, mut main_categories) = (Vec::new(), Vec::new());
    game.replay(|position, mv| {
        let features = PositionFeatures::of(position);
        let (candidates, played) = features.of_moves_with(mv);
        let sets: Vec<Categories> =
            candidates.iter().map(|candidate| features.categories(candidate)).collect();
        let negated_costs =
            |before| sets.iter().map(|&set| -f64::from(costs.cost(set, features.progress, before))).collect();
        let by_softmax = model.softmax.probabilities(&features, &candidates);
        let orders = [negated_costs(None), negated_costs(main_categories.last_chunk().copied()), by_softmax];
        ranks.push(orders.map(|order: Vec<f64>| rank(&order, played)));
        main_categories.extend(costs.main_category(sets[played]));
    });
    ranks
}

pub fn split(games: &[ScoreSheet]) -> Result<Split<'_, ScoreSheet>> {
    Split::games(games, 20, 20)
}

pub fn fit(
    games: &[ScoreSheet],
    epochs: u16,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<(MoveModel, MovesFigures)> {
    let Split { fitted, held_out } = split(games)?;
    let both_sides = fitted.iter().map(|&game| (game, ByColor([Some(0.0); 2]))).collect();
    let [softmax, _] = softmax::fit(both_sides, epochs.into(), seed, progress)?;
    let (frequencies, ngrams) = count(&fitted);
    let model = MoveModel { frequencies, softmax };

    let costs = MoveCosts::with_history(&model.frequencies);
    let ranked: Vec<_> = held_out.par_iter().map(|game| ranks(game, &model, &costs)).collect();
    let [category, category_history, softmax] = [0, 1, 2].map(|by| {
        TOP_RANKS.map(|within| {
            let hits = |game: &[[usize; 3]]| game.iter().filter(|ranks| ranks[by] <= within).count() as u64;
            Proportion::of_groups(ranked.iter().map(|game| (hits(game), game.len() as u64)))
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
