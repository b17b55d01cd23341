//! Testing an idea, by searching without it.

use super::course::Course;
use crate::difficulty::{Analyzer, MoveLoss};
use crate::eval::Score;
use crate::record::game::Cursor;
use crate::search::{Limits, Line, Request};
use crate::shogi::{Board, Color, Move, Position};

/// An idea is a reason if it accounts for this share of the win rate that was lost.
const FAIR_PART: f64 = 1.0 / 3.0;

/// An error, and the means to search around it.
pub struct Trial<'a> {
    pub analyzer: &'a mut Analyzer,
    /// Before the error.
    pub position: &'a Position,
    /// The error, and what punishes it.
    pub refutation: &'a [Move],
    pub better: &'a [Move],
    pub loss: MoveLoss,
    /// For each search.
    pub nodes: u64,
}

impl Trial<'_> {
    /// The refutation, and the better line.
    pub(super) fn courses(&self) -> [Course; 2] {
        let (board, last) = (self.position.board(), self.position.moves().next_back());
        let (at, mover) = (Cursor { last: last.map(Move::to), ..Cursor::new(board) }, board.side_to_move());
        [
            Course::new(&at, self.refutation, !mover, -self.loss.after),
            Course::new(&at, self.better, mover, self.loss.before),
        ]
    }

    fn is_fair_part(&self, with: Score, without: Score) -> bool {
        let fall = |loss: MoveLoss| loss.capped().win_rate();
        fall(MoveLoss { before: with, after: without }) >= FAIR_PART * fall(self.loss)
    }

    pub(super) fn search(&mut self, board: &Board) -> Line {
        self.analyzer.analyze(&Position::new(board.clone()), Limits::nodes(self.nodes)).lines.swap_remove(0)
    }

    /// Whether `side` does markedly better on one board than on another, which has the same side to move.
    pub(super) fn prefers(&mut self, side: Color, with: &Board, without: &Board) -> bool {
        let [with, without] =
            [with, without].map(|board| self.search(board).score.for_side(side, board.side_to_move()));
        self.is_fair_part(with, without)
    }

    /// Whether the profiting side does markedly worse if it may not start with the line's move, nor with any that
    /// `has_idea`.
    pub(super) fn needs(&mut self, course: &Course, has_idea: impl Fn(&Board, Move) -> bool) -> bool {
        let Some(first) = course.own().next() else { return false };
        let position = &if course.is_refutation() {
            self.position.after(self.refutation[0])
        } else {
            self.position.clone()
        };
        let mut candidates = first.before.legal_moves();
        candidates.retain(|&mv| mv != first.mv && !has_idea(&first.before, mv));
        let request =
            Request { candidates: &candidates, ..Request::new(position, Limits::nodes(self.nodes)) };
        candidates.is_empty() || {
            let without = self.analyzer.search(&request, &mut |_| {}).lines.swap_remove(0);
            // A line that plays the same move a turn or two later has not done without it.
            let transposes = without.moves.iter().step_by(2).take(3).any(|&mv| mv == first.mv);
            transposes || self.is_fair_part(course.score, without.score)
        }
    }
}
