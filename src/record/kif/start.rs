//! The start of a KIF or KI2 game: a handicap's name or a diagram, and whose turn it is.

use super::diagram::Diagram;
use super::words::{MARKS, Party, marked_side};
use crate::platform::LineError;
use crate::record::notation::{Spelling, split_square};
use crate::record::starts;
use crate::shogi::{Board, Color, Handicap, Square};

/// What the lines above the moves have said.
#[derive(Default)]
pub struct KifStart<'a> {
    pub diagram: Diagram,
    /// The handicap's name, after the number of the line that gave it.
    pub handicap: Option<(usize, &'a str)>,
    pub turn: Option<Party>,
    /// How many moves led to the diagram, and the last of them.
    pub played: Option<(usize, &'a str)>,
    /// Whether the sides are called 下手 and 上手.
    pub has_handicap_sides: bool,
}

impl KifStart<'_> {
    /// Where the move before the diagram went, which a first move may call 同.
    pub fn last_square(&self) -> Option<Square> {
        Some(split_square(self.played?.1.trim_start_matches(MARKS))?.0)
    }

    /// The starting board, if one is given. `first_move` has `number` and is on `line`; it is empty if there is none.
    pub fn board(&self, line: usize, number: usize, first_move: &str) -> Result<Option<Board>, LineError> {
        if self.diagram.has_rows() {
            let board = self.diagram_board(number, first_move);
            return board.map(Some).map_err(|cause| LineError::new(line, &cause));
        }
        let named = self.handicap.filter(|(_, name)| !name.is_empty());
        named
            .map(|(line, name)| starts::named(name).map_err(|cause| LineError::new(line, &cause)))
            .transpose()
    }

    fn diagram_board(&self, number: usize, first_move: &str) -> Result<Board, String> {
        if let Some(mover) =
            self.turn.map(|party| party.side(self.diagram.attacker())).or(marked_side(first_move))
        {
            return self.diagram.board(mover);
        }
        let likely = self.likely_mover(number);
        let spelling = Spelling::parse(first_move, self.last_square());
        let can_play = |board: &Board| {
            let mv = spelling.as_ref().and_then(|spelling| spelling.resolve(board).ok().flatten());
            mv.is_some_and(|mv| board.is_legal(mv))
        };
        match (self.diagram.board(likely), self.diagram.board(!likely)) {
            (Ok(board), Ok(other)) if !can_play(&board) && can_play(&other) => Ok(other),
            (Err(_), Ok(other)) => Ok(other),
            (board, _) => board,
        }
    }

    /// Whose turn it is at move `number`, going by the headers.
    fn likely_mover(&self, number: usize) -> Color {
        if let Some(last_mover) = self.played.and_then(|(_, last)| marked_side(last)) {
            return !last_mover;
        }
        if self.diagram.is_problem() && self.played.is_none() && number <= 1 {
            return self.diagram.attacker();
        }
        let named = self.handicap.and_then(|(_, name)| starts::handicap(name));
        let drawn = self.diagram.board(Color::White).ok().and_then(|board| Handicap::of(&board));
        let is_handicap =
            self.has_handicap_sides || named.or(drawn).is_some_and(|start| start != Handicap::Even);
        let opener = if is_handicap { Color::White } else { Color::Black };
        let played = self.played.map_or(number.saturating_sub(1), |(count, _)| count);
        if played.is_multiple_of(2) { opener } else { !opener }
    }
}
