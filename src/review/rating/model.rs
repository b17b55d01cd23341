//! Shobute's own method: what a player's moves have in common with those of people of each rating.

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
/// About three games.
const ENOUGH: usize = 80;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RatingModel {
    /// What its ratings are called.
    pub scale: String,
    /// The effort for each position.
    pub nodes: u64,
    pub latent: Latent,
}

/// What a move looks like: how much likelier it is from a strong player than from a weak one, and how likely from
/// a strong amateur and from a professional, and what it tells of its player.
fn policy_indicators(position: &Position, mv: Move) -> [f64; 4] {
    let scene = PositionFeatures::of(position);
    let (acts, played) = scene.of_moves_with(mv);
    let logits: Vec<_> = acts.iter().map(|act| HumanModel::embedded().logit(&scene, act)).collect();
    let log = |chances: Vec<f64>| libm::log(chances[played] + 0.001);
    let [weak, strong] =
        WEAK_AND_STRONG.map(|rating| log(probabilities(logits.iter().map(|logit| logit.at(rating)))));
    let professional = log(MoveModel::embedded().softmax.probabilities(&scene, &acts));
    [strong - weak, strong, professional, HumanModel::embedded().skill_evidence(&scene, &acts[played])]
}

/// How a move reads: whether it was the search's, the points that it lost, and the points, the win rate and its root
/// for each unit of the position's difficulty. Small gains are kept, so that the search's noise cancels.
fn search_indicators(assessment: &MoveAssessment) -> [f64; 5] {
    let (before, after, difficulty) =
        (assessment.before.capped(), assessment.after.capped(), assessment.stability.deviation());
    let points = f64::from(before - after).clamp(-300.0, 900.0);
    let rate = (before.win_rate() - after.win_rate()).clamp(-0.1, 0.3) * 300.0 / difficulty;
    [assessment.is_best.into(), points.min(600.0) / 600.0, points / difficulty, rate, rate.max(0.0).sqrt()]
}

/// The means of the signs over a side's moves in one game, given the [verdicts](RatingModel::verdicts) on them.
pub fn indicators(game: &ScoreSheet, assessments: &[MoveAssessment]) -> Means {
    let of_move = |assessment: &MoveAssessment| {
        let by_policy = policy_indicators(&game.position(assessment.plies), game.moves[assessment.plies]);
        Means { values: by_policy.into_iter().chain(search_indicators(assessment)).collect(), cases: 1.0 }
    };
    Means::pooled(&assessments.iter().map(of_move).collect::<Vec<_>>())
}

impl RatingModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../../eval/rating.toml");
    /// Only this much of a game is read. What comes later depends on who is winning, and so on the opponent.
    pub const PLIES: usize = 60;

    pub fn assessments(analyzers: &AnalyzerPool, game: &ScoreSheet, side: Color) -> Vec<MoveAssessment> {
        assessments(analyzers, game, side, |plies| plies < Self::PLIES)
    }

    /// From each game's [`indicators`].
    pub fn estimate(&self, games: &[Means]) -> Estimate {
        let all = Means::pooled(games);
        let (rating, deviation) = self.latent.estimate(&all);
        let found = Estimate::new((rating.max(0.0), deviation), &self.scale, all.cases as usize, ENOUGH);
        Estimate { low: found.low.max(0), ..found }
    }
}

/// A model, and the means to search as it was fitted to.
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
