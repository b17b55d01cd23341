//! The human model: how people of any rating move. A linear model draws up a shortlist, and a network judges it again.

use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::network_inputs::Proposal;
use super::{MoveFeatures, PositionFeatures, Rating, Softmax, probabilities};
use crate::eval::linear::{self, Linear};
use crate::eval::{EvalModel, Evaluator};
use crate::platform::{Envelope, ModelFile, WeightsChecksum};
use crate::shogi::{Board, Position};
use crate::stats::mlp::Mlp;

/// Its output is added to a shortlisted move's logit.
pub type HumanNetwork = Mlp<128, 32, 1>;

/// A move's logit for any rating.
#[derive(Clone, Copy, Debug)]
pub struct RatedLogit {
    common: f64,
    /// How much the logit rises with a player's skill.
    pub slope: f64,
}

impl RatedLogit {
    pub fn at(self, rating: Rating) -> f64 {
        self.common + rating.skill() * self.slope
    }
}

/// A linear softmax model in which a logit is `common + skill * slope`.
#[derive(Debug, Serialize, Deserialize)]
pub struct RatedSoftmax {
    pub common: Softmax,
    pub slope: Softmax,
}

impl RatedSoftmax {
    pub fn logit(&self, features: &PositionFeatures, candidate: &MoveFeatures) -> RatedLogit {
        let [common, slope] = self.common.logit_with(&self.slope, features, candidate);
        RatedLogit { common: common.nats(), slope: slope.nats() }
    }
}

/// A position's moves, in the order of the linear model. The network sees only the first of them.
pub struct Shortlist(Vec<Proposal>);

impl Shortlist {
    const LEN: usize = 24;

    pub fn new(linear: &RatedSoftmax, features: &PositionFeatures, rating: Rating) -> Self {
        let moves = features.of_moves();
        let logits = moves.iter().map(|candidate| linear.logit(features, candidate).at(rating));
        let propose = |(&features, probability)| Proposal {
            features,
            log_probability: libm::log(probability).max(-30.0),
        };
        let mut proposals: Vec<Proposal> = moves.iter().zip(probabilities(logits)).map(propose).collect();
        proposals.sort_by(|a, b| b.log_probability.total_cmp(&a.log_probability));
        Self(proposals)
    }

    pub fn proposals(&self) -> &[Proposal] {
        &self.0[..self.0.len().min(Self::LEN)]
    }

    /// Every move's logit, given the network's outputs for the proposals.
    pub fn logits(&self, outputs: &[[f32; 1]]) -> Vec<f64> {
        let corrections = outputs.iter().map(|&[output]| f64::from(output)).chain(std::iter::repeat(0.0));
        self.0
            .iter()
            .zip(corrections)
            .map(|(proposal, correction)| proposal.log_probability + correction)
            .collect()
    }

    /// How many inputs the network has.
    pub fn inputs_len() -> usize {
        let position = Position::new(Board::start());
        let features = PositionFeatures::of(&position);
        let proposal = Proposal { features: features.of_moves()[0], log_probability: 0.0 };
        // Any evaluator will do, and this one takes no time to make.
        let evaluator =
            &mut Evaluator::new(&EvalModel::Linear(Arc::new(Linear::new([0.0; linear::FEATURES]))));
        features.network_inputs(evaluator, Rating(0.0), &[proposal]).1[0].len
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct HumanModel {
    pub linear: RatedSoftmax,
    /// A regression that shares the linear model's features: its mean over someone's moves estimates their skill.
    skill: Softmax,
    /// The sorted checksums of the names of the players that it learned from, so that tests can leave them out.
    trained_players: Vec<u32>,
    /// With the weights whose static scores it learned. A file of version 1 has none.
    network: Option<(HumanNetwork, WeightsChecksum)>,
}

impl ModelFile for HumanModel {
    const ENVELOPE: Envelope =
        Envelope { versions: 1..=2, ..Envelope::binary("human model", *b"SHOBUTEH", 2) };

    fn from_body(version: u32, body: &[u8]) -> Result<Self> {
        // A last byte of 0 says that there is no network.
        let model = if version == 1 {
            postcard::from_bytes(&[body, &[0]].concat())
        } else {
            postcard::from_bytes(body)
        };
        model.ok().filter(Self::is_sound).context(Self::ENVELOPE.damaged())
    }

    fn to_body(&self) -> Result<Vec<u8>> {
        ensure!(self.is_sound(), "the fit is not usable");
        Ok(postcard::to_stdvec(self)?)
    }

    fn weights(&self) -> Option<&WeightsChecksum> {
        self.network.as_ref().map(|(_, weights)| weights)
    }
}

impl HumanModel {
    pub fn new<'a>(
        linear: RatedSoftmax,
        network: HumanNetwork,
        skill: Softmax,
        trained_players: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let mut trained_players: Vec<u32> =
            trained_players.into_iter().map(|name| crc32fast::hash(name.as_bytes())).collect();
        trained_players.sort_unstable();
        Self { linear, skill, trained_players, network: Some((network, WeightsChecksum::embedded())) }
    }

    pub fn embedded() -> &'static Self {
        static MODEL: LazyLock<HumanModel> =
            LazyLock::new(|| HumanModel::from_embedded(include_bytes!("../../eval/human.bin")));
        &MODEL
    }

