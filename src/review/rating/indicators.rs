//! The indicators of skill in a move. Their order is that of a rating model's file.

use rayon::prelude::*;

use super::assessment::MoveAssessment;
use crate::difficulty::AnalyzerPool;
use crate::eval::{Evaluator, Score, Stability};
use crate::policy::{HumanModel, MoveModel, PositionFeatures, Rating, probabilities};
use crate::record::ScoreSheet;
use crate::shogi::Move;
use crate::stats::Means;

pub const INDICATORS: usize = 12;
pub const CIRCUMSTANCES: usize = 7;
/// A model of version 1 has all but the network's.
pub(super) const FIRST_INDICATORS: usize = 9;
/// The ratings whose likelihoods are compared.
const LINEAR_RATINGS: [Rating; 2] = [Rating(600.0), Rating(2400.0)];
const NETWORK_RATINGS: [Rating; 3] = [Rating(0.0), Rating(1400.0), Rating(2800.0)];

/// The floor keeps one strange move from outweighing a game.
fn log(probability: f64) -> f64 {
    libm::log(probability + 0.001)
}

/// From the linear move models: how much likelier the move is from a strong player than from a weak one, how likely it
/// is from a strong amateur and from a professional, and the skill that its features suggest.
fn by_linear_models(features: &PositionFeatures, mv: Move) -> [f64; 4] {
    let (human, (candidates, played)) = (HumanModel::embedded(), features.of_moves_with(mv));
    let logits: Vec<_> = candidates.iter().map(|candidate| human.linear.logit(features, candidate)).collect();
    let [weak, strong] =
        LINEAR_RATINGS.map(|rating| log(probabilities(logits.iter().map(|logit| logit.at(rating)))[played]));
    let professional = log(MoveModel::embedded().softmax.probabilities(features, &candidates)[played]);
    [strong - weak, strong, professional, human.skill_evidence(features, &candidates[played])]
}

/// From the human model's network: how much likelier the move is from a master than from a beginner, how likely it is
/// from a middling player, and how likely that player's own move would be.
fn by_network(features: &PositionFeatures, evaluator: &mut Evaluator, mv: Move) -> [f64; 3] {
    let rankings = NETWORK_RATINGS.map(|rating| HumanModel::embedded().ranked(features, evaluator, rating));
    let [weak, middling, strong] = rankings
        .each_ref()
        .map(|ranked| log(ranked.iter().find(|entry| entry.0.mv == mv).map_or(0.0, |entry| entry.1)));
    [strong - weak, middling, rankings[1].iter().map(|&(_, chance)| chance * log(chance)).sum()]
}

/// From the search: whether the move was the search's, the points that it lost, and the lost points, the
/// lost win rate and its root, each relative to the position's stability. Small gains are kept, so that the search's
/// noise cancels.
fn by_search(assessment: &MoveAssessment) -> [f64; 5] {
    let (loss, difficulty) = (assessment.loss.capped(), assessment.stability.deviation());
    let points = f64::from(loss.points()).clamp(-300.0, 900.0);
    let rate = loss.win_rate().clamp(-0.1, 0.3) * 300.0 / difficulty;
    [assessment.is_best.into(), points.min(600.0) / 600.0, points / difficulty, rate, rate.max(0.0).sqrt()]
}

/// What makes a move easier or harder, whoever plays it: who is ahead and by how much, how unsettled the position is,
/// and how late. `outcome` is the mover's lead after the last move that counts, since whoever has come out ahead has
/// usually had the luckier game.
fn circumstances(assessment: &MoveAssessment, outcome: f64) -> [f64; CIRCUMSTANCES] {
    let (lead, plies) = (lead(assessment.loss.before), assessment.plies as f64);
    let unsettled = libm::log(assessment.stability.deviation() / Stability::USUAL.deviation());
    [lead, lead * lead, lead.abs(), unsettled, plies / 100.0, libm::exp(-plies / 10.0), outcome]
}

/// From -1 to 1.
fn lead(score: Score) -> f64 {
    2.0 * score.capped().win_rate() - 1.0
}

/// For each of one side's moves that were assessed, its indicators and then its circumstances.
pub fn indicators(analyzers: &AnalyzerPool, game: &ScoreSheet, assessments: &[MoveAssessment]) -> Vec<Means> {
    let outcome = assessments.last().map_or(0.0, |last| lead(last.loss.after));
    let of_move = |assessment: &MoveAssessment| {
        let (position, mv) = (game.position(assessment.plies), game.moves[assessment.plies]);
        let features = PositionFeatures::of(&position);
        let network = analyzers.with(|analyzer| by_network(&features, &mut analyzer.evaluator, mv));
        let (linear, search) = (by_linear_models(&features, mv), by_search(assessment));
        Means {
            values: [&linear[..], &search, &network, &circumstances(assessment, outcome)].concat(),
            cases: 1.0,
        }
    };
    assessments.par_iter().map(of_move).collect()
}
