//! What a move lost, against the best move.

use crate::eval::Score;
use crate::search::Line;
use crate::shogi::Move;

/// The mover's score before a move, and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MoveLoss {
    pub before: Score,
    pub after: Score,
}

impl MoveLoss {
    /// `reply` gives the opponent's score after `played`. It is not asked if that is the `best` line's move, whose fall
    /// would only be a difference between two searches.
    pub fn of(best: &Line, played: Move, reply: impl FnOnce() -> Score) -> Self {
        let after = if best.moves.first() == Some(&played) { best.score } else { -reply() };
        Self { before: best.score, after }
    }

    /// With both scores held within ±3000.
    pub fn capped(self) -> Self {
        Self { before: self.before.capped(), after: self.after.capped() }
    }

    /// No move is better than the best, so a rise is put down to the search before it.
    pub fn without_gain(self) -> Self {
        Self { after: self.after.min(self.before), ..self }
    }

    pub fn points(self) -> i32 {
        self.before - self.after
    }

    pub fn win_rate(self) -> f64 {
        self.before.win_rate() - self.after.win_rate()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn the_best_move_loses_nothing_and_another_what_its_reply_shows() {
        let best = Line::given(vec![mv("7g7f")], Score::estimate(100));
        let loss = |played, reply| MoveLoss::of(&best, mv(played), || Score::estimate(reply));
        assert_eq!(
            [loss("7g7f", 500), loss("2g2f", 500), loss("2g2f", -300)].map(MoveLoss::points),
            [0, 600, -200]
        );
        assert_eq!(
            [loss("2g2f", -300).without_gain(), loss("2g2f", 9000).capped()].map(MoveLoss::points),
            [0, 3100]
        );
    }
}
