//! Fitting the masterpiece model.

use std::fmt;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::difficulty::AnalyzerPool;
use crate::platform::{ModelFile, ProgressSink};
use crate::record::Game;
use crate::review::masterpiece::{GameMeasures, Masterpiece};
use crate::stats::{BinaryExample, Logistic};

pub const USUAL_GAMES: usize = 200;
const FEWEST_GAMES: usize = 10;
/// Of the thesis's games from the three great title matches of 2014, five were chosen and ten were not.
const TITLE_GAME_ODDS: f64 = 0.5;

/// The 22 games in tables 5.1 to 5.3 of the thesis "Decision Complexity Estimation of Game Positions to Establish
/// Master's Global Perspectives and Aesthetics of Well-Played Games": the correlation that Shueso measured, whether
/// professionals voted the game among its year's ten best, and the thesis's leave-one-out percentage.
const THESIS: [(f64, bool, f64); 22] = [
    (0.600, true, 99.4),
    (0.477, true, 99.9),
    (0.755, true, 91.0),
    (0.942, true, 29.6),
    (0.881, true, 56.5),
    (0.856, true, 65.7),
    (0.930, true, 35.4),
    (0.972, true, 15.3),
    (0.969, true, 16.5),
    (0.760, true, 90.2),
    (0.861, true, 63.8),
    (0.923, false, 45.3),
    (0.901, false, 55.9),
    (-0.269, false, 99.9),
    (0.964, false, 29.8),
    (0.949, false, 35.1),
    (0.976, false, 25.8),
    (0.971, false, 27.6),
    (0.899, false, 57.2),
    (0.899, false, 57.0),
    (0.926, false, 43.9),
    (0.917, false, 47.9),
];

/// How the model does on each of the thesis's games when it is fitted to the others.
#[derive(Debug, Serialize)]
pub struct Validation {
    pub precision: f64,
    pub recall: f64,
    /// The largest difference from the thesis's own table, in percentage points.
    pub largest_difference: f64,
    pub games: Vec<LeftOut>,
}

#[derive(Debug, Serialize)]
pub struct LeftOut {
    pub correlation: f64,
    pub was_chosen: bool,
    pub percentage: f64,
    pub thesis_percentage: f64,
}

/// Like the thesis, this takes the one negative correlation for a misjudgement, and does not fit to it.
fn fit_without(left_out: usize) -> Result<Logistic> {
    let kept = THESIS.iter().enumerate().filter(|&(index, game)| index != left_out && game.0 > 0.0);
    let examples: Vec<BinaryExample> = kept.map(|(_, game)| (vec![game.0], game.1)).collect();
    Logistic::fit(examples.iter()).context("the fit does not converge")
}

/// The thesis's curve holds only for Shueso's correlations. This one goes by a game's place among ordinary games, which
/// any engine can measure. The games that were not chosen stand for those.
fn fit_by_percentile() -> Result<Logistic> {
    let games = || THESIS.iter().filter(|game| game.0 > 0.0);
    let ordinary: Vec<f64> = games().filter(|game| !game.1).map(|game| game.0).collect();
    let example = |&(correlation, was_chosen, _): &(f64, bool, f64)| {
        let easier = |&other: &f64| f64::from(other > correlation) + f64::from(other >= correlation);
        (vec![ordinary.iter().map(easier).sum::<f64>() / (2 * ordinary.len()) as f64], was_chosen)
    };
    let examples: Vec<BinaryExample> = games().map(example).collect();
    let logistic = Logistic::fit(&examples).context("the fit does not converge")?;
    let sampled_odds = (examples.len() - ordinary.len()) as f64 / ordinary.len() as f64;
    Ok(Logistic { intercept: logistic.intercept + libm::log(TITLE_GAME_ODDS / sampled_odds), ..logistic })
}

fn validate_on_thesis() -> Result<Validation> {
    let leave_out = |(index, (correlation, was_chosen, thesis_percentage))| {
        let percentage = 100.0 * fit_without(index)?.probability(&[correlation]);
        Ok(LeftOut { correlation, was_chosen, percentage, thesis_percentage })
    };
    let games: Vec<LeftOut> = THESIS.into_iter().enumerate().map(leave_out).collect::<Result<_>>()?;
    let count = |fits: fn(&LeftOut) -> bool| games.iter().filter(|game| fits(game)).count() as f64;
    let hits = count(|game| game.percentage >= 50.0 && game.was_chosen);
    let (precision, recall) =
        (hits / count(|game| game.percentage >= 50.0), hits / count(|game| game.was_chosen));
    let differences = games.iter().map(|game| (game.percentage - game.thesis_percentage).abs());
    Ok(Validation { precision, recall, largest_difference: differences.fold(0.0, f64::max), games })
}

#[derive(Serialize)]
pub struct MasterpieceFigures {
    reference_games: usize,
    leave_one_out: Validation,
}

/// `games` are reviewed as the reference for percentiles. With none, the embedded reference stays.
pub fn fit(
    games: Option<&[Game]>,
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Result<(Masterpiece, MasterpieceFigures)> {
    let (logistic, leave_one_out) = (fit_by_percentile()?, validate_on_thesis()?);
    let model = if let Some(games) = games {
        progress.begin(games.iter().map(|game| game.moves().count() + 1).sum(), "positions");
        let analyzers = AnalyzerPool::embedded();
        let measures: Vec<_> = games
            .iter()
            .map(|game| GameMeasures::searched(&analyzers, nodes, &game.into(), progress))
            .collect();
        let n = measures.iter().filter(|game| game.correlation.is_some()).count();
        Masterpiece::new(logistic, nodes, &measures)
            .filter(|_| n >= FEWEST_GAMES)
            .with_context(|| format!("{n} games have a correlation, and percentiles need {FEWEST_GAMES}"))?
    } else {
        Masterpiece::from_embedded(Masterpiece::EMBEDDED).with_logistic(logistic)
    };
    let reference_games = model.reference_games();
    Ok((model, MasterpieceFigures { reference_games, leave_one_out }))
}

impl fmt::Display for MasterpieceFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { reference_games, leave_one_out: Validation { precision, recall, games, .. } } = self;
        writeln!(f, "Leave-one-out on the thesis's games:\ncorrelation  chosen  probability  in the thesis")?;
        for LeftOut { correlation, was_chosen, percentage, thesis_percentage } in games {
            let chosen = if *was_chosen { "yes" } else { "no" };
            writeln!(f, "{correlation:11.3}  {chosen:>6}  {percentage:10.1}%  {thesis_percentage:12.1}%")?;
        }
        let (precision, recall) = (100.0 * precision, 100.0 * recall);
        writeln!(f, "precision {precision:.1}%, recall {recall:.1}%; {reference_games} reference games")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaving_one_out_gives_the_thesiss_table() {
        let found = validate_on_thesis().unwrap();
        assert!(found.largest_difference < 0.35, "{found:?}");
        assert_eq!([found.precision, found.recall].map(|share| (1000.0 * share).round() as u32), [636; 2]);
    }

    #[test]
    fn a_harder_game_is_likelier_to_be_chosen_but_none_is_sure_to_be() {
        let [easiest, hardest] = [0.0, 1.0].map(|place| fit_by_percentile().unwrap().probability(&[place]));
        assert!(
            0.05 < easiest && easiest < 1.0 / 3.0 && 1.0 / 3.0 < hardest && hardest < 0.6,
            "{easiest} {hardest}"
        );
    }
}
