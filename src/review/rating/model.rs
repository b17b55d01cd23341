//! Shobute's own rating method. Each move gives indicators of skill, from the move models and from a search, and their
//! means are compared with those of people of known rating.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::assessment::assessments;
use super::belief::{Belief, PROFESSIONAL};
use super::estimate::Estimate;
use super::indicators::{CIRCUMSTANCES, FIRST_INDICATORS, INDICATORS, indicators};
use crate::difficulty::AnalyzerPool;
use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::record::ScoreSheet;
use crate::shogi::Color;
use crate::stats::{Latent, Means, sigmoid};

/// The positions that an estimate needs to be trusted, which is two or three games.
const ENOUGH: usize = 80;
/// The log-odds that a strong player whose games are reviewed is a professional.
const PROFESSIONAL_ODDS: f64 = -2.2;
/// Below about this rating those odds fade, by e for each so many points. Odd games are unlike club players' too.
const STRONG: (f64, f64) = (1700.0, 100.0);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RatingModel {
    /// The name of the scale that its ratings are on.
    pub scale: String,
    /// The nodes that each position is searched with.
    pub nodes: u64,
    /// Only this many plies of a game are used. The later a move, the more it depends on who is winning.
    #[serde(default = "plies_of_version_one")]
    pub plies: usize,
    /// For each indicator, what each circumstance adds to it. Before version 3 there is none of this and what follows.
    #[serde(default)]
    pub allowances: Vec<[f64; CIRCUMSTANCES]>,
    /// Professionals' mean indicators, after those allowances.
    pub professionals: Option<Vec<f64>>,
    pub latent: Latent,
    /// For the method of Baba and Ito, with the mean loss as its one indicator.
    pub loss: Option<Latent>,
}

fn plies_of_version_one() -> usize {
    60
}

impl RatingModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../../eval/rating.toml");

    /// The indicators that `means` would have had in ordinary circumstances.
    pub fn adjusted(allowances: &[[f64; CIRCUMSTANCES]], means: &Means) -> Means {
        let (indicators, circumstances) = means.values.split_at(means.values.len().min(INDICATORS));
        let mut values = indicators.to_vec();
        for (value, allowance) in values.iter_mut().zip(allowances) {
            *value -=
                allowance.iter().zip(circumstances).map(|(effect, amount)| effect * amount).sum::<f64>();
        }
        Means { values, cases: means.cases }
    }

    /// Estimates a rating from each game's [`indicators`].
    pub fn estimate(&self, games: &[Means]) -> Estimate {
        let mut all = Self::adjusted(&self.allowances, &Means::pooled(games));
        all.values.truncate(self.latent.slopes.len());
        let amateur = self.latent.estimate(&all);
        let centre = self.professionals.as_ref().filter(|_| all.cases > 0.0);
        let ratio = centre.and_then(|centre| self.latent.log_likelihood_ratio(&all, centre, PROFESSIONAL.1));
        let prior = PROFESSIONAL_ODDS + libm::log(sigmoid((amateur.0 - STRONG.0) / STRONG.1));
        let professional = ratio.map_or(0.0, |ratio| sigmoid(prior + ratio));
        Estimate::new(&Belief { amateur, professional }, &self.scale, all.cases as usize, ENOUGH)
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
            Means::pooled(&indicators(analyzers, game, &own))
        })
    }
}

impl SerdeModel for RatingModel {
    const FORMAT: Envelope = Envelope { versions: 1..=3, ..Envelope::toml("rating model", 3) };

    fn check(&self) -> Result<()> {
        ensure_finite(self.latent.clone().numbers_mut().map(|number| &*number))?;
        let is_usable = [INDICATORS, FIRST_INDICATORS].into_iter().any(|size| self.latent.is_usable(size));
        ensure!(is_usable, "it must describe {INDICATORS} indicators, with a spread in each");
        let (size, professionals) = (self.latent.slopes.len(), self.professionals.as_deref());
        ensure_finite(self.allowances.as_flattened().iter().chain(professionals.unwrap_or_default()))?;
        let are_whole =
            [0, size].contains(&self.allowances.len()) && professionals.is_none_or(|it| it.len() == size);
        ensure!(are_whole, "its allowances and its professionals need an entry for each indicator");
        ensure!(
            self.loss.as_ref().is_none_or(|loss| loss.is_usable(1)),
            "its loss must describe one indicator"
        );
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
    fn the_same_moves_count_for_less_from_a_winner_and_a_professionals_for_most() {
        let model = RatingModel::from_embedded(RatingModel::EMBEDDED);
        let estimate = |indicators: &[f64], outcome| {
            let values = [indicators, &[0.0; CIRCUMSTANCES - 1], &[outcome]].concat();
            model.estimate(&[Means { values, cases: 180.0 }])
        };
        let Latent { intercepts, slopes, .. } = &model.latent;
        let club: Vec<f64> =
            intercepts.iter().zip(slopes).map(|(at_zero, slope)| at_zero + 1600.0 * slope).collect();
        let [lost, level, won] = [-1.0, 0.0, 1.0].map(|outcome| estimate(&club, outcome).rating);
        assert!(lost > level && level > won && (1550..1650).contains(&level), "{lost} {level} {won}");
        assert!(estimate(model.professionals.as_ref().unwrap(), 0.0).rating > 2750);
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
        let values = [[21.0; 9].as_slice(), &[-99.0; 10]].concat();
        // The indicators say 2100, with 4.5 times the precision of the prior.
        assert_eq!((model.plies, model.estimate(&[Means { values, cases: 1.0 }]).rating), (60, 1900));
    }
}
