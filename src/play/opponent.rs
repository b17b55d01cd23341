//! Whom the engine is playing: a person of a given rating, or someone who is judged by the moves of this game.

use crate::eval::Score;
use crate::policy::Rating;

/// The win rate that a person of the usual rating gives up with a move in a level position.
const USUAL_LOSS: f64 = 0.045;
/// An equal engine seems to give up this much in a game that it happens to lose.
const CHANCE_LOSS: f64 = 0.015;
/// An unknown opponent starts as if it had made this many of a person's moves in level positions.
const PRIOR_MOVES: f64 = 3.0;
/// With a start that is this bad, the opponent was given its lead.
const GIVEN_LEAD: Score = Score::from_bits(-1000);
/// Steering against a person fades from the first of these ratings, and would be gone at the second.
const FADING_RATINGS: [f64; 2] = [2600.0, 3400.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opponent {
    pub rating: Rating,
    /// What it is taken to lose, as a share of what a person of that rating does.
    pub fallibility: f64,
}

impl Opponent {
    pub const USUAL: Self = Self::rated(Rating(1500.0));

    pub const fn rated(rating: Rating) -> Self {
        Self { rating, fallibility: 1.0 }
    }

    /// `first` is the engine's first score in the game, and `moves` has its score before and after each of the
    /// opponent's moves. A fall counts against a rise, so that the search's own misjudgements cancel out.
    pub(super) fn judged_by(first: Score, moves: impl IntoIterator<Item = [Score; 2]>) -> Self {
        // A strong person's moves from far ahead cannot be told from an engine's, and there is little left to risk.
        if first <= GIVEN_LEAD {
            return Self::USUAL;
        }
        let (mut lost, mut at_stake) = (PRIOR_MOVES * USUAL_LOSS, PRIOR_MOVES);
        for [before, after] in moves.into_iter().map(|scores| scores.map(Score::win_rate)) {
            lost += after - before;
            // A move in a lopsided position has little to lose, and so shows little.
            at_stake += 4.0 * before * (1.0 - before);
        }
        let fallibility = (lost / at_stake - CHANCE_LOSS) / (USUAL_LOSS - CHANCE_LOSS);
        Self { fallibility: fallibility.clamp(0.0, 1.0), ..Self::USUAL }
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
        Opponent::judged_by(Score::estimate(before), vec![[before, after].map(Score::estimate); moves])
    }

    #[test]
    fn an_unknown_opponent_is_a_person_until_it_stops_erring() {
        assert!((after(0, [0, 0]).fallibility - 1.0).abs() < 1e-9);
        assert!(after(2, [0, 0]).is_fallible() && !after(4, [0, 0]).is_fallible());
        assert!(after(30, [0, 0]).fallibility < 1e-9);
        assert!(after(30, [-600, -450]).fallibility > 0.99);
    }

    #[test]
    fn a_lead_that_was_given_shows_nothing_but_one_that_was_earned_does() {
        let moves = [[Score::estimate(-2400), Score::estimate(-2600)]; 40];
        let judged = |first| Opponent::judged_by(Score::estimate(first), moves).is_fallible();
        assert_eq!([judged(-2400), judged(0)], [true, false]);
    }
}
