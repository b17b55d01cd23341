//! The masterpiece (名局) model: how likely professionals are to vote a game among the year's best, given how hard it
//! was to judge.

use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::difficulty::{AnalyzerPool, ERROR, MoveLoss, Observation, Trends};
use crate::platform::{Envelope, ProgressSink, SerdeModel, ensure_finite};
use crate::record::ScoreSheet;
use crate::search::Report;
use crate::shogi::{Move, Position};
use crate::stats::{Logistic, mean, tidy};

/// A game is contested until its score leaves this range for good.
const CONTESTED: i32 = 1500;
/// A game that was contested for fewer plies than the first is too short to judge, and from the second it counts in full.
const LENGTHS: [f64; 2] = [40.0, 70.0];

/// What the model goes by. All but the first is of the contested part, so a game's last moves hardly matter.
#[derive(Clone, Copy, Debug, Default)]
pub struct GameMeasures {
    pub whole_correlation: Option<f64>,
    pub correlation: Option<f64>,
    pub plies: usize,
    /// In win rate. No move counts for more than an error, since the thesis found that voters forgive a blunder.
    pub mean_loss: f64,
}

impl GameMeasures {
    /// Of a whole game that has not been searched yet.
    pub fn searched(
        analyzers: &AnalyzerPool,
        nodes: u64,
        game: &ScoreSheet,
        progress: &dyn ProgressSink,
    ) -> Self {
        let search = |position: &mut Position, plies| {
            let position = position.seek(&game.moves, plies);
            let report = analyzers.analyze(position, nodes);
            progress.advance();
            (report.observation(position.board()), report)
        };
        let (observations, reports): (Vec<_>, Vec<_>) =
            (0..=game.moves.len()).into_par_iter().map_init(|| game.position(0), search).unzip();
        Self::of(&observations, &reports.iter().collect::<Vec<_>>(), &game.moves)
    }

    /// Of the whole game, of the game without its last ply, and so on for `cuts` in all. They come from the quick search
    /// of each position, and the moves between them.
    pub fn of_cuts(
        observations: &[Observation],
        reports: &[&Report],
        moves: &[Move],
        cuts: usize,
    ) -> Vec<Self> {
        let lasts = (0..cuts).map(|dropped| moves.len().saturating_sub(dropped));
        lasts.map(|last| Self::of(&observations[..=last], &reports[..=last], moves)).collect()
    }

