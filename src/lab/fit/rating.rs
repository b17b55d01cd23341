//! Fitting the rating estimate to rated players' games.

use std::fmt;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::Serialize;

use crate::difficulty::AnalyzerPool;
use crate::lab::rated_players::{RatedSide, people};
use crate::lab::rating_accuracy::{MeasuredSide, RatingAccuracy, subject};
use crate::lab::sampling::evenly_spaced;
use crate::platform::ProgressSink;
use crate::policy::HumanModel;
use crate::record::ScoreSheet;
use crate::review::rating::loss::Filters;
use crate::review::rating::{RatingModel, assessments, indicators};
use crate::stats::{Latent, tidy};

pub const USUAL_SCALE: &str = "the training games' ratings";
pub const USUAL_PLAYERS: u32 = 700;
pub const USUAL_NODES: u64 = 2000;
const PLIES: usize = 100;
const FEWEST_PLAYERS: usize = 12;
const GAMES_TO_FIT: usize = 4;
/// Estimates are tested on each of these numbers of games.
const GAMES_TO_TEST: [usize; 3] = [1, 4, 10];

#[derive(Serialize)]
pub struct RatingFigures {
    pub fitted_players: usize,
    /// Whether the move model had learned from some of the players, which flatters the figures.
    pub shares_players: bool,
    pub held_out: Vec<RatingAccuracy>,
}

/// Fits to at most `wanted` players, and tests on at most a third as many others.
pub fn fit(
    games: &[ScoreSheet],
    scale: &str,
    wanted: usize,
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Result<(RatingModel, RatingFigures)> {
    let mut people: Vec<(&str, Vec<RatedSide>)> = people(games).into_iter().collect();
    for (_, sides) in &mut people {
        sides.retain(|rated| rated.game.moves.len() >= 2);
    }
    people.retain(|(_, sides)| !sides.is_empty());
    let is_new = |name| !HumanModel::embedded().has_learned_from(name);
    let new = people.iter().filter(|(name, _)| is_new(name)).count();
    let shares_players = new < people.len().min(100);
    people.retain(|(name, _)| shares_players || is_new(name));
    ensure!(
        people.len() >= FEWEST_PLAYERS,
        "{} players with a rating in their records are too few to fit to; it takes {FEWEST_PLAYERS}",
        people.len()
    );

    // Every other one of the players with most games is held out, so that there are some with ten.
    let most = GAMES_TO_TEST[2];
    people.sort_by_key(|(_, sides)| std::cmp::Reverse(sides.len().min(most)));
    let regulars = people.iter().filter(|(_, sides)| sides.len() >= most).count().max(people.len() / 2);
    let held_out = evenly_spaced((0..regulars).collect(), (regulars / 2).min(wanted / 3));
    let mut others: Vec<usize> =
        (0..people.len()).filter(|index| held_out.binary_search(index).is_err()).collect();
    others.truncate(wanted);

    let analyzers = AnalyzerPool::embedded();
    progress.begin(others.len() + held_out.len(), "players");
    let measure = |rated: &RatedSide| {
        let assessments = assessments(&analyzers, nodes, rated.game, |plies| {
            plies < PLIES && rated.game.mover(plies) == rated.side
        });
        let losses = assessments.iter().filter_map(|assessment| Filters::PAPER.loss(assessment)).collect();
        MeasuredSide {
            rating: rated.rating.0,
            indicators: indicators(&analyzers, rated.game, &assessments),
            losses,
        }
    };
    let measure_players = |indices: &[usize], games: usize| -> Vec<Vec<MeasuredSide>> {
        let of_player = |&index: &usize| people[index].1.iter().take(games).map(measure).collect();
        indices.par_iter().map(of_player).inspect(|_| progress.advance()).collect()
    };
    let fitted = measure_players(&others, GAMES_TO_FIT);
    let subjects: Vec<_> = fitted.iter().map(|games| subject(games)).collect();
    let mut latent = Latent::fit(&subjects).context(
        "the fit is singular: the ratings must differ, and a dozen players need two games or more",
    )?;
    latent.numbers_mut().for_each(|number| *number = tidy(*number));
    let model = RatingModel { scale: scale.to_owned(), nodes, plies: PLIES, latent };

    let held_out = measure_players(&held_out, most);
    let both = |games| RatingAccuracy::of_both_methods(&model, &held_out, games);
    let held_out = GAMES_TO_TEST.into_iter().flat_map(both).collect();
    Ok((model, RatingFigures { fitted_players: subjects.len(), shares_players, held_out }))
}

impl fmt::Display for RatingFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fitted = self.fitted_players;
        writeln!(f, "Fitted to {fitted} players. On others, from the first {PLIES} plies of each game:")?;
        writeln!(f, "{}", RatingAccuracy::HEADING)?;
        self.held_out.iter().try_for_each(|row| writeln!(f, "{row}"))?;
        if self.shares_players {
            write!(f, "The embedded move model learned from some of these players, ")?;
            writeln!(f, "so the figures flatter the method.")?;
        }
        Ok(())
    }
}
