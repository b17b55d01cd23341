//! A book's moves, and a table of them in memory.

use std::collections::HashMap;

use crate::eval::Score;
use crate::shogi::{Key, Move};

/// Far more than a position can have, since one may be listed again under other move numbers.
const MOST_MOVES: usize = 4096;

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

    /// Adds it to its position's moves, unless there are too many.
    pub(super) fn add_to(self, moves: &mut Vec<Self>) -> Result<(), String> {
        if moves.len() >= MOST_MOVES {
            return Err(format!("a position has more than {MOST_MOVES} moves"));
        }
        moves.push(self);
        Ok(())
    }
}

pub(super) type MovesByPosition = HashMap<Key, Vec<BookMove>>;
