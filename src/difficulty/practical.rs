//! The practical win rate: the chance of beating a person from a position, which can be good where the score is bad.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::eval::{Bonus, Evaluator, Score};
use crate::platform::{Envelope, SerdeModel};
use crate::policy::Rating;
use crate::shogi::Board;
use crate::stats::{Logistic, sigmoid};

/// A larger score, or a mate, counts as this one.
const LARGEST_SCORE: i32 = 6000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PracticalModel {
    /// The log odds of winning, in the [inputs](Self::inputs).
    pub win_rate: Logistic,
    pub bonus: Bonus,
}

/// Turns one side's scores into its chances against one opponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PracticalScale {
    /// The log odds at a score of 0, and for each [`Score::TEMPERATURE`] above it.
    intercept: f64,
    slope: f64,
}

fn in_temperatures(score: Score) -> f64 {
    f64::from(score.points().clamp(-LARGEST_SCORE, LARGEST_SCORE)) / Score::TEMPERATURE
}

impl PracticalModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/practical.toml");

    pub fn inputs(score: Score, rating: Rating, bonus: i32) -> [f64; 3] {
        [in_temperatures(score), rating.0 / 1000.0, f64::from(bonus) / Score::TEMPERATURE]
    }

    /// The mover's scale against a person. Other weights than the embedded ones have no bonus.
    pub fn scale(&self, evaluator: &mut Evaluator, board: &Board, rating: Rating) -> PracticalScale {
        let bonus = evaluator.activations(board).map_or(0, |units| self.bonus.points(&units, true));
        let intercept = self.win_rate.log_odds(&Self::inputs(Score::ZERO, rating, bonus));
        PracticalScale { intercept, slope: self.win_rate.slopes[0] }
    }

    /// The score at which an ordinary position is an even chance against a person.
    pub fn level_score(&self, rating: Rating) -> Score {
        let odds = self.win_rate.log_odds(&Self::inputs(Score::ZERO, rating, 0));
        Score::estimate((-Score::TEMPERATURE * odds / self.win_rate.slopes[0]) as i32)
    }
}

impl PracticalScale {
    /// Against an equal.
    pub const OBJECTIVE: Self = Self { intercept: 0.0, slope: 1.0 };
    /// Between two amateurs, who often let a lead slip.
    pub const BETWEEN_AMATEURS: Self = Self { intercept: 0.0, slope: 0.5 };

    /// The scale that lies `share` of the way from the objective one to this one.
    pub fn faded(self, share: f64) -> Self {
        Self { intercept: share * self.intercept, slope: 1.0 + share * (self.slope - 1.0) }
    }

    pub fn win_rate(self, score: Score) -> f64 {
        sigmoid(self.intercept + self.slope * in_temperatures(score))
    }
}

impl SerdeModel for PracticalModel {
    const FORMAT: Envelope = Envelope::toml("practical model", 1);

    fn check(&self) -> Result<()> {
        let Logistic { intercept, slopes } = &self.win_rate;
        ensure!(slopes.len() == 3, "the win rate must have 3 slopes");
        ensure!(
            slopes.iter().chain([intercept]).all(|number| number.abs() < 1e3),
            "a number in it is too large"
        );
        ensure!(slopes[0] > 0.0, "the win rate must rise with the score");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::platform::ModelFile;
    use crate::shogi::Handicap;

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights() {
        assert!(!PracticalModel::from_bytes(PracticalModel::EMBEDDED).unwrap().is_stale);
    }

    #[test]
    fn a_bad_score_is_a_fair_chance_against_a_person_and_a_better_one_against_a_weaker() {
        let model = PracticalModel::from_embedded(PracticalModel::EMBEDDED);
        let (evaluator, board) = (&mut Evaluator::new(&EvalModel::embedded()), Handicap::TwoPieces.board());
        let [strong, weak] = [2400.0, 1000.0].map(|rating| model.scale(evaluator, &board, Rating(rating)));
        let score = Score::estimate(-1800);
        let rates = [strong.faded(0.0), strong, weak].map(|scale| scale.win_rate(score));
        assert!(
            rates.is_sorted() && (rates[0] - score.win_rate()).abs() < 1e-9 && rates[2] > 0.5,
            "{rates:?}"
        );
        assert!((-2200..-1200).contains(&model.level_score(Rating(1800.0)).points()));
    }
}
