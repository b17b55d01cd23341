//! A game cut down to what training needs, so that hundreds of thousands fit in memory.

use super::{Ending, Game};
use crate::shogi::{Board, ByColor, Color, Move, Position};

#[derive(Clone, Debug)]
pub struct ScoreSheet {
    pub start: Board,
    pub moves: Vec<Move>,
    pub winner: Option<Color>,
    pub ending: Option<Ending>,
    /// As [`plain_name`](super::plain_name) gives them.
    pub names: ByColor<Option<String>>,
    pub ratings: ByColor<Option<f64>>,
}

impl From<&Game> for ScoreSheet {
    fn from(game: &Game) -> Self {
        Self {
            start: game.start.clone(),
            moves: game.moves().collect(),
            winner: game.winner(),
            ending: game.ending(),
            names: ByColor::from_fn(|side| game.names[side].as_deref().map(super::plain_name)),
            ratings: ByColor::from_fn(|side| game.stated_rating(side)),
        }
    }
}

/// Only the start and the moves.
impl From<Position> for ScoreSheet {
    fn from(mut position: Position) -> Self {
        let mut moves: Vec<Move> = std::iter::from_fn(|| position.undo()).collect();
        moves.reverse();
        let (names, ratings) = (ByColor([None, None]), ByColor([None; 2]));
        Self { start: position.board().clone(), moves, winner: None, ending: None, names, ratings }
    }
}

impl ScoreSheet {
    /// The side that is to move after so many plies.
    pub fn mover(&self, plies: usize) -> Color {
        if plies.is_multiple_of(2) { self.start.side_to_move() } else { !self.start.side_to_move() }
    }

    /// The position after the first `plies` moves.
    pub fn position(&self, plies: usize) -> Position {
        let mut position = Position::new(self.start.clone());
        self.moves.iter().take(plies).for_each(|&mv| position.make(mv));
        position
    }

    /// Tells games apart by their start and their moves.
    pub fn checksum(&self) -> u32 {
        crc32fast::hash(self.position(self.moves.len()).to_string().as_bytes())
    }

    /// Calls `visit` with each move and the position that it was played in.
    pub fn replay(&self, mut visit: impl FnMut(&Position, Move)) {
        let mut position = Position::new(self.start.clone());
        for &mv in &self.moves {
            visit(&position, mv);
            position.make(mv);
        }
    }
}
