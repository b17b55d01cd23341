//! Fitting the rating estimate to rated players' games.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::Serialize;

use super::moves;
use crate::difficulty::AnalyzerPool;
use crate::lab::rated_players::{RatedSide, people};
use crate::lab::rating_accuracy::{MeasuredSide, RatingAccuracy, subject};
use crate::lab::sampling::evenly_spaced;
use crate::platform::ProgressSink;
use crate::policy::{HumanModel, Rating};
use crate::record::ScoreSheet;
use crate::review::rating::loss::{self, Filters};
use crate::review::rating::{
    CIRCUMSTANCES, INDICATORS, MoveAssessment, RatingModel, assessments, indicators,
};
use crate::shogi::Color;
use crate::stats::{Latent, Means, Proportion, least_squares, tidy};

pub const USUAL_SCALE: &str = "the training games' ratings";
pub const USUAL_PLAYERS: u32 = 700;
pub const USUAL_NODES: u64 = 2000;
const PLIES: usize = 90;
/// A quick search's score beyond this is not level by a longer one.
const NEARLY_LEVEL: i32 = 500;
/// The least that a professional's interval should start at.
const MASTER: i32 = 2000;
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
    /// How often four games of a professional give an interval that starts at 2000 or more.
    pub professionals: Option<Proportion>,
    /// By the loss method from 50 positions: the rating at no loss, and what each point lost takes off it.
    pub loss_line: Option<[f64; 2]>,
}

/// What is measured of one side of a game.
struct Measuring {
    analyzers: AnalyzerPool,
    nodes: u64,
}

impl Measuring {
    /// The side as a whole, and each of its moves.
    fn side(&self, &RatedSide { game, side, rating }: &RatedSide) -> (MeasuredSide, Vec<Means>) {
        let all = assessments(&self.analyzers, self.nodes, game, |plies| {
            plies < PLIES && game.mover(plies) == side
        });
        let moves = indicators(&self.analyzers, game, &all);
        // The paper's method searches longer, which is worth doing only where the game may be level.
        let may_count = |plies| {
            let is_level =
                |it: &MoveAssessment| it.plies == plies && it.loss.before.points().abs() <= NEARLY_LEVEL;
            plies >= Filters::PAPER.skip_plies && all.iter().any(is_level)
        };
        let level =
            assessments(&self.analyzers, self.nodes * loss::USUAL_NODES / USUAL_NODES, game, may_count);
        let losses = level.iter().filter_map(|assessment| Filters::PAPER.loss(assessment)).collect();
        (MeasuredSide { rating: rating.0, indicators: Means::pooled(&moves), losses }, moves)
    }

    /// Each player's first `games` games, and all their moves.
    fn players(
        &self,
        players: &[&[RatedSide]],
        games: usize,
        progress: &dyn ProgressSink,
    ) -> (Vec<Vec<MeasuredSide>>, Vec<Vec<Means>>) {
        let of_player = |sides: &&[RatedSide]| {
            let (games, moves): (Vec<_>, Vec<_>) =
                sides.iter().take(games).map(|side| self.side(side)).unzip();
            progress.advance();
            (games, moves.concat())
        };
        players.par_iter().map(of_player).unzip()
    }
}

/// What each circumstance adds to each indicator. A player's moves are compared only with that player's others, or the
/// weak would be excused for being behind.
fn allowances(players: &[Vec<Means>]) -> Option<Vec<[f64; CIRCUMSTANCES]>> {
    let centred = |moves: &Vec<Means>| {
        let usual = Means::pooled(moves).values;
        let gaps = |mv: &Means| mv.values.iter().zip(&usual).map(|(value, usual)| value - usual).collect();
        moves.iter().map(gaps).collect::<Vec<Vec<f64>>>()
    };
    let rows: Vec<_> = players.iter().flat_map(centred).collect();
    let of_indicator = |nth: usize| {
        let examples: Vec<_> = rows.iter().map(|row| (&row[INDICATORS..], row[nth])).collect();
        <[f64; CIRCUMSTANCES]>::try_from(least_squares(&examples, 1.0)?).ok().map(|effects| effects.map(tidy))
    };
    (0..INDICATORS).map(of_indicator).collect()
}

fn tidied(subjects: &[(f64, Vec<Means>)]) -> Option<Latent> {
    let mut latent = Latent::fit(subjects)?;
    latent.numbers_mut().for_each(|number| *number = tidy(*number));
    Some(latent)
}

