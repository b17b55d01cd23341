//! Confirming errors. A quick search often blames a sound move, so the positions before and after each suspect move are
//! searched again. A new score can make the neighbouring move a suspect, and so this goes on in rounds.

use rayon::prelude::*;

use super::position_review::PositionReview;
use crate::difficulty::AnalyzerPool;
use crate::platform::ProgressSink;
use crate::record::ScoreSheet;

/// A deep search has this many times the nodes of a quick one.
pub const DEEPER: u64 = 10;
/// A little below an error, since the quick search may as well have made too little of a loss.
const SUSPECT: f64 = 0.085;

/// Whether the move between two positions has had all the searches that an error needs.
pub fn is_confirmed(before: &PositionReview, after: &PositionReview) -> bool {
    before.scored_moves.is_some() && after.is_sure
}

/// For each position, whether it must be searched next, and if so whether a suspect move starts from it.
fn next_round(positions: &[PositionReview]) -> Vec<Option<bool>> {
    let mut round = vec![None; positions.len()];
    for (plies, [before, after]) in positions.array_windows().enumerate() {
        if before.loss(after).win_rate() >= SUSPECT {
            round[plies] = before.scored_moves.is_none().then_some(true).or(round[plies]);
            round[plies + 1] = (!after.is_sure).then_some(false);
        }
    }
    round
}

/// `nodes` is the quick search's effort. This ends, since no position is taken up more than twice.
pub fn confirm(
    game: &ScoreSheet,
    positions: &mut [PositionReview],
    analyzers: &AnalyzerPool,
    nodes: u64,
    progress: &dyn ProgressSink,
) {
    let nodes = nodes.saturating_mul(DEEPER);
    while let round = next_round(positions)
        && let searches @ 1.. = round.iter().flatten().count()
    {
        progress.begin(searches, "deep searches");
        let chosen = positions.iter_mut().zip(round).enumerate();
        let chosen = chosen.filter_map(|(plies, (review, task))| Some((plies, review, task?)));
        chosen.par_bridge().for_each_init(
            || game.position(0),
            |position, (plies, review, is_suspect)| {
                let position = position.seek(&game.moves, plies);
                analyzers.with(|analyzer| review.deepen(analyzer, position, nodes, is_suspect));
                progress.advance();
            },
        );
    }
}
