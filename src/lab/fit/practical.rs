//! Fitting the practical model: the bonus to sparring games, and the win rate to people's handicap games.

use std::collections::{BTreeMap, HashSet};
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
use crate::lab::rated_players::{Cohort, RatedSide, people};
use crate::lab::sampling::{Split, evenly_spaced, generator};
use crate::lab::sparring::{self, Sparring, SparringGame, is_handicap};
use crate::platform::ProgressSink;
use crate::record::ScoreSheet;
use crate::search::Effort;
use crate::shogi::{Color, Position};
use crate::stats::{Interval, Logistic, bootstrap};

pub const USUAL_NODES: u64 = 10_000;
const GENERATIONS: u64 = 3;
/// No more of one person's games are searched, and together they weigh no more than this many.
const MOST_GAMES: usize = 20;
const HEAVIEST_PLAYER: f64 = 10.0;
/// One of so many of the giver's turns is taken. Taking as many from each game would favour the short ones.
const STRIDE: usize = 10;

/// A position, with the engine's or the handicap giver's points in its game.
struct Outcome {
    /// As [`PracticalModel::inputs`] gives them.
    inputs: [f64; 3],
    points: f64,
    weight: f64,
}

fn weighted_mean(cases: &mut dyn Iterator<Item = &Outcome>, value: impl Fn(&Outcome) -> f64) -> Option<f64> {
    let (sum, weight) =
        cases.fold((0.0, 0.0), |sum, case| (sum.0 + case.weight * value(case), sum.1 + case.weight));
    (weight > 0.0).then(|| sum / weight)
}

/// The regression on the first `inputs` inputs.
fn regress(groups: &[Vec<Outcome>], inputs: usize) -> Option<Logistic> {
    let cases = groups.iter().flatten().map(|case| (&case.inputs[..inputs], case.points, case.weight));
    Logistic::fit_weighted(cases, 1.0)
}

fn log_loss(model: &Logistic, case: &Outcome) -> f64 {
    let rate = model.probability(&case.inputs).clamp(1e-6, 1.0 - 1e-6);
    -case.points * libm::log(rate) - (1.0 - case.points) * libm::log(1.0 - rate)
}

/// How well a win rate foretells games that it was not fitted to.
#[derive(Serialize)]
struct Foresight {
    /// The games, or the players, that were held out.
    groups: usize,
    log_loss: f64,
    /// How much lower that is than by the score and the rating alone.
    gain: Interval,
    /// The mean win rate, and the share of the points that was won, in each fifth by win rate.
    fifths: Vec<[f64; 2]>,
}

impl Foresight {
    fn of(model: &Logistic, fitted: &[Vec<Outcome>], held_out: &[Vec<Outcome>]) -> Option<Self> {
        let plain = regress(fitted, 2)?;
        let gain = |case: &Outcome| log_loss(&plain, case) - log_loss(model, case);
        let rate = |case: &Outcome| model.probability(&case.inputs);
        let mut ranked: Vec<&Outcome> = held_out.iter().flatten().collect();
        ranked.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
        let fifth = |cases: &[&Outcome]| {
            let mean = |value: &dyn Fn(&Outcome) -> f64| weighted_mean(&mut cases.iter().copied(), value);
            Some([mean(&rate)?, mean(&|case| case.points)?])
        };
        Some(Self {
            groups: held_out.len(),
            log_loss: weighted_mean(&mut ranked.iter().copied(), |case| log_loss(model, case))?,
            gain: bootstrap(held_out, |cases| weighted_mean(cases, gain))?,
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
        writeln!(f, "The bonus is from {} sparring games. On those held out:\n", self.sparring_games)?;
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
fn sparring_outcomes(games: &[&SparringGame], bonus: &Bonus) -> Vec<Vec<Outcome>> {
    let mut evaluator = Evaluator::new(&EvalModel::embedded());
    let of_game = |game: &&SparringGame| {
        let mut outcomes = Vec::new();
        ScoreSheet::from(game.position.parse::<Position>().ok()?).replay(|position, _| {
            let score =
                game.scores.get(position.plies()).copied().flatten().filter(|_| position.plies() % 2 == 0);
            outcomes.extend(score.and_then(|score| {
                let bonus = bonus.points(&evaluator.activations(position.board())?, true);
                Some(Outcome {
                    inputs: PracticalModel::inputs(score, game.rating, bonus),
                    points: game.points,
                    weight: 1.0,
                })
            }));
        });
        Some(outcomes)
    };
    games.iter().filter_map(of_game).collect()
}

/// The givers' turns in the handicap games that each person has taken, for the fitted and for the held-out people.
fn peoples_outcomes(
    games: &[ScoreSheet],
    bonus: &Bonus,
    nodes: u64,
    progress: &dyn ProgressSink,
) -> [Vec<Vec<Outcome>>; 2] {
    let is_taken = |rated: &RatedSide| {
        rated.side == Color::Black && is_handicap(rated.game) && rated.game.winner.is_some()
    };
    let takers = people(games).into_iter().map(|(name, mut sides)| {
        sides.retain(is_taken);
        (name, evenly_spaced(sides, MOST_GAMES))
    });
    let takers: BTreeMap<&str, Vec<RatedSide>> = takers.filter(|(_, sides)| !sides.is_empty()).collect();
    progress.begin(takers.values().map(Vec::len).sum(), "games");
    let analyzers = AnalyzerPool::new(Effort::Nodes(nodes));
    let of_game = |RatedSide { game, rating, .. }: RatedSide, weight: f64| {
        let first = 2 * generator(game.checksum().into(), 0).random_range(0..STRIDE);
        let points = f64::from(game.winner == Some(Color::White));
        let of_position = |position: Position| {
            analyzers.with(|analyzer| {
                let bonus = bonus.points(&analyzer.searchers.evaluator.activations(position.board())?, true);
                let inputs = PracticalModel::inputs(analyzer.analyze(&position).line.score, rating, bonus);
                Some(Outcome { inputs, points, weight })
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
    [Cohort::Fitted, Cohort::HeldOut].map(|cohort| {
        takers
            .par_iter()
            .filter(|(name, _)| Cohort::of(name) == cohort)
            .map(|(_, sides)| of_person(sides))
            .collect()
    })
}

/// With no handicap games among the `rated`, the win rate is that of the sparring games.
pub fn fit(
    sparred: &[SparringGame],
    rated: &[ScoreSheet],
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Result<(PracticalModel, PracticalFigures)> {
    let Split { fitted, held_out } = Split::games(sparred, 10, 10)?;
    let mut model = bonus::fit(Episode::of_all(&fitted)?, progress)
        .context("the sparring games are too few to fit to")?;
    let [fitted, held_out] = [fitted, held_out].map(|games| sparring_outcomes(&games, &model.bonus));
    let sparring = regress(&fitted, 3).and_then(|line| Foresight::of(&line, &fitted, &held_out));

    let [fitted, held_out] = peoples_outcomes(rated, &model.bonus, nodes, progress);
    let line = regress(&fitted, 3);
    let people = line.as_ref().and_then(|line| Foresight::of(line, &fitted, &held_out));
    model.win_rate = line.unwrap_or(model.win_rate);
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
