//! Shobute's own rating method. Each move gives indicators of skill, from the move models and from a search, and their
//! means are compared with those of people of known rating.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::assessment::{MoveAssessment, assessments};
use super::estimate::Estimate;
use crate::difficulty::AnalyzerPool;
use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::policy::{HumanModel, MoveModel, PositionFeatures, Rating, probabilities};
use crate::record::{Game, ScoreSheet};
use crate::search::Effort;
use crate::shogi::{Color, Move, Position};
use crate::stats::{Latent, Means};

pub const INDICATORS: usize = 9;
/// The ratings whose likelihoods are compared.
const WEAK_AND_STRONG: [Rating; 2] = [Rating(600.0), Rating(2400.0)];
/// The positions that an estimate needs to be trusted, which is about three games.
const ENOUGH: usize = 80;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RatingModel {
    /// The name of the scale that its ratings are on.
    pub scale: String,
    /// The nodes that each position is searched with.
    pub nodes: u64,
    pub latent: Latent,
}

/// The indicators from the move models: how much likelier the move is from a strong player than from a weak one, how
/// likely it is from a strong amateur and from a professional, and the skill that its features suggest.
fn policy_indicators(position: &Position, mv: Move) -> [f64; 4] {
    let features = PositionFeatures::of(position);
    let (candidates, played) = features.of_moves_with(mv);
    let logits: Vec<_> = candidates
        .iter()
        .map(|candidate| HumanModel::embedded().linear.logit(&features, candidate))
        .collect();
    let log = |chances: Vec<f64>| libm::log(chances[played] + 0.001);
    let [weak, strong] =
        WEAK_AND_STRONG.map(|rating| log(probabilities(logits.iter().map(|logit| logit.at(rating)))));
    let professional = log(MoveModel::embedded().softmax.probabilities(&features, &candidates));
    [
        strong - weak,
        strong,
        professional,
        HumanModel::embedded().skill_evidence(&features, &candidates[played]),
    ]
}

/// The indicators from the search: whether the move was the search's, the points that it lost, and the lost points, the
/// lost win rate and its root, each relative to the position's stability. Small gains are kept, so that the search's
/// noise cancels.
fn search_indicators(assessment: &MoveAssessment) -> [f64; 5] {
    let (before, after, difficulty) =
        (assessment.before.capped(), assessment.after.capped(), assessment.stability.deviation());
    let points = f64::from(before - after).clamp(-300.0, 900.0);
    let rate = (before.win_rate() - after.win_rate()).clamp(-0.1, 0.3) * 300.0 / difficulty;
    [assessment.is_best.into(), points.min(600.0) / 600.0, points / difficulty, rate, rate.max(0.0).sqrt()]
}

/// The means of the indicators over one side's moves in a game, given their [`RatingModel::assessments`].
pub fn indicators(game: &ScoreSheet, assessments: &[MoveAssessment]) -> Means {
    let of_move = |assessment: &MoveAssessment| {
        let by_policy = policy_indicators(&game.position(assessment.plies), game.moves[assessment.plies]);
        Means { values: by_policy.into_iter().chain(search_indicators(assessment)).collect(), cases: 1.0 }
    };
    Means::pooled(&assessments.iter().map(of_move).collect::<Vec<_>>())
}

impl RatingModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../../eval/rating.toml");
    /// Only this many plies of a game are used. What comes later depends on who is winning, and so on the opponent.
    pub const PLIES: usize = 60;

    pub fn assessments(analyzers: &AnalyzerPool, game: &ScoreSheet, side: Color) -> Vec<MoveAssessment> {
        assessments(analyzers, game, side, |plies| plies < Self::PLIES)
    }

    /// Estimates a rating from each game's [`indicators`].
    pub fn estimate(&self, games: &[Means]) -> Estimate {
        let all = Means::pooled(games);
        let (rating, deviation) = self.latent.estimate(&all);
        let found = Estimate::new((rating.max(0.0), deviation), &self.scale, all.cases as usize, ENOUGH);
        Estimate { low: found.low.max(0), ..found }
    }
}

/// A rating model, with analyzers that search as many nodes as it was fitted with.
pub struct Rater {
    pub model: RatingModel,
    analyzers: AnalyzerPool,
}

impl Rater {
    pub fn new(model: RatingModel) -> Self {
        Self { analyzers: AnalyzerPool::new(Effort::Nodes(model.nodes)), model }
    }

    pub fn indicators(&self, game: &Game, side: Color) -> Means {
        let sheet = ScoreSheet::from(game);
        indicators(&sheet, &RatingModel::assessments(&self.analyzers, &sheet, side))
    }
}

impl SerdeModel for RatingModel {
    const FORMAT: Envelope = Envelope::toml("rating model", 1);

    fn check(&self) -> Result<()> {
        ensure_finite(self.latent.clone().numbers_mut().map(|number| &*number))?;
        let is_usable = self.latent.is_usable(INDICATORS);
        ensure!(is_usable, "it must describe {INDICATORS} signs, with a spread in each");
        ensure!((1..=1 << 30).contains(&self.nodes), "nodes must be from 1 to about a billion");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::ModelFile;

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights() {
        assert!(!RatingModel::from_bytes(RatingModel::EMBEDDED).unwrap().is_stale);
    }
}
