//! A linear softmax model over a position's moves: a move's logit is the sum of the weights of its hashed features.

use serde::{Deserialize, Serialize};

use super::{HashedFeature, MoveFeatures, PositionFeatures};

/// The logarithm of a move's probability, up to a constant that its position's moves share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Logit(pub(super) i32);

impl Logit {
    /// The integer that stands for a factor of e.
    const ONE: i32 = 128;

    /// A model's weight, from nats.
    pub(super) fn weight(nats: f32) -> i16 {
        (nats * Self::ONE as f32).round() as i16
    }

    /// The logit on another scale, on which `one` stands for a factor of e.
    #[inline(always)]
    pub fn scaled(self, one: i32) -> i32 {
        (self.0 * one) >> Self::ONE.ilog2()
    }

    pub fn nats(self) -> f64 {
        f64::from(self.0) / f64::from(Self::ONE)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Softmax {
    weights: Vec<i16>,
}

impl Softmax {
    /// From a weight for each feature, in nats.
    pub fn new(weights: impl IntoIterator<Item = f32>) -> Self {
        Self { weights: weights.into_iter().map(Logit::weight).collect() }
    }

    pub(super) fn has_right_size(&self) -> bool {
        self.weights.len() == HashedFeature::COUNT
    }

    pub fn logit(&self, features: &PositionFeatures, candidate: &MoveFeatures) -> Logit {
        let (weights, mut sum) = (&self.weights[..HashedFeature::COUNT], 0);
        features.for_each_feature(candidate, |feature| sum += i32::from(weights[feature.index()]));
        Logit(sum)
    }

    /// This model's logit and another's, for the price of hashing the features once.
    pub(super) fn logit_with(
        &self,
        other: &Self,
        features: &PositionFeatures,
        candidate: &MoveFeatures,
    ) -> [Logit; 2] {
        let (weights, mut sums) = ([self, other].map(|model| &model.weights[..HashedFeature::COUNT]), [0; 2]);
        features.for_each_feature(candidate, |feature| {
            sums[0] += i32::from(weights[0][feature.index()]);
            sums[1] += i32::from(weights[1][feature.index()]);
        });
        sums.map(Logit)
    }

    pub fn probabilities(&self, features: &PositionFeatures, candidates: &[MoveFeatures]) -> Vec<f64> {
        probabilities(candidates.iter().map(|candidate| self.logit(features, candidate).nats()))
    }

    /// The position's moves with their probabilities, the likeliest first.
    pub fn ranked(&self, features: &PositionFeatures) -> Vec<(MoveFeatures, f64)> {
        let candidates = features.of_moves();
        let mut ranked: Vec<_> =
            candidates.iter().copied().zip(self.probabilities(features, &candidates)).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }
}

/// The softmax of logits in nats.
pub fn probabilities(logits: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let logits: Vec<f64> = logits.into_iter().collect();
    let largest = logits.iter().copied().fold(f64::MIN, f64::max);
    let odds: Vec<f64> = logits.into_iter().map(|logit| libm::exp(logit - largest)).collect();
    let sum: f64 = odds.iter().sum();
    odds.into_iter().map(|odds| odds / sum).collect()
}
