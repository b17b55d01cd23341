//! How near both methods' rating estimates come to known ratings.

use std::fmt;

use serde::Serialize;

use crate::review::rating::{Estimate, RatingModel, loss};
use crate::stats::{Means, Proportion, correlation, mean, root_mean_square};

/// One player's side of one game.
pub struct MeasuredSide {
    pub rating: f64,
    pub indicators: Means,
    /// The losses of the moves that pass the paper's filters.
    pub losses: Vec<f64>,
}

/// A player's mean rating over some games, and each game's indicators.
pub fn subject(games: &[MeasuredSide]) -> (f64, Vec<Means>) {
    let (ratings, indicators): (Vec<f64>, _) =
        games.iter().map(|game| (game.rating, game.indicators.clone())).unzip();
    (mean(&ratings).unwrap_or_default(), indicators)
}

#[derive(Serialize)]
pub struct RatingAccuracy {
    pub method: &'static str,
    pub games: usize,
    pub players: usize,
    /// The correlation between estimate and rating, and the ends of its 95% interval.
    pub correlation: Option<[f64; 3]>,
    pub rmse: f64,
    /// How often the 90% interval holds the true rating.
    pub coverage: Proportion,
    pub mean_positions: f64,
}

impl RatingAccuracy {
    pub const HEADING: &str =
        "method  games  players  positions  correlation           RMSE  90% interval covers";

    fn of(
        method: &'static str,
        players: &[Vec<MeasuredSide>],
        games: usize,
        estimate: impl Fn(&[MeasuredSide]) -> Estimate,
    ) -> Option<Self> {
        let compare =
            |player: &Vec<MeasuredSide>| player.get(..games).map(|games| (subject(games).0, estimate(games)));
        let (truths, estimates): (Vec<f64>, Vec<Estimate>) = players.iter().filter_map(compare).unzip();
        let guesses: Vec<f64> = estimates.iter().map(|estimate| estimate.rating.into()).collect();
        let with_interval = |r: f64| {
            [0.0, -1.96, 1.96].map(|z| libm::tanh(libm::atanh(r) + z / (truths.len() as f64 - 3.0).sqrt()))
        };
        let covers =
            |(truth, found): (&f64, &Estimate)| (found.low.into()..=found.high.into()).contains(truth);
        let positions: Vec<f64> = estimates.iter().map(|estimate| estimate.positions as f64).collect();
        Some(Self {
            method,
            games,
            players: truths.len(),
            correlation: correlation(&truths, &guesses).filter(|_| truths.len() > 3).map(with_interval),
            rmse: root_mean_square(truths.iter().zip(&guesses).map(|(truth, guess)| truth - guess))?,
            coverage: Proportion::of(truths.iter().zip(&estimates).map(covers)),
            mean_positions: mean(&positions)?,
        })
    }

    /// From the first `games` games of those players who have so many.
    pub fn of_both_methods(model: &RatingModel, players: &[Vec<MeasuredSide>], games: usize) -> Vec<Self> {
        let by_model = Self::of("model", players, games, |games| model.estimate(&subject(games).1));
        let by_loss = Self::of("loss", players, games, |games| {
            loss::estimate(model, &games.iter().flat_map(|game| game.losses.clone()).collect::<Vec<_>>())
        });
        by_model.into_iter().chain(by_loss).collect()
    }
}

impl fmt::Display for RatingAccuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { method, games, players, correlation, rmse, coverage, mean_positions } = self;
        let correlation = correlation
            .map_or("not defined".to_owned(), |[r, low, high]| format!("{r:.2} ({low:.2} to {high:.2})"));
        write!(
            f,
            "{method:6}  {games:5}  {players:7}  {mean_positions:9.1}  {correlation:20}  {rmse:4.0}  {coverage}"
        )
    }
}
