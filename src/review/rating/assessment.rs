//! Scoring moves by searching the positions before and after them.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::difficulty::{AnalyzerPool, MoveLoss};
use crate::eval::Stability;
use crate::record::ScoreSheet;
use crate::search::Line;
use crate::shogi::Position;

#[derive(Clone, Copy, Debug)]
pub struct MoveAssessment {
    /// The plies before the move.
    pub plies: usize,
    pub loss: MoveLoss,
    pub is_best: bool,
    pub stability: Stability,
}

/// Assesses moves in order, with `nodes` for each position. `is_wanted` picks them by the number of plies before each.
pub fn assessments(
    analyzers: &AnalyzerPool,
    nodes: u64,
    game: &ScoreSheet,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<MoveAssessment> {
    let search = |position: &mut Position, &plies: &usize| {
        let mut report = analyzers.analyze(position.seek(&game.moves, plies), nodes);
        (plies, (report.lines.swap_remove(0), report.stability))
    };
    let search_all = |plies: &[usize]| -> HashMap<usize, (Line, Stability)> {
        plies.par_iter().map_init(|| game.position(0), search).collect()
    };
    let wanted: Vec<usize> = (0..game.moves.len()).filter(|&plies| is_wanted(plies)).collect();
    let before = search_all(&wanted);
    let is_best = |plies: usize| before[&plies].0.moves.first() == Some(&game.moves[plies]);
    let replies = wanted.iter().filter(|&&plies| !is_best(plies)).map(|plies| plies + 1);
    let after = search_all(&replies.filter(|plies| !before.contains_key(plies)).collect::<Vec<_>>());
    let assess = |&plies: &usize| {
        let (best, stability) = &before[&plies];
        let reply = || before.get(&(plies + 1)).unwrap_or_else(|| &after[&(plies + 1)]).0.score;
        let loss = MoveLoss::of(best, game.moves[plies], reply);
        MoveAssessment { plies, loss, is_best: is_best(plies), stability: *stability }
    };
    wanted.iter().map(assess).collect()
}
