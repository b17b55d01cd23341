//! Fitting the practical model: the bonus to sparring games, and the win rate to people's handicap games.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use rand::RngExt;
use rayon::prelude::*;
use serde::Serialize;

use super::bonus::{self, Episode};
use crate::difficulty::{AnalyzerPool, PracticalModel};
use crate::eval::{Bonus, EvalModel, Evaluator};
use crate::lab::markdown::table;
use crate::lab::rated_players::{RatedSide, people};
use crate::lab::sampling::{Split, evenly_spaced, generator};
use crate::lab::sparring::{self, Sparring, SparringGame, is_handicap};
use crate::platform::ProgressSink;
use crate::record::ScoreSheet;
use crate::search::Limits;
use crate::shogi::{Color, Position};
use crate::stats::{Interval, Logistic, bootstrap};

pub const USUAL_NODES: u64 = 10_000;
const GENERATIONS: u64 = 3;
const FOLDS: usize = 5;
const FEWEST_PEOPLE: usize = 20;
/// No more of one person's games are searched, and together they weigh no more than this many.
const MOST_GAMES: usize = 20;
const HEAVIEST_PLAYER: f64 = 10.0;
/// One of so many of the giver's turns is taken. Taking as many from each game would favour the short ones.
const STRIDE: usize = 10;

/// A position, with the engine's or the handicap giver's points in its game.
struct Chance {
    /// As [`PracticalModel::inputs`] gives them.
    inputs: [f64; 3],
    points: f64,
    weight: f64,
}

/// The regression on the first `inputs` inputs.
fn regress<'a>(groups: impl Iterator<Item = &'a Vec<Chance>> + Clone, inputs: usize) -> Option<Logistic> {
    Logistic::fit_weighted(
        groups.flatten().map(|case| (&case.inputs[..inputs], case.points, case.weight)),
        1.0,
    )
}

/// A case with its win rates, with the bonus and without it, by regressions that have not seen its group.
struct Forecast<'a> {
    case: &'a Chance,
    rates: [f64; 2],
}

impl Forecast<'_> {
    fn log_losses(&self) -> [f64; 2] {
        let (points, rates) = (self.case.points, self.rates.map(|rate| rate.clamp(1e-6, 1.0 - 1e-6)));
        rates.map(|rate| -points * libm::log(rate) - (1.0 - points) * libm::log(1.0 - rate))
    }
}

fn weighted_mean<'a, 'b: 'a>(
    forecasts: impl Iterator<Item = &'a Forecast<'b>>,
    value: fn(&Forecast) -> f64,
) -> Option<f64> {
    let (sum, weight) = forecasts
        .fold((0.0, 0.0), |sum, each| (sum.0 + each.case.weight * value(each), sum.1 + each.case.weight));
    (weight > 0.0).then(|| sum / weight)
}

/// How well the win rate foretells games that it was not fitted to, by cross-validation.
#[derive(Serialize)]
struct Foresight {
    /// The games, or the players.
    groups: usize,
    log_loss: f64,
    /// How much lower that is than by the score and the rating alone.
    gain: Interval,
    /// The mean win rate, and the share of the points that was won, in each fifth by win rate.
    fifths: Vec<[f64; 2]>,
}

impl Foresight {
    fn of(groups: &[Vec<Chance>]) -> Option<Self> {
        let mut forecasts: Vec<Vec<Forecast>> = Vec::new();
        for fold in 0..FOLDS {
            let fitted =
                groups.iter().enumerate().filter(|(nth, _)| nth % FOLDS != fold).map(|(_, group)| group);
            let lines = [regress(fitted.clone(), 3)?, regress(fitted, 2)?];
            let forecast =
                |case| Forecast { case, rates: lines.each_ref().map(|line| line.probability(&case.inputs)) };
            forecasts.extend(
                groups.iter().skip(fold).step_by(FOLDS).map(|group| group.iter().map(forecast).collect()),
            );
        }
        let mut ranked: Vec<&Forecast> = forecasts.iter().flatten().collect();
        ranked.sort_by(|a, b| a.rates[0].total_cmp(&b.rates[0]));
        let fifth = |fifth: &[&Forecast]| {
            let mean = |value| weighted_mean(fifth.iter().copied(), value);
            Some([mean(|each| each.rates[0])?, mean(|each| each.case.points)?])
        };
        Some(Self {
            groups: groups.len(),
            log_loss: weighted_mean(ranked.iter().copied(), |each| each.log_losses()[0])?,
            gain: bootstrap(&forecasts, |sample| {
                weighted_mean(sample, |each| each.log_losses()[1] - each.log_losses()[0])
            })?,
            fifths: ranked.chunks(ranked.len().div_ceil(5)).filter_map(fifth).collect(),
        })
    }
}

#[derive(Serialize)]
pub struct PracticalFigures {
    sparring_games: usize,
    sparring: Option<Foresight>,
    people: Option<Foresight>,
}