    fn is_sound(&self) -> bool {
        [&self.linear.common, &self.linear.slope, &self.skill].into_iter().all(Softmax::has_right_size)
            && self.network.as_ref().is_none_or(|(network, _)| network.is_sound(Shortlist::inputs_len()))
    }

    pub fn has_learned_from(&self, name: &str) -> bool {
        self.trained_players.binary_search(&crc32fast::hash(name.as_bytes())).is_ok()
    }

    /// What playing a move says of its player's skill.
    pub fn skill_evidence(&self, features: &PositionFeatures, candidate: &MoveFeatures) -> f64 {
        self.skill.logit(features, candidate).nats()
    }

    /// The position's moves with their probabilities, the likeliest first.
    pub fn ranked(
        &self,
        features: &PositionFeatures,
        evaluator: &mut Evaluator,
        rating: Rating,
    ) -> Vec<(MoveFeatures, f64)> {
        let shortlist = Shortlist::new(&self.linear, features, rating);
        let outputs = self.network.as_ref().map(|(network, _)| {
            let (shared, cases) = features.network_inputs(evaluator, rating, shortlist.proposals());
            network.outputs(&shared, &cases)
        });
        let distribution = probabilities(shortlist.logits(&outputs.unwrap_or_default()));
        let mut ranked: Vec<_> =
            shortlist.0.iter().map(|proposal| proposal.features).zip(distribution).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn likeliest(model: &HumanModel, position: &Position) -> (String, f64) {
        let evaluator = &mut Evaluator::new(&EvalModel::embedded());
        let ranked = model.ranked(&PositionFeatures::of(position), evaluator, Rating(1500.0));
        assert!((ranked.iter().map(|entry| entry.1).sum::<f64>() - 1.0).abs() < 1e-9);
        (ranked[0].0.mv.to_string(), ranked[0].1)
    }

    #[test]
    fn the_shipped_network_was_fitted_with_the_shipped_weights() {
        assert_eq!(HumanModel::embedded().weights(), Some(&WeightsChecksum::embedded()));
    }

    #[test]
    fn people_take_a_bishop_back_whether_or_not_the_last_move_is_known() {
        let position: Position = "startpos moves 7g7f 3c3d 8h2b+".parse().unwrap();
        for position in [&position, &Position::new(position.board().clone())] {
            let (mv, probability) = likeliest(HumanModel::embedded(), position);
            assert!(mv == "3a2b" && probability > 0.5, "{mv} {probability}");
        }
    }

    #[test]
    fn a_file_of_version_one_is_read_as_a_linear_model() {
        let HumanModel { linear, skill, trained_players, .. } = HumanModel::embedded();
        let body = postcard::to_stdvec(&(&linear.common, &linear.slope, skill, trained_players)).unwrap();
        let file = Envelope::binary("human model", *b"SHOBUTEH", 1).wrap(&body).unwrap();
        let old = HumanModel::from_bytes(&file).unwrap();
        assert!(
            !old.is_stale && old.model.network.is_none() && old.model.trained_players == *trained_players
        );
        assert_eq!(likeliest(&old.model, &"startpos moves 7g7f 3c3d 8h2b+".parse().unwrap()).0, "3a2b");
    }
}
