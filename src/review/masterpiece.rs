//! The masterpiece (名局) model: how likely professionals are to vote a game among the year's best, given the correlation
//! between its root and leaf-level scores.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::stats::Logistic;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Masterpiece {
    /// The effort for each position that the reference games were reviewed with.
    nodes: u64,
    /// The correlations of the reference games, lowest first.
    reference: Vec<f64>,
    /// The probability as a function of the correlation.
    logistic: Logistic,
}

impl SerdeModel for Masterpiece {
    const FORMAT: Envelope = Envelope::toml("masterpiece model", 1);

    fn check(&self) -> Result<()> {
        let Logistic { intercept, slopes } = &self.logistic;
        let is_whole = slopes.len() == 1 && !self.reference.is_empty();
        ensure!(is_whole, "it needs one slope and some reference games");
        ensure_finite([intercept].into_iter().chain(slopes).chain(&self.reference))
    }
}

impl Masterpiece {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/masterpiece.toml");
    /// The nodes for each position that the embedded reference games were reviewed with.
    pub const EMBEDDED_NODES: u64 = 50_000;

    pub fn new(logistic: Logistic, nodes: u64, correlations: &[f64]) -> Self {
        let mut reference: Vec<f64> = correlations.iter().map(|r| (r * 1e4).round() / 1e4).collect();
        reference.sort_by(f64::total_cmp);
        Self { nodes, reference, logistic }
    }

    /// The same reference games, with another fit.
    pub fn with_logistic(self, logistic: Logistic) -> Self {
        Self { logistic, ..self }
    }

    pub fn reference_games(&self) -> usize {
        self.reference.len()
    }

    pub fn probability(&self, correlation: f64) -> f64 {
        self.logistic.probability(&[correlation])
    }

    /// The percentage of the reference games that were easier to judge.
    pub fn percentile(&self, correlation: f64) -> f64 {
        100.0 * self.reference.iter().filter(|&&other| other > correlation).count() as f64
            / self.reference.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::ModelFile;

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights_and_effort() {
        let loaded = Masterpiece::from_bytes(Masterpiece::EMBEDDED).unwrap();
        assert!(!loaded.is_stale && loaded.model.reference.len() >= 190);
        assert_eq!(loaded.model.nodes, Masterpiece::EMBEDDED_NODES);
    }

    #[test]
    fn a_lower_correlation_ranks_higher() {
        let model =
            Masterpiece::new(Logistic { intercept: 1.0, slopes: vec![-2.0] }, 1, &[0.9, 0.5, 0.8, 0.7]);
        assert_eq!([0.4, 0.75, 0.95].map(|r| model.percentile(r) as u32), [100, 50, 0]);
        assert!((model.probability(0.5) - 0.5).abs() < 1e-12);
        assert_eq!(Masterpiece::from_bytes(&model.to_bytes().unwrap()).unwrap().model, model);
    }
}
