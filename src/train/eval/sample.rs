//! A training position as the model sees it.

use fearless_simd::{Level, dispatch};

use crate::eval::Score;
use crate::eval::features::{Features, View};
use crate::shogi::Board;

#[derive(Clone)]
pub struct Sample {
    pub features: Features,
    /// The mover's, then the other side's.
    pub views: [View; 2],
    /// A deeper score for the stability to learn from, in units of [`Score::TEMPERATURE`].
    pub teacher: Option<f32>,
}

impl Sample {
    pub fn new(board: &Board, teacher: Option<Score>) -> Self {
        let mover = board.side_to_move();
        Self {
            features: dispatch!(Level::new(), simd => Features::of(simd, board)),
            views: [mover, !mover].map(|side| View::of(board, side)),
            teacher: teacher.map(|score| score.points() as f32 / Score::TEMPERATURE as f32),
        }
    }
}
