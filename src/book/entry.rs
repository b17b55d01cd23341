//! A book's moves, and a table of them in memory.

use std::collections::HashMap;

use crate::eval::Score;
use crate::shogi::{Key, Move};

/// Far more than a position can have, since one may be listed again.
pub(super) const MOST_MOVES: usize = 4096;
/// The scores of a mate on the board, in `YaneuraOu` and in Apery. Books are converted with their scores as they are.
const MATES: [u32; 2] = [32_000, 32_600];
/// `YaneuraOu`'s limit. It scores a repetition with a superior hand just below this.
const LONGEST_MATE: u32 = 246;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BookMove {
    /// Not yet known to be legal.
    pub mv: Move,
    pub reply: Option<Move>,
    /// The score for the side that plays the move.
    pub score: Option<Score>,
    pub depth: Option<u16>,
    /// How often it has been played.
    pub count: u64,
}

impl BookMove {
    /// A move of which the book says nothing more.
    pub fn bare(mv: Move) -> Self {
        Self { mv, reply: None, score: None, depth: None, count: 1 }
    }

    pub(super) fn flipped(self) -> Self {
        Self { mv: self.mv.flipped(), reply: self.reply.map(Move::flipped), ..self }
    }
}

/// What a number in a book stands for. A mate of unknown length, which has no plies, is taken for the shortest.
pub(super) fn score_of(points: i32) -> Score {
    let mut plies = MATES.into_iter().filter_map(|mate| mate.checked_sub(points.unsigned_abs()));
    match plies.find(|&plies| plies <= LONGEST_MATE) {
        Some(plies) if points > 0 => Score::mate_in(plies.max(1) as usize),
        Some(plies) => Score::mated_in(plies.max(2) as usize),
        None => Score::estimate(points),
    }
}

/// The moves of a position that may be listed more than once.
#[derive(Default)]
pub(super) struct Listing {
    number: u32,
    moves: Vec<BookMove>,
}

impl Listing {
    /// Adds a move that is listed under a move `number`. Only the lowest number counts, as in `ShogiHome`.
    pub fn add(&mut self, number: u32, entry: BookMove) -> Result<(), String> {
        if self.moves.is_empty() || number < self.number {
            *self = Self { number, moves: vec![entry] };
        } else if number == self.number {
            if self.moves.len() >= MOST_MOVES {
                return Err(format!("a position has more than {MOST_MOVES} moves"));
            }
            self.moves.push(entry);
        }
        Ok(())
    }

    pub fn retain(&mut self, is_kept: impl FnMut(&BookMove) -> bool) {
        self.moves.retain(is_kept);
    }

    /// Of a move that is listed again, the last entry stands, so that one can be appended as a correction.
    pub fn moves(&self) -> Vec<BookMove> {
        let is_last =
            |index: usize| self.moves[index + 1..].iter().all(|later| later.mv != self.moves[index].mv);
        (0..self.moves.len()).filter(|&index| is_last(index)).map(|index| self.moves[index]).collect()
    }
}

pub(super) type MovesByPosition = HashMap<Key, Listing>;
