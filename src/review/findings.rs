//! The results of a review. The fields' names are the keys of `analyze --json`.

use serde::{Serialize, Serializer};

use super::alternatives::Alternatives;
use super::grade::Grade;
use super::names::Opening;
use super::rating::Estimate;
use super::reasons::ErrorReason;
use super::standing::Participant;
use crate::eval::{Progress, Score};
use crate::language::Text;
use crate::policy::Rating;
use crate::record::Ending;
use crate::search::{Depth, Line};
use crate::shogi::{ByColor, Color, Move};

/// A game's review, as `analyze --json` prints it. Scores are Black's.
#[derive(Clone, Debug, Serialize)]
pub struct Review {
    pub black: Option<String>,
    pub white: Option<String>,
    pub event: Option<String>,
    pub start: String,
    pub ending: Option<Ending>,
    pub winner: Option<Color>,
    pub handicap: Option<Text>,
    pub opening: Option<Opening>,
    pub black_castle: Option<Text>,
    pub white_castle: Option<Text>,
    pub nodes: u64,
    pub correlation: Option<f64>,
    pub correlation_raw: Option<f64>,
    pub rms_speed: Option<f64>,
    pub masterpiece: Option<f64>,
    pub percentile: Option<f64>,
    /// In the order played.
    pub hardest: Vec<HardPosition>,
    /// The numbers of the costliest plies, the worst first.
    pub costliest: Vec<usize>,
    /// The first ply after which a master would have resigned.
    pub master_resigns: Option<usize>,
    pub black_rating: Estimate,
    pub white_rating: Estimate,
    /// The ratings that each side's `find_rate` and `expected_loss` are for.
    pub black_level: Rating,
    pub white_level: Rating,
    pub plies: Vec<Ply>,
    /// The number that the record gives its first move.
    #[serde(skip)]
    pub first_number: usize,
    #[serde(skip)]
    pub players: ByColor<Participant>,
}

impl Review {
    /// What the record calls a ply.
    pub fn move_number(&self, ply: usize) -> usize {
        self.first_number + ply - 1
    }

    /// The side that a master would have resigned for after `ply`, if it played on instead.
    pub fn should_resign(&self, ply: &Ply) -> Option<Color> {
        (self.master_resigns == Some(ply.number) && ply.number < self.plies.len()).then_some(!ply.side)
    }

    pub fn castle(&self, side: Color) -> Option<&Text> {
        ByColor([&self.black_castle, &self.white_castle])[side].as_ref()
    }

    pub fn name(&self, side: Color) -> Option<&str> {
        ByColor([&self.black, &self.white])[side].as_deref()
    }

    /// What a side is called in this kind of game.
    pub fn side_name(&self, side: Color) -> Text {
        Text::of_side(side, self.handicap.is_some())
    }

    pub fn plies_of(&self, side: Color) -> impl Iterator<Item = &Ply> {
        self.plies.iter().filter(move |ply| ply.side == side)
    }
}

/// The natural reply that a gambit move hopes for, and the score after it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Gambit {
    pub reply: Move,
    #[serde(serialize_with = "graphed")]
    pub score: Score,
    /// Whether the opponent's next move was blamed, if there was one.
    pub worked: Option<bool>,
}

/// The position after a ply, and the correlation of the scores around it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct HardPosition {
    pub ply: usize,
    pub correlation: f64,
}

/// A move. `best` to `gambit` are about the choice of it, and the rest about the position that it leads to.
#[derive(Clone, Debug, Serialize)]
pub struct Ply {
    /// Plies are numbered from 1.
    #[serde(rename = "ply")]
    pub number: usize,
    pub side: Color,
    #[serde(rename = "move")]
    pub mv: Move,
    pub grade: Grade,
    pub best: Option<Move>,
    pub best_line: Vec<Move>,
    #[serde(serialize_with = "graphed")]
    pub best_score: Score,
    /// What the mover gave up, in points and in win rate.
    pub loss: i32,
    pub win_rate_loss: f64,
    /// For a move that is blamed, the opponent's best line after it.
    pub refutation: Option<Vec<Move>>,
    /// For an error, why it is one.
    pub reason: Option<ErrorReason>,
    /// For an error, a line that is nearly as good as the best and starts with a likelier move.
    pub easier_line: Option<Vec<Move>>,
    /// The share of players of the mover's level who would play about as well as the best move, and their mean loss.
    pub find_rate: f64,
    pub expected_loss: f64,
    pub threatens_mate: bool,
    pub allows_mate: bool,
    pub missed_mate: Option<Vec<Move>>,
    pub missed_mate_length: Option<usize>,
    pub gambit: Option<Gambit>,
    #[serde(serialize_with = "graphed")]
    pub score: Score,
    #[serde(serialize_with = "graphed")]
    pub leaf_score: Score,
    pub leaf_ratio: f64,
    pub stability: f64,
    pub filtered_score: f64,
    pub filtered_leaf_score: f64,
    pub velocity: f64,
    pub acceleration: f64,
    pub local_correlation: Option<f64>,
    /// The window search is made for the side that is behind.
    pub window_nodes: u64,
    pub window_depth: Depth,
    pub branching: f64,
    /// How likely a master would be to resign, as the side to move.
    pub resign_probability: f64,
    /// Of the position before the move.
    #[serde(skip)]
    pub progress: Progress,
    #[serde(skip)]
    pub alternatives: Option<Alternatives>,
    /// The best line after the move, and the nodes of its search.
    #[serde(skip)]
    pub line: Line,
    #[serde(skip)]
    pub nodes: u64,
}

impl Ply {
    /// The mover's score before the move.
    pub fn hoped(&self) -> Score {
        self.best_score.for_side(self.side, Color::Black).capped()
    }
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
fn graphed<S: Serializer>(score: &Score, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_i32(score.graphed())
}
