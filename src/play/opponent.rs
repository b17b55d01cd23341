//! Whom the engine is playing: a person of a given rating, or someone who is judged by the moves of this game.

use crate::eval::{Evaluator, Score};
use crate::policy::Rating;
use crate::search::OpponentModel;
use crate::shogi::Position;

/// The win rate that a person of the usual rating gives up with a move in a level position.
const USUAL_LOSS: f64 = 0.045;
/// An equal engine seems to give up this much in a game that it happens to lose.
const CHANCE_LOSS: f64 = 0.015;
/// An unknown opponent starts as if it had made this many of a person's moves in level positions.
const PRIOR_MOVES: f64 = 3.0;
/// The mean surprisal of people's moves, and one that few people reach but most engines that take a handicap do.
const USUAL_SURPRISAL: f64 = 0.85;
const ENGINES_SURPRISAL: f64 = 1.2;
/// An unknown opponent starts as if it had made this many moves of the usual surprisal.
const PRIOR_SURPRISALS: f64 = 6.0;
/// Steering against a person fades from the first of these ratings, and would be gone at the second.
const FADING_RATINGS: [f64; 2] = [2600.0, 3400.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opponent {
    pub rating: Rating,
    /// What it is taken to lose, as a share of what a person of that rating does.
    pub fallibility: f64,
    /// Whether it chooses the moves that people do. A weak engine errs too, but in other places.
    pub is_predictable: bool,
}

impl Opponent {
    pub const USUAL: Self = Self::rated(Rating(1500.0));

    pub const fn rated(rating: Rating) -> Self {
        Self { rating, fallibility: 1.0, is_predictable: true }
    }

    /// How far the last move of `position` is from what people choose, if it is known.
    pub(super) fn surprisal(position: &Position, evaluator: &mut Evaluator) -> Option<f64> {
        let mut before = position.clone();
        let played = before.undo()?;
        let likely = OpponentModel::surprisals(&before, evaluator, Self::USUAL.rating);
        Some(
            likely
                .iter()
                .find(|&&(mv, _)| mv == played)
                .map_or(OpponentModel::MOST_SURPRISAL, |known| known.1),
        )
    }

    /// `moves` has the engine's score before and after each of the opponent's moves. A fall counts against a rise, so
    /// that the search's own misjudgements cancel out.
    pub(super) fn judged_by(
        moves: impl IntoIterator<Item = [Score; 2]>,
        surprisals: impl IntoIterator<Item = f64>,
    ) -> Self {
        let (mut lost, mut at_stake) = (PRIOR_MOVES * USUAL_LOSS, PRIOR_MOVES);
        for [before, after] in moves.into_iter().map(|scores| scores.map(Score::win_rate)) {
            lost += after - before;
            // A move in a lopsided position has little to lose, and so shows little.
            at_stake += 4.0 * before * (1.0 - before);
        }
        let fallibility = (lost / at_stake - CHANCE_LOSS) / (USUAL_LOSS - CHANCE_LOSS);
        let excess: f64 = surprisals.into_iter().map(|surprisal| surprisal - ENGINES_SURPRISAL).sum();
        let is_predictable = excess < PRIOR_SURPRISALS * (ENGINES_SURPRISAL - USUAL_SURPRISAL);
        Self { fallibility: fallibility.clamp(0.0, 1.0), is_predictable, ..Self::USUAL }
    }

    /// The share of the full steering that pays against it.
    pub(super) fn steering_share(self) -> f64 {
        let [first, last] = FADING_RATINGS;
        (2.0 * self.fallibility).min(1.0) * ((last - self.rating.0) / (last - first)).clamp(0.0, 1.0)
    }

    /// Whether it errs enough to repay the time that a search for gambits takes.
    pub(super) fn is_fallible(self) -> bool {
        self.fallibility >= 0.25
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(moves: usize, [before, after]: [i32; 2]) -> Opponent {
        Opponent::judged_by(vec![[before, after].map(Score::estimate); moves], [])
    }

    #[test]
    fn an_unknown_opponent_is_a_person_until_it_stops_erring() {
        assert!((after(0, [0, 0]).fallibility - 1.0).abs() < 1e-9);
        assert!(after(2, [0, 0]).is_fallible() && !after(4, [0, 0]).is_fallible());
        assert!(after(30, [0, 0]).fallibility < 1e-9);
        assert!(after(30, [-600, -450]).fallibility > 0.99);
    }

    #[test]
    fn one_odd_move_is_a_persons_but_a_run_of_them_is_not() {
        let evaluator = &mut Evaluator::new(&crate::eval::EvalModel::embedded());
        let [usual, odd] = ["7g7f", "1i1h"].map(|mv| {
            Opponent::surprisal(&format!("startpos moves {mv}").parse().unwrap(), evaluator).unwrap()
        });
        let is_predictable = |moves: &[f64]| Opponent::judged_by([], moves.iter().copied()).is_predictable;
        assert!(is_predictable(&[]) && is_predictable(&[usual, usual, odd]));
        assert!(!is_predictable(&[usual, odd, odd, usual, odd]));
    }
}
