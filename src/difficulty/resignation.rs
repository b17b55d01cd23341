//! The resignation model: how likely a master is to resign. It is a logistic regression, or in a file of version 1 the
//! thesis's curve in the score v and the effective branching factor b*.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::resign_evidence::{ResignEvidence, ResignInput, deficit};
use crate::eval::Score;
use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::search::{Depth, Limits, WindowCount};
use crate::stats::{Probit, sigmoid};

/// As b* nears 1 its logarithm nears 0, and any small deficit would look hopeless.
const LOWEST_BRANCHING: f64 = 1.2;
/// No master plays on into a mate this near.
const NEAR_MATE: Score = Score::mated_in(6);

/// Makes counts of different depths comparable. The logarithm of b* is taken to fall as the depth to the power of minus
/// `decay`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DepthScaling {
    /// The depth that counts are converted to.
    pub depth: f64,
    pub decay: f64,
}

impl DepthScaling {
    /// The square root of -v / ln b*, which is what the thesis predicts resignation from.
    pub fn deficit_by_branching(self, score: Score, count: WindowCount) -> f64 {
        let logarithm =
            libm::log(count.branching()) * libm::pow(f64::from(count.depth) / self.depth, self.decay);
        deficit(score) / logarithm.max(libm::log(LOWEST_BRANCHING)).sqrt()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ResignTerm {
    pub input: ResignInput,
    /// The input's mean in the fit, which stands in for it when it is not known.
    pub mean: f64,
    /// The log odds for each unit by which the input exceeds its mean.
    pub slope: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ResignRegression {
    pub intercept: f64,
    pub terms: Vec<ResignTerm>,
}

impl ResignTerm {
    pub fn excess(&self, evidence: &ResignEvidence) -> f64 {
        evidence.input(self.input).map_or(0.0, |value| value - self.mean)
    }
}

impl ResignRegression {
    pub fn probability(&self, evidence: &ResignEvidence) -> f64 {
        // The fit has few positions with a lead, and its lesser terms would run on there unchecked.
        if evidence.score > Score::ZERO || evidence.score <= NEAR_MATE {
            return evidence.score.is_loss().into();
        }
        sigmoid(
            self.intercept + self.terms.iter().map(|term| term.slope * term.excess(evidence)).sum::<f64>(),
        )
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ResignModel {
    /// Whose resignations it was fitted to; None for everyone's.
    pub player: Option<String>,
    /// The nodes that each position was searched with in the fit.
    pub nodes: u64,
    #[serde(rename = "yardstick")]
    pub scaling: DepthScaling,
    /// The probability as a function of [`DepthScaling::deficit_by_branching`].
    pub with_branching: Probit,
    /// The probability as a function of [`deficit`] alone, for when there was no time for a count.
    pub score_only: Probit,
    /// It is used in place of the two curves. A file of version 1 has none.
    pub regression: Option<ResignRegression>,
}

impl ResignModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/resign.toml");
    /// The most that a count takes, as a share of the search's nodes.
    pub const COUNTING_SHARE: f64 = 0.08;

    /// The limits of the window search that the model goes by, after a main search of this depth.
    pub fn counting(&self, depth: Depth) -> Limits {
        if self.regression.is_some() { ResignEvidence::COUNTING } else { Limits::depth(depth + 1) }
    }

    pub fn probability(&self, evidence: &ResignEvidence) -> f64 {
        if let Some(regression) = &self.regression {
            return regression.probability(evidence);
        }
        let score = evidence.score;
        match evidence.usable_count() {
            _ if score.is_decisive() => score.is_loss().into(),
            Some(count) => self.with_branching.probability(self.scaling.deficit_by_branching(score, count)),
            None => self.score_only.probability(deficit(score)),
        }
    }

    /// `counts` are those of the thesis's window search, by depth.
    pub fn probability_with(&self, mut evidence: ResignEvidence, counts: &[WindowCount]) -> f64 {
        evidence.count = if self.regression.is_some() {
            ResignEvidence::count_among(counts)
        } else {
            counts.last().copied()
        };
        self.probability(&evidence)
    }

    /// Whether the score is low enough to think of resigning: whether the thesis's curve could reach a half.
    pub fn is_conceivable(&self, score: Score) -> bool {
        score < Score::ZERO
            && deficit(score)
                >= (self.with_branching.mu * libm::log(LOWEST_BRANCHING).sqrt()).min(self.score_only.mu)
    }
}

impl SerdeModel for ResignModel {
    const FORMAT: Envelope = Envelope { versions: 1..=2, ..Envelope::toml("resignation model", 2) };

    fn check(&self) -> Result<()> {
        let (DepthScaling { depth, decay }, curves) =
            (&self.scaling, [&self.with_branching, &self.score_only]);
        ensure_finite(curves.iter().flat_map(|curve| [&curve.mu, &curve.sigma]).chain([depth, decay]))?;
        if let Some(ResignRegression { intercept, terms }) = &self.regression {
            let mut numbers = terms.iter().flat_map(|term| [term.mean, term.slope]).chain([*intercept]);
            ensure!(numbers.all(|number| number.abs() < 1e6), "a number in the regression is too large");
        }
        ensure!(curves.iter().all(|curve| curve.sigma > 0.0), "sigma must be above 0");
        ensure!(*depth >= 1.0 && decay.abs() <= 2.0, "the depth must be at least 1, and the decay within 2");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::ModelFile;

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights() {
        assert!(!ResignModel::from_bytes(ResignModel::EMBEDDED).unwrap().is_stale);
    }

    #[test]
    fn the_shipped_probability_rises_as_the_score_falls_and_as_a_mate_nears() {
        let model = ResignModel::from_embedded(ResignModel::EMBEDDED);
        let probability = |score| model.probability(&ResignEvidence::plain(score, None));
        let by_score = [9000, 1000, 0, -300, -1000, -2000, -4000].map(Score::estimate).map(probability);
        assert!(
            by_score.is_sorted() && by_score[1] < 1e-9 && by_score[2] < 0.1 && by_score[6] > 0.9,
            "{by_score:?}"
        );
        let mates = [Score::mate_in(3), Score::mated_in(16), Score::mated_in(2)].map(probability);
        assert!(mates.is_sorted() && mates[0] < 1e-9 && mates[1] > 0.9, "{mates:?}");
    }

    #[test]
    fn a_file_of_version_one_keeps_the_thesiss_curves() {
        let text = "version = 1\nnodes = 500000\nyardstick = { depth = 13.956, decay = 0.40701 }\n\
                    with_branching = { mu = 51.329, sigma = 21.611 }\nscore_only = { mu = 37.0, sigma = 13.949 }";
        let model = ResignModel::from_bytes(text.as_bytes()).unwrap().model;
        assert!(
            (model.probability(&ResignEvidence::plain(Score::estimate(-37 * 37), None)) - 0.5).abs() < 1e-9
        );
        assert_eq!(model.counting(12), Limits::depth(13));
    }

    #[test]
    fn the_thesiss_probability_falls_with_branching_and_is_defined_at_every_edge() {
        let model = ResignModel {
            player: None,
            nodes: 1,
            scaling: DepthScaling { depth: 8.0, decay: 1.0 },
            with_branching: Probit { mu: 30.0 / 2.0_f64.ln().sqrt(), sigma: 10.0 },
            score_only: Probit { mu: 40.0, sigma: 10.0 },
            regression: None,
        };
        let percent = |points, nodes, depth| {
            (100.0
                * model.probability(&ResignEvidence::plain(
                    Score::estimate(points),
                    Some(WindowCount { nodes, depth }),
                )))
            .round() as u32
        };
        assert_eq!([percent(-900, 256, 8), percent(-900, 6561, 8), percent(-1469, 256, 8)], [50, 23, 84]);
        // With this decay, a count that does not grow with depth means the same at any.
        assert_eq!([percent(-900, 256, 4), percent(-900, 256, 40)], [50; 2]);
        assert_eq!([percent(-10, 1, 8), percent(0, 1, 8), percent(-1600, 256, 3)], [0, 0, 50]);
        let mates = [Score::mated_in(9), Score::mate_in(9)];
        assert_eq!(mates.map(|score| model.probability(&ResignEvidence::plain(score, None)) as u32), [1, 0]);
    }
}
