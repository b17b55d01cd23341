//! A board and the moves that led to it.

use std::fmt;
use std::str::FromStr;

use super::repetition::{Recurrence, Repetition, RepetitionStack};
use super::{Board, Move, ParseMoveError, SfenError};

/// Room for a game of the usual length is made at once, since boards are costly to move.
const USUAL_BOARDS: usize = 128;

/// A game so far: its first board and every move since. It is written and parsed as the arguments of USI's
/// `position` command.
///
/// ```
/// # use shobute::shogi::Position;
/// let mut position: Position = "startpos moves 7g7f 3c3d".parse()?;
/// assert_eq!(position.undo(), Some("3c3d".parse()?));
/// assert_eq!(position.board().move_number(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    /// Never empty. A move copies the last board and changes the copy (copy-make), so undoing it is free.
    boards: Vec<Board>,
    /// `None` is a pass (a null move), which no real game has.
    moves: Vec<Option<Move>>,
    repetitions: RepetitionStack,
}

/// A move that the rules do not allow where it was played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("illegal move {mv} at move {number}")]
pub struct IllegalMove {
    mv: Move,
    number: u32,
}

/// Why text does not describe a [`Position`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PositionError {
    /// The text starts with neither `startpos` nor `sfen`.
    #[error("expected 'startpos' or 'sfen SFEN', then 'moves' and the moves")]
    Form,
    /// The first board is not valid.
    #[error(transparent)]
    Sfen(#[from] SfenError),
    /// A move is misspelled.
    #[error(transparent)]
    Spelling(#[from] ParseMoveError),
    /// A move breaks the rules.
    #[error(transparent)]
    Illegal(#[from] IllegalMove),
}

impl Position {
    /// A game that starts from `board`.
    pub fn new(board: Board) -> Self {
        let (repetitions, mut boards) = (RepetitionStack::new(&board), Vec::with_capacity(USUAL_BOARDS));
        boards.push(board);
        Self { boards, moves: Vec::new(), repetitions }
    }

    /// A copy to search from. It knows the whole game for the sake of repetition, but keeps only the two moves that
    /// the move models look back on.
    pub(crate) fn for_search(&self) -> Self {
        let (first, mut boards) = (self.moves.len().saturating_sub(2), Vec::with_capacity(USUAL_BOARDS));
        boards.extend_from_slice(&self.boards[first..]);
        Self { boards, moves: self.moves[first..].to_vec(), repetitions: self.repetitions.clone() }
    }

    /// The board as it stands.
    #[inline(always)]
    pub fn board(&self) -> &Board {
        &self.boards[self.boards.len() - 1]
    }

    /// The board before any move.
    pub(crate) fn first_board(&self) -> &Board {
        &self.boards[0]
    }

    /// Whether the game has been at this board.
    pub(crate) fn has_occurred(&self, board: &Board) -> bool {
        self.boards.iter().any(|earlier| earlier.key() == board.key())
    }

    /// How many moves have been played.
    pub(crate) fn plies(&self) -> usize {
        self.moves.len()
    }

    /// The moves played, in order.
    pub(crate) fn moves(&self) -> impl DoubleEndedIterator<Item = Move> {
        self.moves.iter().flatten().copied()
    }

    /// The move `plies` ago, 1 being the last, and the board that it was played on. None for a pass.
    #[inline]
    pub(crate) fn earlier(&self, plies: usize) -> Option<(&Board, Move)> {
        let index = self.moves.len().checked_sub(plies)?;
        Some((&self.boards[index], (*self.moves.get(index)?)?))
    }

    /// How a search that has made the last `searched_plies` moves should score this board, if it is not new.
    #[inline(always)]
    pub(crate) fn recurrence(&self, searched_plies: u32) -> Option<Recurrence> {
        let may_recur = self.repetitions.may_recur(self.board().board_key());
        if may_recur { self.repetitions.recurrence(searched_plies) } else { None }
    }

    /// Whether this board has occurred before.
    #[inline(always)]
    pub(crate) fn has_recurred(&self) -> bool {
        self.repetitions.may_recur(self.board().board_key()) && self.repetitions.has_recurred()
    }

    /// The result, if the game has ended by repetition (千日手).
    pub(crate) fn repetition(&self) -> Option<Repetition> {
        if let Recurrence::Fourfold(result) = self.recurrence(0)? { Some(result) } else { None }
    }

    /// Plays a move.
    ///
    /// # Errors
    /// If the move is not legal, in which case nothing changes.
    pub fn play(&mut self, mv: Move) -> Result<(), IllegalMove> {
        if !self.board().is_legal(mv) {
            return Err(IllegalMove { mv, number: self.board().move_number() });
        }
        self.make(mv);
        Ok(())
    }

    /// Takes back the last move, if there is one, and returns it.
    #[inline(always)]
    pub fn undo(&mut self) -> Option<Move> {
        let mv = self.moves.pop()?;
        self.boards.truncate(self.boards.len() - 1);
        self.repetitions.pop();
        mv
    }

    /// Goes back or on to the board after `plies` of a game's `moves`, which must be those that led here.
    pub(crate) fn seek(&mut self, moves: &[Move], plies: usize) -> &mut Self {
        while self.plies() > plies {
            self.undo();
        }
        moves[self.plies()..plies].iter().for_each(|&mv| self.make(mv));
        self
    }

    /// A copy in which `mv`, which must be legal, has been made.
    pub(crate) fn after(&self, mv: Move) -> Self {
        let mut position = self.clone();
        position.make(mv);
        position
    }

    /// Plays a move that is known to be legal.
    #[inline(always)]
    pub(crate) fn make(&mut self, mv: Move) {
        debug_assert!(self.board().is_legal(mv), "{mv} is illegal in {}", self.board());
        self.advance(Some(mv));
    }

    /// Passes the turn, for null-move pruning. The side to move must not be in check.
    #[inline(always)]
    pub(crate) fn pass(&mut self) {
        debug_assert!(!self.board().in_check(), "a null move in check in {}", self.board());
        self.advance(None);
    }

    #[inline(always)]
    fn advance(&mut self, mv: Option<Move>) {
        let last = self.boards.len() - 1;
        self.boards.extend_from_within(last..=last);
        let board = &mut self.boards[last + 1];
        match mv {
            Some(mv) => board.apply(mv),
            None => board.pass(),
        }
        self.repetitions.push(board, mv.is_none());
        self.moves.push(mv);
    }
}

impl FromStr for Position {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, PositionError> {
        let mut words = text.split_whitespace();
        let start: Vec<&str> = words.by_ref().take_while(|&word| word != "moves").collect();
        let mut position = Self::new(match start[..] {
            ["startpos"] => Board::start(),
            ["sfen", ref fields @ ..] => fields.join(" ").parse()?,
            _ => return Err(PositionError::Form),
        });
        for word in words {
            position.play(word.parse()?)?;
        }
        Ok(position)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "sfen {}", self.first_board())?;
        if !self.moves.is_empty() {
            f.write_str(" moves")?;
        }
        self.moves().try_for_each(|mv| write!(f, " {mv}"))
    }
}
