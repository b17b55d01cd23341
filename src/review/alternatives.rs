//! The moves that could have been played in place of an error, for "try again" and for offering an easier one.

use super::grade::Grade;
use super::position_review::PositionReview;
use crate::difficulty::MoveLoss;
use crate::eval::Score;
use crate::shogi::Move;

/// An easier move loses less than this, and is at least this many times as likely to be played as the best one.
const SMALL_LOSS: f64 = 0.03;
const LIKELIER: f64 = 2.0;
const LEAST_CHANCE: f64 = 0.05;

#[derive(Clone, Debug)]
pub struct GradedLine {
    /// The move, and what would follow.
    pub line: Vec<Move>,
    pub win_rate_loss: f64,
    pub grade: Grade,
    /// The probability that a person of the player's level plays it.
    pub chance: f64,
}

#[derive(Clone, Debug)]
pub struct Alternatives {
    /// The best comes first. The move that was played is not among them.
    pub scored: Vec<GradedLine>,
    /// Every other move loses at least this.
    pub others_lose: Option<f64>,
}

impl Alternatives {
    /// `chance` gives a move's probability. None if the position has no best move or no scores for the others.
    pub fn of(position: &PositionReview, chance: impl Fn(Move) -> f64) -> Option<Self> {
        let moves = position.scored_moves.as_ref()?;
        position.best()?;
        let loss = |after: Score| MoveLoss { before: position.line.score, after }.capped().without_gain();
        let lines = std::iter::once(&position.line).chain(&moves.lines).enumerate();
        let scored = lines.map(|(nth, line)| GradedLine {
            line: line.moves.clone(),
            win_rate_loss: loss(line.score).win_rate(),
            grade: if nth == 0 { Grade::Best } else { Grade::of(loss(line.score)) },
            chance: chance(line.moves[0]),
        });
        Some(Self {
            scored: scored.collect(),
            others_lose: moves.ceiling.map(|score| loss(score).win_rate()),
        })
    }

    /// The line of a move that a person is far likelier to find than the best, and that loses little.
    pub fn easier(&self) -> Option<&[Move]> {
        let (best, others) = self.scored.split_first()?;
        let least = LEAST_CHANCE.max(LIKELIER * best.chance);
        let easier = others.iter().filter(|other| other.win_rate_loss < SMALL_LOSS && other.chance >= least);
        Some(&easier.max_by(|a, b| a.chance.total_cmp(&b.chance))?.line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn an_easier_move_must_be_likelier_than_the_best_and_lose_little() {
        let easier = |best_chance, loss| {
            let alternative = |text, win_rate_loss, chance| GradedLine {
                line: vec![mv(text)],
                win_rate_loss,
                grade: Grade::Good,
                chance,
            };
            let scored = vec![alternative("2g2f", 0.0, best_chance), alternative("7g7f", loss, 0.3)];
            Alternatives { scored, others_lose: None }.easier().is_some()
        };
        assert_eq!([easier(0.1, 0.01), easier(0.2, 0.01), easier(0.1, 0.04)], [true, false, false]);
    }
}
