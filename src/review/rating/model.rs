//! Shobute's own rating method. Each move gives indicators of skill, from the move models and from a search, and their
//! means are compared with those of people of known rating.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::assessment::assessments;
use super::estimate::Estimate;
use super::indicators::{FIRST_INDICATORS, INDICATORS, indicators};
use crate::difficulty::AnalyzerPool;
use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::record::ScoreSheet;
use crate::shogi::Color;
use crate::stats::{Latent, Means};

/// The positions that an estimate needs to be trusted, which is two or three games.
const ENOUGH: usize = 80;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RatingModel {
    /// The name of the scale that its ratings are on.
    pub scale: String,
    /// The nodes that each position is searched with.
    pub nodes: u64,
    /// Only this many plies of a game are used. The later a move, the more it depends on who is winning.
    #[serde(default = "plies_of_version_one")]
    pub plies: usize,
    pub latent: Latent,
}

fn plies_of_version_one() -> usize {
    60
}

impl RatingModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../../eval/rating.toml");

    /// Estimates a rating from each game's [`indicators`].
    pub fn estimate(&self, games: &[Means]) -> Estimate {
        let mut all = Means::pooled(games);
        all.values.truncate(self.latent.slopes.len());
        let (rating, deviation) = self.latent.estimate(&all);
        let found = Estimate::new((rating.max(0.0), deviation), &self.scale, all.cases as usize, ENOUGH);
        Estimate { low: found.low.max(0), ..found }
    }

    /// The indicators of each of `sides` in a game.
    pub fn indicators<const N: usize>(
        &self,
        analyzers: &AnalyzerPool,
        game: &ScoreSheet,
        sides: [Color; N],
    ) -> [Means; N] {
        let is_wanted = |plies| plies < self.plies && sides.contains(&game.mover(plies));
        let all = assessments(analyzers, self.nodes, game, is_wanted);
        sides.map(|side| {
            let own: Vec<_> = all.iter().copied().filter(|it| game.mover(it.plies) == side).collect();
            indicators(analyzers, game, &own)
        })
    }
}

impl SerdeModel for RatingModel {
    const FORMAT: Envelope = Envelope { versions: 1..=2, ..Envelope::toml("rating model", 2) };

    fn check(&self) -> Result<()> {
        ensure_finite(self.latent.clone().numbers_mut().map(|number| &*number))?;
        let is_usable = [INDICATORS, FIRST_INDICATORS].into_iter().any(|size| self.latent.is_usable(size));
        ensure!(is_usable, "it must describe {INDICATORS} indicators, with a spread in each");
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

    #[test]
    fn a_file_of_version_one_goes_by_sixty_plies_and_the_first_indicators() {
        let identity: Vec<f64> = (0..81).map(|nth| f64::from(nth % 10 == 0)).collect();
        let (zeros, slopes) = ([0.0; 9], [0.01; 9]);
        let file = format!(
            "version = 1\nscale = 'ours'\nnodes = 9\n[latent]\nmean = 1000.0\ndeviation = 100.0\n\
             intercepts = {zeros:?}\nslopes = {slopes:?}\nbetween = {identity:?}\nwithin = {identity:?}\n"
        );
        let model = RatingModel::from_bytes(file.as_bytes()).unwrap().model;
        let values = [[21.0; 9].as_slice(), &[-99.0; 3]].concat();
        // The indicators say 2100, with 4.5 times the precision of the prior.
        assert_eq!((model.plies, model.estimate(&[Means { values, cases: 1.0 }]).rating), (60, 1900));
    }
}
