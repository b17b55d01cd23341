//! From a game's correlation to how likely professionals are to vote it a masterpiece.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::eval::Weights;
use crate::record::encoding::Lines;
use crate::stats::Logistic;

const VERSION: u32 = 1;
const LARGEST_FILE: u64 = 16 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Masterpiece {
    version: u32,
    /// The checksum of the weights, and the nodes for each position, that the reference games were reviewed with.
    weights: String,
    nodes: u64,
    /// The correlations of the reference games, lowest first.
    reference: Vec<f64>,
    /// In the correlation.
    logistic: Logistic,
}

impl Masterpiece {
    pub fn new(logistic: Logistic, nodes: u64, correlations: &[f64]) -> Self {
        let mut reference: Vec<f64> = correlations.iter().map(|r| (r * 1e4).round() / 1e4).collect();
        reference.sort_by(f64::total_cmp);
        Self { version: VERSION, weights: Weights::embedded_name(), nodes, reference, logistic }
    }

    pub fn embedded() -> Self {
        Self::parse(include_str!("../../eval/masterpiece.toml")).expect("the embedded model is valid")
    }

    pub fn load(path: &Path) -> Result<Self> {
        let (mut lines, mut line, mut text) =
            (Lines::new(std::fs::File::open(path)?.take(LARGEST_FILE))?, String::new(), String::new());
        while lines.read(&mut line, usize::MAX)? {
            text.extend([&line, "\n"]);
        }
        let model = Self::parse(&text)?;
        if model.weights != Weights::embedded_name() {
            log::warn!("{}: it was fitted with other weights, so percentiles may be off", path.display());
        }
        Ok(model)
    }

    fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let Versioned { version } = toml::from_str(text)?;
        ensure!(
            version == VERSION,
            "it has format version {version}, and this Shobute reads version {VERSION}"
        );
        let model: Self = toml::from_str(text)?;
        let Logistic { intercept, slopes } = &model.logistic;
        ensure!(
            slopes.len() == 1 && !model.reference.is_empty(),
            "it needs one slope and some reference games"
        );
        ensure!(
            [intercept].into_iter().chain(slopes).chain(&model.reference).all(|x| x.is_finite()),
            "a number in it is not finite"
        );
        Ok(model)
    }

    /// The same reference games, with another fit.
    pub fn with_logistic(self, logistic: Logistic) -> Self {
        Self { logistic, ..self }
    }

    pub fn reference_games(&self) -> usize {
        self.reference.len()
    }

    pub fn to_toml(&self) -> Result<String> {
        Ok(toml::to_string(self)?)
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
    use super::super::Reviewer;
    use super::*;

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights_and_effort() {
        let model = Masterpiece::embedded();
        assert_eq!((&model.weights, model.nodes), (&Weights::embedded_name(), Reviewer::USUAL_NODES));
        assert!(model.reference.len() >= 190);
    }

    #[test]
    fn a_lower_correlation_ranks_higher() {
        let model =
            Masterpiece::new(Logistic { intercept: 1.0, slopes: vec![-2.0] }, 1, &[0.9, 0.5, 0.8, 0.7]);
        assert_eq!([0.4, 0.75, 0.95].map(|r| model.percentile(r) as u32), [100, 50, 0]);
        assert!((model.probability(0.5) - 0.5).abs() < 1e-12);
        assert_eq!(Masterpiece::parse(&model.to_toml().unwrap()).unwrap(), model);
    }
}
