//! What the main search found in one position, which every measure starts from.

use super::trend::Observation;
use crate::eval::{Score, Stability};
use crate::search::{LeafCounts, Line, Report, Rules};
use crate::shogi::{Board, Color, Move, Position, Repetition};

/// What a search found. Scores are the mover's.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// It has no moves if the game is over.
    pub line: Line,
    pub nodes: u64,
    pub leaves: LeafCounts,
    pub leaves_by_move: Vec<(Move, LeafCounts)>,
    pub stability: Stability,
}

impl Analysis {
    /// `report` must have a line.
    pub fn new(mut report: Report, stability: Stability) -> Self {
        Self {
            leaves: report.all_leaves(),
            line: report.lines.swap_remove(0),
            nodes: report.nodes,
            leaves_by_move: report.leaves,
            stability,
        }
    }

    /// The leaf-level score of `mover`. A game that is over has no leaves, so its result stands in for them.
    pub fn leaf_score(&self, mover: Color) -> Score {
        if self.leaves.total() == 0 { self.line.score.capped() } else { self.leaves.score(mover) }
    }

    pub fn report(&self) -> Report {
        let report = Report::unsearched(self.line.clone(), std::time::Duration::ZERO);
        Report { nodes: self.nodes, leaves: self.leaves_by_move.clone(), ..report }
    }

    /// `board` must be the board that was analysed.
    pub fn observation(&self, board: &Board) -> Observation {
        Observation::new(board, self.line.score, self.leaf_score(board.side_to_move()), self.stability)
    }
}

/// The mover's score, if the rules have ended the game.
pub fn final_score(position: &Position, rules: Rules) -> Option<Score> {
    match position.repetition() {
        Some(Repetition::Draw) => Some(rules.draw),
        Some(Repetition::Win) => Some(Score::mate_in(1)),
        Some(Repetition::Loss) => Some(Score::mated_in(1)),
        None if position.board().is_mated() => Some(Score::mated_in(1)),
        None => rules.entering_king.win(position.board()).map(|_| Score::mate_in(1)),
    }
}
