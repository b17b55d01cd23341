//! A training position as the model sees it.

use fearless_simd::Simd;

use crate::eval::Score;
use crate::eval::features::{Features, View};
use crate::record::packed::{Outcome, ScoredPosition};

pub struct Sample {
    pub features: Features,
    /// The mover's, then the other side's.
    pub views: [View; 2],
    /// The teacher's score, in units of [`Score::TEMPERATURE`].
    pub teacher: f32,
    /// The win rate to learn.
    pub target: f32,
}

/// Whether a static score can be asked to match the teacher's. The search plays out checks and winning
/// captures before it trusts the evaluator.
pub fn is_quiet(ScoredPosition { board, best_move, .. }: &ScoredPosition) -> bool {
    !board.in_check() && best_move.is_none_or(|mv| !board.is_capture(mv))
}

impl Sample {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, position: &ScoredPosition, result_weight: f32) -> Self {
        let (board, mover) = (&position.board, position.board.side_to_move());
        let teacher = Score::estimate(position.teacher_score.into());
        let result = match position.outcome {
            Outcome::Loss => 0.0,
            Outcome::Draw => 0.5,
            Outcome::Win => 1.0,
        };
        Self {
            features: Features::of(simd, board),
            views: [mover, !mover].map(|side| View::of(board, side)),
            teacher: teacher.points() as f32 / Score::TEMPERATURE as f32,
            target: (1.0 - result_weight) * teacher.win_rate() as f32 + result_weight * result,
        }
    }
}
