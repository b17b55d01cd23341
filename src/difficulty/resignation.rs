//! The resignation model: how likely a master is to resign, given the score v and the effective branching factor b*.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::eval::Score;
use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::search::{Depth, WindowCount};
use crate::stats::Probit;

/// As b* nears 1 its logarithm nears 0, and any small deficit would look hopeless.
const LOWEST_BRANCHING: f64 = 1.2;
/// A shallower count says little more than how many moves there are.
const SHALLOWEST_COUNT: Depth = 4;
/// Further out, scores say only that the game is over.
const LARGEST_DEFICIT: i32 = 5000;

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

/// The square root of -v. Without the root, the few who play on in hopeless positions would steer the fit.
pub fn deficit(score: Score) -> f64 {
    f64::from((-score.points()).clamp(0, LARGEST_DEFICIT)).sqrt()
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
}

impl ResignModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/resign.toml");
    /// The most that a count takes, as a share of the search's nodes.
    pub const COUNTING_SHARE: f64 = 0.08;

    /// `score` is the mover's adjusted score, and `count` is from its search with the window [0, +inf].
    pub fn probability(&self, score: Score, count: Option<WindowCount>) -> f64 {
        match count.filter(|count| count.depth >= SHALLOWEST_COUNT) {
            _ if score.is_decisive() => score.is_loss().into(),
            Some(count) => self.with_branching.probability(self.scaling.deficit_by_branching(score, count)),
            None => self.score_only.probability(deficit(score)),
        }
    }

    /// Whether the probability could be a half or more, whatever the count.
    pub fn is_conceivable(&self, score: Score) -> bool {
        score < Score::ZERO
            && deficit(score)
                >= (self.with_branching.mu * libm::log(LOWEST_BRANCHING).sqrt()).min(self.score_only.mu)
    }
}

impl SerdeModel for ResignModel {
    const FORMAT: Envelope = Envelope::toml("resignation model", 1);

    fn check(&self) -> Result<()> {
        let (DepthScaling { depth, decay }, curves) =
            (&self.scaling, [&self.with_branching, &self.score_only]);
        ensure_finite(curves.iter().flat_map(|curve| [&curve.mu, &curve.sigma]).chain([depth, decay]))?;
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
    fn the_probability_falls_with_branching_and_is_defined_at_every_edge() {
        let model = ResignModel {
            player: None,
            nodes: 1,
            scaling: DepthScaling { depth: 8.0, decay: 1.0 },
            with_branching: Probit { mu: 30.0 / 2.0_f64.ln().sqrt(), sigma: 10.0 },
            score_only: Probit { mu: 40.0, sigma: 10.0 },
        };
        let percent = |points, nodes, depth| {
            (100.0 * model.probability(Score::estimate(points), Some(WindowCount { nodes, depth }))).round()
                as u32
        };
        assert_eq!([percent(-900, 256, 8), percent(-900, 6561, 8), percent(-1469, 256, 8)], [50, 23, 84]);
        // With this decay, a count that does not grow with depth means the same at any.
        assert_eq!([percent(-900, 256, 4), percent(-900, 256, 40)], [50; 2]);
        assert_eq!([percent(-10, 1, 8), percent(0, 1, 8), percent(-1600, 256, 3)], [0, 0, 50]);
        let mates = [Score::mated_in(9), Score::mate_in(9)];
        assert_eq!(mates.map(|score| model.probability(score, None) as u32), [1, 0]);
    }
}