    fn of(observations: &[Observation], reports: &[&Report], moves: &[Move]) -> Self {
        let plies = reports.iter().rposition(|it| it.best().score.points().abs() < CONTESTED).unwrap_or(0);
        let loss = |([before, after], &mv): (&[&Report; 2], &Move)| {
            MoveLoss::of(before.best(), mv, || after.best().score).win_rate().clamp(0.0, ERROR)
        };
        let losses: Vec<f64> = reports.array_windows().zip(moves).take(plies).map(loss).collect();
        Self {
            whole_correlation: Trends::of(observations).correlation(),
            correlation: Trends::of(&observations[..=plies]).correlation(),
            plies,
            mean_loss: mean(&losses).unwrap_or_default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Masterpiece {
    /// The effort for each position that the reference games were reviewed with.
    nodes: u64,
    /// Whether `reference` is of the games' contested parts, and `logistic` a function of a game's place among them,
    /// from 0 to 1. In a file of version 1, both go by the whole game's correlation.
    #[serde(default)]
    by_percentile: bool,
    /// The mean loss up to which a game counts in full, and the one from which it is too badly played to judge.
    #[serde(default = "usual_losses")]
    losses: [f64; 2],
    /// The correlations of the reference games, lowest first.
    reference: Vec<f64>,
    logistic: Logistic,
}

/// For a file of version 1, which has none: those of professionals' games.
fn usual_losses() -> [f64; 2] {
    [0.019, 0.028]
}

impl SerdeModel for Masterpiece {
    const FORMAT: Envelope = Envelope { versions: 1..=2, ..Envelope::toml("masterpiece model", 2) };

    fn check(&self) -> Result<()> {
        let Logistic { intercept, slopes } = &self.logistic;
        let is_whole = slopes.len() == 1 && !self.reference.is_empty();
        ensure!(is_whole, "it needs one slope and some reference games");
        ensure!(self.losses[0] < self.losses[1], "the first of its losses must be the smaller");
        ensure_finite([intercept].into_iter().chain(slopes).chain(&self.reference).chain(&self.losses))
    }
}

/// How far `value` is on the way from one number to another, held from 0 to 1.
fn way(value: f64, [from, to]: [f64; 2]) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

impl Masterpiece {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/masterpiece.toml");
    /// The nodes for each position that the embedded reference games were reviewed with.
    pub const EMBEDDED_NODES: u64 = 20_000;
    /// The probability is a mean over this many cuts of a game, so that one more ply moves it by little.
    pub const CUTS: usize = 16;

    /// Games with no correlation are left out. None if that leaves none.
    pub fn new(logistic: Logistic, nodes: u64, games: &[GameMeasures]) -> Option<Self> {
        let sorted = |value: fn(&GameMeasures) -> Option<f64>| {
            let mut values: Vec<f64> =
                games.iter().filter_map(value).map(|it| (it * 1e4).round() / 1e4).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let (reference, losses) =
            (sorted(|game| game.correlation), sorted(|game| game.correlation.and(Some(game.mean_loss))));
        // Four reference games in five count in full.
        let usual = losses.get(losses.len() * 4 / 5)?.max(1e-4);
        Some(Self { nodes, by_percentile: true, losses: [usual, tidy(1.5 * usual)], reference, logistic })
    }

    /// The same reference games, with another fit.
    pub fn with_logistic(self, logistic: Logistic) -> Self {
        Self { logistic, ..self }
    }

    pub fn reference_games(&self) -> usize {
        self.reference.len()
    }

    /// None if every one of a game's `cuts` is short or badly played.
    pub fn probability(&self, cuts: &[GameMeasures]) -> Option<f64> {
        let chances: Vec<f64> = cuts.iter().map(|cut| self.probability_of_cut(cut).unwrap_or(0.0)).collect();
        mean(&chances).filter(|&chance| chance > 0.0)
    }

    /// It fades out towards the limits of length and loss, so that it makes no jump.
    fn probability_of_cut(&self, game: &GameMeasures) -> Option<f64> {
        let input = if self.by_percentile { self.percentile(game)? / 100.0 } else { game.whole_correlation? };
        let weight = way(game.plies as f64, LENGTHS) * (1.0 - way(game.mean_loss, self.losses));
        Some(weight * self.logistic.probability(&[input]))
    }

    /// The percentage of the reference games that were easier to judge.
    pub fn percentile(&self, game: &GameMeasures) -> Option<f64> {
        let correlation = if self.by_percentile { game.correlation } else { game.whole_correlation }?;
        let easier = self.reference.iter().filter(|&&other| other > correlation).count();
        Some(100.0 * easier as f64 / self.reference.len() as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::ModelFile;

    fn game(correlation: f64) -> GameMeasures {
        GameMeasures {
            whole_correlation: Some(0.5),
            correlation: Some(correlation),
            plies: 100,
            mean_loss: 0.01,
        }
    }

    fn model() -> Masterpiece {
        Masterpiece::new(Logistic { intercept: -1.0, slopes: vec![2.0] }, 1, &[0.9, 0.5, 0.8, 0.7].map(game))
            .unwrap()
    }

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights_and_effort() {
        let Masterpiece { nodes, by_percentile, reference, .. } =
            Masterpiece::from_embedded(Masterpiece::EMBEDDED);
        assert!(!Masterpiece::from_bytes(Masterpiece::EMBEDDED).unwrap().is_stale);
        assert!(nodes == Masterpiece::EMBEDDED_NODES && by_percentile && reference.len() >= 190);
    }

    #[test]
    fn a_lower_correlation_ranks_higher() {
        let model = model();
        assert_eq!([0.4, 0.75, 0.95].map(|r| model.percentile(&game(r))), [100.0, 50.0, 0.0].map(Some));
        assert_eq!(Masterpiece::from_bytes(&model.to_bytes().unwrap()).unwrap().model, model);
    }

    #[test]
    fn the_probability_fades_out_for_short_games_and_bad_ones() {
        let percent = |plies, mean_loss| {
            model()
                .probability(&[GameMeasures { plies, mean_loss, ..game(0.75) }])
                .map(|it| (100.0 * it).round())
        };
        assert_eq!(
            [percent(100, 0.01), percent(55, 0.01), percent(100, 0.0125)],
            [50.0, 25.0, 25.0].map(Some)
        );
        assert_eq!([percent(40, 0.01), percent(100, 0.02)], [None; 2]);
    }

    #[test]
    fn four_last_plies_cannot_move_the_shipped_probability_by_fifteen_points() {
        let model = Masterpiece::from_embedded(Masterpiece::EMBEDDED);
        let mut cuts = vec![game(-1.0); Masterpiece::CUTS + 4];
        cuts[..4].fill(GameMeasures::default());
        let [whole, shorter] =
            [0, 4].map(|first| model.probability(&cuts[first..][..Masterpiece::CUTS]).unwrap());
        assert!(shorter > 0.5 && shorter - whole < 0.15, "{whole} {shorter}");
    }

    #[test]
    fn a_file_of_version_one_goes_by_the_whole_games_correlation() {
        let file =
            "version = 1\nnodes = 9\nreference = [0.4, 0.6]\n[logistic]\nintercept = 1.0\nslopes = [-2.0]\n";
        let old = Masterpiece::from_bytes(file.as_bytes()).unwrap().model;
        assert_eq!((old.percentile(&game(0.1)), old.probability(&[game(0.1)])), (Some(50.0), Some(0.5)));
    }
}
