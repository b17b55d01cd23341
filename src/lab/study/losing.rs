//! How the engine does when it is behind: its gambits and its resignations.

use anyhow::Result;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::duel::{self, EngineSetup};
use crate::difficulty::AnalyzerPool;
use crate::lab::ProgressSink;
use crate::lab::markdown::{percent, table};
use crate::lab::sampling::generator;
use crate::lab::usi_client::Program;
use crate::play::{GambitInputs, Resign, Settings};
use crate::record::ScoreSheet;
use crate::search::{Effort, Limits};
use crate::shogi::{Board, Position};
use crate::stats::Proportion;

/// The deficits, in points, of the losing positions: seven bands, each sought as often.
const LEAST_DEFICIT: i32 = 400;
const BAND: i32 = 200;
const BANDS: usize = 7;
const SCORING_NODES: u64 = 20_000;

/// Up to `wanted` positions, each from a game of its own, with scores from -400 to -1800. The larger deficits are
/// often not found.
pub fn losing_positions(
    games: &[ScoreSheet],
    wanted: usize,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Vec<Board> {
    let analyzers = AnalyzerPool::new(Effort::Nodes(SCORING_NODES));
    let find = |(game, nth): (&ScoreSheet, usize), band: usize| {
        let mut plies: Vec<usize> = (24..game.moves.len()).collect();
        plies.shuffle(&mut generator(seed, nth as u64));
        let middle = -LEAST_DEFICIT - BAND * band as i32 - BAND / 2;
        let is_near = |position: &Position, nodes, within| {
            (analyzers.score(position, nodes).points() - middle).abs() <= within
        };
        // A shallow search rules out most positions cheaply.
        let mut positions = plies.into_iter().map(|plies| game.position(plies));
        positions.find(|position| is_near(position, 300, BAND) && is_near(position, SCORING_NODES, BAND / 2))
    };
    progress.begin(wanted, "positions");
    // Each position has its own games to try, so the result does not depend on the threads.
    let of_slot = |slot: usize| {
        games.iter().zip(0..).skip(slot).step_by(wanted).find_map(|game| find(game, slot % BANDS))
    };
    let found = (0..wanted).into_par_iter().map(of_slot).inspect(|_| progress.advance());
    found.flatten().map(|position| position.board().clone()).collect()
}

/// What the gambits go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Arm {
    /// No gambits
    Off,
    /// Every counter
    All,
    /// Only the natural replies
    Replies,
}

impl Arm {
    fn player(self, nodes: u64) -> EngineSetup {
        let plain = EngineSetup::plain(Limits::nodes(nodes));
        let gambit_inputs = if self == Self::Replies { GambitInputs::Replies } else { GambitInputs::All };
        let settings = Settings { gambit: self != Self::Off, gambit_inputs, ..plain.settings };
        EngineSetup { settings, ..plain }
    }
}

/// Each arm's score from the positions, and its gain over the first arm's. The opponent is `program`, or with none
/// the plain search.
pub fn gambits(
    positions: &[Position],
    arms: &[Arm],
    [nodes, opponents]: [u64; 2],
    program: Option<&Program>,
    progress: &dyn ProgressSink,
) -> Result<String> {
    let opponent = EngineSetup::plain(Limits::nodes(opponents));
    let play = |arm: &Arm| {
        let player = arm.player(nodes);
        duel::each(positions, progress, |duel, position, seed| {
            program.map(|program| duel.set_opponent(program)).transpose()?;
            let played = duel.play(position.clone(), [&player, &opponent], seed)?;
            Ok(played.points(position.board().side_to_move()))
        })
    };
    let points: Vec<Vec<f64>> = arms.iter().map(play).collect::<Result<_>>()?;
    let row = |(arm, own): (&Arm, &Vec<f64>)| {
        let gains: Vec<f64> = own.iter().zip(&points[0]).map(|(own, first)| own - first).collect();
        vec![format!("{arm:?}"), own.len().to_string(), percent(own), percent(&gains)]
    };
    Ok(table(["Gambits", "Games", "Score, %", "Gain"], arms.iter().zip(&points).map(row)))
}

/// Self-play from `openings`, in which a side that would resign plays on.
pub fn resignations(
    openings: &[Position],
    resign: Resign,
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Result<String> {
    let plain = EngineSetup::plain(Limits::nodes(nodes));
    let player = EngineSetup { settings: Settings { resign, ..plain.settings }, ..plain };
    let games = duel::each(openings, progress, |duel, opening, seed| {
        let played = duel.play(opening.clone(), [&player; 2], seed)?;
        Ok(duel.resignation.map(|(side, plies)| (played.points(side) > 0.0, played.position.plies() - plies)))
    })?;
    let (saved, mut spared): (Vec<bool>, Vec<usize>) = games.into_iter().flatten().unzip();
    spared.sort_unstable();
    let quartiles =
        [1, 2, 3].map(|nth| spared.get(nth * spared.len() / 4).map_or("none".to_owned(), usize::to_string));
    let count = saved.iter().filter(|&&is_saved| is_saved).count();
    let saved_cell = format!("{count}, {}", Proportion::of(saved));
    let row = vec![openings.len().to_string(), spared.len().to_string(), saved_cell, quartiles.join(", ")];
    Ok(table(["Games", "Would have resigned", "Saved", "Plies played on: quartiles"], [row]))
}
