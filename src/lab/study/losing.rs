//! Positions in which the side to move is behind, and what becomes of games that the engine would resign.

use anyhow::Result;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::duel::{self, EngineSetup};
use crate::difficulty::AnalyzerPool;
use crate::lab::markdown::table;
use crate::lab::sampling::generator;
use crate::platform::ProgressSink;
use crate::play::{Resign, Settings};
use crate::record::ScoreSheet;
use crate::search::Limits;
use crate::shogi::{Board, Position};
use crate::stats::Proportion;

/// The range of deficits is cut into this many bands, and each is sought as often.
const BANDS: usize = 7;
const SCORING_NODES: u64 = 20_000;

/// Up to `wanted` positions, each from a game of its own, in which the mover is from `least` to `most` points behind.
/// The larger deficits are often not found.
pub fn losing_positions(
    games: &[ScoreSheet],
    wanted: usize,
    [least, most]: [i32; 2],
    seed: u64,
    progress: &dyn ProgressSink,
) -> Vec<Board> {
    let analyzers = AnalyzerPool::embedded();
    let width = (most - least) / BANDS as i32;
    let find = |(game, nth): (&ScoreSheet, usize), band: usize| {
        let mut plies: Vec<usize> = (24..game.moves.len()).collect();
        plies.shuffle(&mut generator(seed, nth as u64));
        let middle = -least - width * band as i32 - width / 2;
        let is_near = |position: &Position, nodes, within| {
            (analyzers.analyze(position, nodes).best().score.points() - middle).abs() <= within
        };
        // A shallow search rules out most positions cheaply.
        let mut positions = plies.into_iter().map(|plies| game.position(plies));
        positions
            .find(|position| is_near(position, 300, width) && is_near(position, SCORING_NODES, width / 2))
    };
    progress.begin(wanted, "positions");
    // Each position has its own games to try, so the result does not depend on the threads.
    let of_slot = |slot: usize| {
        games.iter().zip(0..).skip(slot).step_by(wanted).find_map(|game| find(game, slot % BANDS))
    };
    let found = (0..wanted).into_par_iter().map(of_slot).inspect(|_| progress.advance());
    found.flatten().map(|position| position.board().clone()).collect()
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
