//! Whether the leaf-level score is sound where the truth is plain: in level openings, and just before a resignation.

use rayon::prelude::*;

use crate::difficulty::AnalyzerPool;
use crate::eval::Score;
use crate::lab::markdown::table;
use crate::lab::sampling::evenly_spaced;
use crate::platform::ProgressSink;
use crate::record::{Ending, ScoreSheet};
use crate::shogi::Color;
use crate::stats::Proportion;

const OPENING_PLIES: usize = 24;
/// An opening is level if its score is within this.
const LEVEL: i32 = 200;
/// How far from zero the leaf-level score of such an opening may be.
const NEAR_LEVEL: i32 = 600;
/// A game is decided if its winner's score is beyond this.
const DECIDED: i32 = 2000;

/// The winner's.
#[derive(Clone, Copy)]
struct Scores {
    line: Score,
    leaves: Score,
}

/// Searches two positions of each of `wanted` games that ended in resignation: an opening, and the last or, in every
/// other game, the last but one, so that each side is to move as often.
pub fn leaves(games: &[ScoreSheet], wanted: usize, nodes: u64, progress: &dyn ProgressSink) -> String {
    let resigned = games.iter().filter(|game| game.ending == Some(Ending::Resignation));
    let resigned = resigned.filter(|game| game.moves.len() > OPENING_PLIES);
    let games = evenly_spaced(resigned.filter_map(|game| Some((game, game.winner?))).collect(), wanted);
    let analyzers = AnalyzerPool::embedded();
    progress.begin(games.len(), "games");
    let search = |(nth, &(game, winner)): (usize, &(&ScoreSheet, Color))| {
        progress.advance();
        [OPENING_PLIES, game.moves.len()].map(|plies| {
            let position = game.position(plies - nth % 2);
            let report = analyzers.analyze(&position, nodes);
            let mover = position.board().side_to_move();
            let [line, leaves] =
                [report.best().score, report.leaf_score(mover)].map(|score| score.for_side(winner, mover));
            Scores { line, leaves }
        })
    };
    let (openings, ends): (Vec<Scores>, Vec<Scores>) =
        games.par_iter().enumerate().map(|game| search(game).into()).unzip();

    let row = |positions: &str, test: &str, passed: Vec<bool>| {
        let (count, share) = (passed.len().to_string(), Proportion::of(passed).to_string());
        vec![positions.to_owned(), count, test.to_owned(), share]
    };
    let level = openings.iter().filter(|scores| scores.line.points().abs() <= LEVEL);
    let level = level.map(|scores| scores.leaves.points().abs() <= NEAR_LEVEL).collect();
    let decided = |is_mate: bool| {
        let decided = ends.iter().filter(|end| end.line.points() > DECIDED && end.line.is_win() == is_mate);
        decided.map(|end| end.leaves > Score::ZERO).collect()
    };
    let rows = [
        row("Level openings", &format!("Is within ±{NEAR_LEVEL}"), level),
        row("Decided, with no mate found", "Sides with the winner", decided(false)),
        row("Decided, with a mate found", "Sides with the winner", decided(true)),
    ];
    table(["Positions", "Number", "The leaf-level score", "Share"], rows)
}