impl fmt::Display for PracticalFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "The bonus is from {} sparring games. On games that it was not fitted to:\n",
            self.sparring_games
        )?;
        let row = |(name, found): (&str, &Option<Foresight>)| {
            let Foresight { groups, log_loss, gain, fifths } = found.as_ref()?;
            let fifths: Vec<String> = fifths
                .iter()
                .map(|[rate, won]| format!("{:.1} and {:.1}", 100.0 * rate, 100.0 * won))
                .collect();
            Some(vec![
                format!("{groups} {name}"),
                format!("{log_loss:.3}"),
                format!("{gain:.3}"),
                fifths.join("; "),
            ])
        };
        let rows = [("sparring games", &self.sparring), ("people", &self.people)].into_iter().filter_map(row);
        f.write_str(&table(
            ["Held out", "Log loss", "Gain from the bonus", "Foretold and won by fifths, %"],
            rows,
        ))
    }
}

/// The engine's turns in each game.
fn sparring_chances(games: &[&SparringGame], bonus: &Bonus) -> Vec<Vec<Chance>> {
    let mut evaluator = Evaluator::new(&EvalModel::embedded());
    let of_game = |game: &&SparringGame| {
        let mut chances = Vec::new();
        ScoreSheet::from(game.position.parse::<Position>().ok()?).replay(|position, _| {
            let score =
                game.scores.get(position.plies()).copied().flatten().filter(|_| position.plies() % 2 == 0);
            chances.extend(score.and_then(|score| {
                let bonus = bonus.points(&evaluator.activations(position.board())?, true);
                Some(Chance {
                    inputs: PracticalModel::inputs(score, game.rating, bonus),
                    points: game.points,
                    weight: 1.0,
                })
            }));
        });
        Some(chances)
    };
    games.iter().filter_map(of_game).collect()
}

/// The givers' turns in the handicap games that each person has taken.
fn peoples_chances(
    games: &[ScoreSheet],
    bonus: &Bonus,
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Vec<Vec<Chance>> {
    let is_taken = |rated: &RatedSide| {
        rated.side == Color::Black && is_handicap(rated.game) && rated.game.winner.is_some()
    };
    let taken = |sides: Vec<_>| evenly_spaced(sides.into_iter().filter(is_taken).collect(), MOST_GAMES);
    let takers: Vec<Vec<RatedSide>> =
        people(games).into_values().map(taken).filter(|sides| !sides.is_empty()).collect();
    progress.begin(takers.iter().map(Vec::len).sum(), "games");
    let analyzers = AnalyzerPool::embedded();
    let of_game = |RatedSide { game, rating, .. }: RatedSide, weight: f64| {
        let first = 2 * generator(game.checksum().into(), 0).random_range(0..STRIDE);
        let points = f64::from(game.winner == Some(Color::White));
        let of_position = |position: Position| {
            analyzers.with(|analyzer| {
                let bonus = bonus.points(&analyzer.evaluator.activations(position.board())?, true);
                let inputs = PracticalModel::inputs(
                    analyzer.analyze(&position, Limits::nodes(nodes)).best().score,
                    rating,
                    bonus,
                );
                Some(Chance { inputs, points, weight })
            })
        };
        progress.advance();
        let turns = (first..game.moves.len()).step_by(2 * STRIDE);
        turns.filter_map(|plies| of_position(game.position(plies))).collect::<Vec<_>>()
    };
    let of_person = |sides: &Vec<RatedSide>| {
        let weight = (HEAVIEST_PLAYER / sides.len() as f64).min(1.0);
        sides.iter().flat_map(|&rated| of_game(rated, weight)).collect()
    };
    takers.par_iter().map(of_person).collect()
}

/// With too few people's handicap games among the `rated`, the win rate is that of the sparring games.
pub fn fit(
    sparred: &[SparringGame],
    rated: &[ScoreSheet],
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Result<(PracticalModel, PracticalFigures)> {
    let Split { fitted, held_out } = Split::games(sparred, 10, 10)?;
    let mut model = bonus::fit(Episode::of_all(&fitted)?, progress)
        .context("the sparring games are too few to fit to")?;
    let sparring = Foresight::of(&sparring_chances(&held_out, &model.bonus));
    let chances = peoples_chances(rated, &model.bonus, nodes, progress);
    // A few people's games are too few to stand for all.
    let people = Foresight::of(&chances).filter(|_| chances.len() >= FEWEST_PEOPLE);
    model.win_rate = people.as_ref().and_then(|_| regress(chances.iter(), 3)).unwrap_or(model.win_rate);
    Ok((model, PracticalFigures { sparring_games: sparred.len(), sparring, people }))
}

/// Spars from `starts` and fits, again and again, so that later games correct what the bonus has got wrong.
pub fn fit_afresh(
    starts: &[ScoreSheet],
    rated: &[ScoreSheet],
    progress: &dyn ProgressSink,
) -> Result<(PracticalModel, PracticalFigures)> {
    let (mut sparred, mut model) = (Vec::new(), None);
    for seed in 1..=GENERATIONS {
        if seed > 1 {
            model = Some(fit(&sparred, &[], USUAL_NODES, progress)?.0);
        }
        let (sparring, games) = (
            Sparring { games: starts, model: model.as_ref(), nodes: sparring::USUAL_NODES, seed },
            Mutex::new(&mut sparred),
        );
        sparring.run(sparring::USUAL_GAMES.min(starts.len() as u32), &HashSet::new(), progress, |game| {
            games.lock().unwrap_or_else(PoisonError::into_inner).push(game);
            Ok(())
        })?;
        sparred.sort_by_key(|game| (game.seed, game.number));
    }
    fit(&sparred, rated, USUAL_NODES, progress)
}
