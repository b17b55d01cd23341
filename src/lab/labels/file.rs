//! What the file of labels has for each game.

use serde::{Deserialize, Serialize};

use crate::difficulty::ErrorEvidence;
use crate::eval::Score;
use crate::lab::game_lines::GameLine;
use crate::shogi::Move;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LabelledMove {
    /// The plies before it.
    pub plies: usize,
    pub evidence: ErrorEvidence,
    pub played: Move,
    /// The judge's score before the move, the win rate that the move lost, and what the player's next moves lost.
    pub judged: Score,
    pub loss: f64,
    pub later_loss: f64,
    /// Whether the player won the game, if anyone did.
    pub won: Option<bool>,
}

impl LabelledMove {
    fn is_sound(&self) -> bool {
        self.evidence.is_sound() && (0.0..=1.0).contains(&self.loss) && self.later_loss >= 0.0
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct LabelledGame {
    /// A checksum of the game's start and moves.
    pub game: u32,
    pub moves: Vec<LabelledMove>,
}

impl GameLine for LabelledGame {
    const VERSION: u32 = 1;
    const COMMAND: &str = "label";

    fn id(&self) -> u64 {
        self.game.into()
    }

    fn is_sound(&self) -> bool {
        self.moves.iter().all(LabelledMove::is_sound)
    }
}
