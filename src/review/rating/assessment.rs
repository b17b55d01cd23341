//! Scoring each of a player's moves by searching the positions before and after it.

use rayon::prelude::*;

use crate::difficulty::AnalyzerPool;
use crate::eval::{Score, Stability};
use crate::record::ScoreSheet;
use crate::shogi::{Color, Position};

/// Scores are the mover's.
#[derive(Clone, Copy, Debug)]
pub struct MoveAssessment {
    /// The plies before the move.
    pub plies: usize,
    pub before: Score,
    /// For the search's own move, this is the same as `before`.
    pub after: Score,
    pub is_best: bool,
    pub stability: Stability,
}

/// Assesses `side`'s moves in order. `is_wanted` picks them by the number of plies before each.
pub fn assessments(
    analyzers: &AnalyzerPool,
    game: &ScoreSheet,
    side: Color,
    is_wanted: impl Fn(usize) -> bool + Sync,
) -> Vec<MoveAssessment> {
    let assess = |position: &mut Position, plies: usize| {
        let (position, played) = (position.seek(&game.moves, plies), game.moves[plies]);
        analyzers.with(|analyzer| {
            let analysis = analyzer.analyze(position);
            let (before, is_best) = (analysis.line.score, analysis.line.moves.first() == Some(&played));
            position.make(played);
            let after = if is_best { before } else { -analyzer.analyze(position).line.score };
            MoveAssessment { plies, before, after, is_best, stability: analysis.stability }
        })
    };
    let is_theirs = |plies: usize| plies.is_multiple_of(2) == (side == game.start.side_to_move());
    let wanted = (0..game.moves.len()).into_par_iter().filter(|&plies| is_theirs(plies) && is_wanted(plies));
    wanted.map_init(|| game.position(0), assess).collect()
}
