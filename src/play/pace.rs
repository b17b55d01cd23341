//! How long a style takes over a move. Like a person, it is quick in the opening and slow where no move stands out.

use std::time::Duration;

use rand::{Rng, RngExt};

use crate::eval::Evaluator;
use crate::policy::{HumanModel, PositionFeatures, Rating};
use crate::shogi::{Move, Position};

/// No pause is as long as this, or as this share of what the clock allows an ordinary move.
const LONGEST: Duration = Duration::from_secs(5);
const CLOCK_SHARE: f64 = 0.8;
/// A move that would take a person this many seconds gets half of the longest pause.
const HALF_SECONDS: f64 = 10.0;
/// A pause is up to this many times longer or shorter, at random.
const SPREAD: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Natural,
    Instant,
}

impl Pace {
    pub const ALL: [Self; 2] = [Self::Natural, Self::Instant];
    pub const NAMES: [&str; 2] = ["Natural", "Instant"];
}

/// The seconds that a person usually takes over a move.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct ThinkingTime(f64);

impl ThinkingTime {
    /// A regression of the logarithm of people's seconds on Shogi Club 24. To resign, for which `played` is None, is as
    /// slow as the least likely move.
    pub fn of(position: &Position, played: Option<Move>, evaluator: &mut Evaluator, rating: Rating) -> Self {
        let ranked = HumanModel::embedded().ranked(&PositionFeatures::of(position), evaluator, rating);
        let surprisal = |probability: f64| -libm::log(probability.max(1e-3));
        let entropy: f64 = ranked.iter().map(|&(_, probability)| probability * surprisal(probability)).sum();
        let probability = ranked.iter().find(|entry| Some(entry.0.mv) == played).map_or(0.0, |entry| entry.1);
        let lateness = f64::from(position.board().move_number().min(50)) / 50.0;
        Self(libm::exp(0.67 + 0.29 * entropy + 0.13 * surprisal(probability) + 0.96 * lateness))
    }

    pub fn varied(self, rng: &mut impl Rng) -> Self {
        Self(self.0 * libm::pow(SPREAD, rng.random_range(-1.0..1.0)))
    }

    /// The pause that stands for it, on a clock that allows an ordinary move `usual`.
    pub fn pause(self, usual: Duration) -> Duration {
        usual.mul_f64(CLOCK_SHARE).min(LONGEST).mul_f64(self.0 / (self.0 + HALF_SECONDS))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;

    #[test]
    fn a_recapture_is_quicker_than_an_open_choice() {
        let evaluator = &mut Evaluator::new(&EvalModel::embedded());
        let [recapture, choice] = [("", "3a2b"), (" 3a2b", "7i8h")].map(|(more, mv)| {
            let position = format!("startpos moves 7g7f 3c3d 8h2b+{more}").parse().unwrap();
            ThinkingTime::of(&position, mv.parse().ok(), evaluator, Rating(1300.0))
        });
        assert!(recapture < choice, "{recapture:?} {choice:?}");
    }

    #[test]
    fn a_pause_grows_with_the_thinking_but_keeps_within_the_clock_and_a_few_seconds() {
        for usual in [0, 50, 900, 3_600_000].map(Duration::from_millis) {
            let pauses = [0.5, 5.0, 500.0].map(|seconds| ThinkingTime(seconds).pause(usual));
            assert!(pauses.is_sorted() && pauses[2] <= usual.min(LONGEST), "{pauses:?}");
        }
    }
}
