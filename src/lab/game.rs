//! The game loop that self-play and every experiment share.

use anyhow::Result;

use crate::eval::Score;
use crate::shogi::{Color, GameResult, Move, Position};

/// What the side to move does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlayerAction {
    /// A legal move, with the mover's score if a search gave one.
    Play(Move, Option<Score>),
    /// It loses, by resigning or by adjudication.
    Lose,
    /// It wins, by declaration or by adjudication.
    Win,
}

pub struct FinishedGame {
    /// The last, with the moves that led to it.
    pub position: Position,
    pub winner: Option<Color>,
}

impl FinishedGame {
    pub fn points(&self, side: Color) -> f64 {
        self.winner.map_or(0.5, |winner| f64::from(winner == side))
    }
}

/// Plays until `choose` ends the game, or mate, repetition or the move limit does.
pub fn play_game(
    mut position: Position,
    last_move_number: u32,
    mut choose: impl FnMut(&Position) -> Result<PlayerAction>,
) -> Result<FinishedGame> {
    let winner = loop {
        let mover = position.board().side_to_move();
        match position.result(last_move_number) {
            Some(GameResult::WonBy(winner)) => break Some(winner),
            Some(GameResult::Drawn) => break None,
            None => match choose(&position)? {
                PlayerAction::Play(mv, _) => position.make(mv),
                PlayerAction::Win => break Some(mover),
                PlayerAction::Lose => break Some(!mover),
            },
        }
    };
    Ok(FinishedGame { position, winner })
}
