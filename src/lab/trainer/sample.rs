//! A training position as the model sees it.

use fearless_simd::{Level, Simd, dispatch};

use crate::eval::Score;
use crate::eval::features::{Feature, Features, Perspective};
use crate::eval::threats::Threats;
use crate::shogi::Board;

#[derive(Clone)]
pub struct Sample {
    features: Features,
    /// The mover's, then the other side's.
    pub povs: [Perspective; 2],
    threats: [Threats; 2],
    /// A deeper score for the stability to learn from, in units of [`Score::TEMPERATURE`].
    pub teacher: Option<f32>,
}

impl Sample {
    pub fn new(board: &Board, teacher: Option<Score>) -> Self {
        let sides = [board.side_to_move(), !board.side_to_move()];
        let (features, threats) =
            dispatch!(Level::new(), simd => (Features::of(simd, board), Threats::of(simd, board)));
        Self {
            features,
            povs: sides.map(|side| Perspective::of(board, side)),
            threats: sides.map(|side| threats[side]),
            teacher: teacher.map(|score| score.points() as f32 / Score::TEMPERATURE as f32),
        }
    }

    /// Calls `visit` with each feature of the mover, for role 0, or of the other side, for role 1.
    #[inline(always)]
    pub fn for_each_feature<S: Simd>(&self, simd: S, role: usize, mut visit: impl FnMut(Feature)) {
        self.features.for_each(simd, self.povs[role], &mut visit);
        Feature::of_threats(self.threats[role]).for_each(visit);
    }
}
