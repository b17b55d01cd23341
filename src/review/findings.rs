//! The results of a review. The fields' names are the keys of `analyze --json`.

use serde::{Serialize, Serializer};

use super::rating::Estimate;
use crate::difficulty::Analysis;
use crate::eval::Score;
use crate::record::Ending;
use crate::search::Depth;
use crate::shogi::{Color, Move};

/// A game's review, as `analyze --json` prints it. Scores are Black's.
#[derive(Clone, Debug, Serialize)]
pub struct Review {
    pub black: Option<String>,
    pub white: Option<String>,
    pub event: Option<String>,
    pub start: String,
    pub ending: Option<Ending>,
    pub winner: Option<Color>,
    pub nodes: u64,
    pub correlation: Option<f64>,
    pub correlation_raw: Option<f64>,
    pub rms_speed: Option<f64>,
    pub masterpiece: Option<f64>,
    pub percentile: Option<f64>,
    /// In the order played.
    pub hardest: Vec<Stretch>,
    /// The numbers of the costliest plies, the worst first.
    pub costliest: Vec<usize>,
    /// The first ply after which a master would have resigned.
    pub master_resigns: Option<usize>,
    pub black_rating: Estimate,
    pub white_rating: Estimate,
    pub plies: Vec<Ply>,
}

impl Review {
    pub fn ratings(&self) -> [(Color, &Estimate); 2] {
        [(Color::Black, &self.black_rating), (Color::White, &self.white_rating)]
    }
}

/// The natural reply that a gambit move hopes for, and the score after it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Gambit {
    pub reply: Move,
    #[serde(serialize_with = "graphed")]
    pub score: Score,
}

/// The positions after the plies `first` to `last`.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Stretch {
    pub first: usize,
    pub last: usize,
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
    pub best: Option<Move>,
    pub best_line: Vec<Move>,
    #[serde(serialize_with = "graphed")]
    pub best_score: Score,
    /// What the mover gave up, in points and in win rate.
    pub loss: i32,
    pub win_rate_loss: f64,
    pub missed_mate: Option<Vec<Move>>,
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
    #[serde(skip)]
    pub analysis: Analysis,
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
fn graphed<S: Serializer>(score: &Score, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_i32(score.graphed())
}