fn model_of(
    players: &[Vec<MeasuredSide>],
    moves: &[Vec<Means>],
    scale: &str,
    nodes: u64,
) -> Option<RatingModel> {
    let allowances = allowances(moves)?;
    let adjusted = |games: &Vec<MeasuredSide>| {
        let (rating, games) = subject(games);
        (rating, games.iter().map(|game| RatingModel::adjusted(&allowances, game)).collect())
    };
    let losses = |games: &Vec<MeasuredSide>| {
        let cases: Vec<_> = games.iter().flat_map(|game| loss::cases(&game.losses)).collect();
        (!cases.is_empty()).then(|| (subject(games).0, cases))
    };
    let latent = tidied(&players.iter().map(adjusted).collect::<Vec<_>>())?;
    let level: Vec<_> = players.iter().filter_map(losses).collect();
    let loss = tidied(&level).filter(|_| level.len() >= FEWEST_PLAYERS);
    Some(RatingModel {
        scale: scale.to_owned(),
        nodes,
        plies: PLIES,
        allowances,
        professionals: None,
        latent,
        loss,
    })
}

/// Teaches `model` what professionals' moves are like, and tests it on other professionals. It takes only the games
/// that the move model holds out, since that model knows the others too well.
fn add_professionals(
    model: &mut RatingModel,
    games: &[ScoreSheet],
    measuring: &Measuring,
    progress: &dyn ProgressSink,
) -> Result<Proportion> {
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for (game, side) in
        moves::split(games)?.held_out.into_iter().flat_map(|game| Color::ALL.map(|side| (game, side)))
    {
        let rating = Rating(Rating::HIGHEST.into());
        by_name.entry(game.names[side].as_ref()).or_default().push(RatedSide { game, side, rating });
    }
    let (regulars, others): (Vec<_>, Vec<_>) =
        by_name.iter().partition(|(name, sides)| name.is_some() && sides.len() >= GAMES_TO_FIT);
    let fitted: Vec<&[RatedSide]> = others.iter().flat_map(|(_, sides)| sides.chunks(1)).collect();
    let tested: Vec<&[RatedSide]> =
        regulars.iter().flat_map(|(_, sides)| sides.chunks_exact(GAMES_TO_FIT)).collect();
    ensure!(
        fitted.len() >= FEWEST_PLAYERS,
        "{} professional games are too few, or by too few players",
        games.len()
    );
    progress.begin(fitted.len() + tested.len(), "professionals");
    let usual = Means::pooled(measuring.players(&fitted, 1, progress).1.iter().flatten());
    model.professionals =
        Some(RatingModel::adjusted(&model.allowances, &usual).values.into_iter().map(tidy).collect());
    let tested = measuring.players(&tested, GAMES_TO_FIT, progress).0;
    Ok(Proportion::of(tested.iter().map(|games| model.estimate(&subject(games).1).low >= MASTER)))
}

/// Fits to at most `wanted` players, and tests on at most a third as many others. `professional` may be empty.
pub fn fit(
    [games, professional]: [&[ScoreSheet]; 2],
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

    let measuring = Measuring { analyzers: AnalyzerPool::embedded(), nodes };
    progress.begin(others.len() + held_out.len(), "players");
    let sides = |indices: &[usize]| indices.iter().map(|&index| &people[index].1[..]).collect::<Vec<_>>();
    let (fitted, moves) = measuring.players(&sides(&others), GAMES_TO_FIT, progress);
    let mut model = model_of(&fitted, &moves, scale, nodes).context(
        "the fit is singular: the ratings must differ, and a dozen players need two games or more",
    )?;
    let held_out = measuring.players(&sides(&held_out), most, progress).0;
    let professionals =
        (!professional.is_empty()).then(|| add_professionals(&mut model, professional, &measuring, progress));
    let professionals = professionals.and_then(|added| {
        added.inspect_err(|cause| log::warn!("the professionals are left out: {cause:#}")).ok()
    });

    let both = |games| RatingAccuracy::of_both_methods(&model, &held_out, games);
    let held_out = GAMES_TO_TEST.into_iter().flat_map(both).collect();
    let line = |latent: &Latent| {
        let [at_none, at_one] = [0.0, 1.0]
            .map(|loss| latent.estimate(&Means { values: vec![loss], cases: loss::ENOUGH as f64 }).0);
        [at_none, at_none - at_one]
    };
    let loss_line = model.loss.as_ref().map(line);
    Ok((
        model,
        RatingFigures { fitted_players: fitted.len(), shares_players, held_out, professionals, loss_line },
    ))
}

impl fmt::Display for RatingFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fitted = self.fitted_players;
        writeln!(f, "Fitted to {fitted} players. On others, from the first {PLIES} plies of each game:")?;
        writeln!(f, "{}", RatingAccuracy::HEADING)?;
        self.held_out.iter().try_for_each(|row| writeln!(f, "{row}"))?;
        if let Some([top, slope]) = self.loss_line {
            writeln!(
                f,
                "From {} positions, the loss method gives {top:.0} - {slope:.2} x the mean loss.",
                loss::ENOUGH
            )?;
        }
        if let Some(share) = self.professionals.filter(|share| share.cases > 0) {
            writeln!(
                f,
                "Of {} sets of four professional games, {share} have an interval from {MASTER} or more.",
                share.cases
            )?;
        }
        if self.shares_players {
            write!(f, "The embedded move model learned from some of these players, ")?;
            writeln!(f, "so the figures flatter the method.")?;
        }
        Ok(())
    }
}
