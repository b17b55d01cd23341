//! How well resignation models tell resigned positions from earlier ones.

use std::fmt;

use serde::Serialize;

use crate::difficulty::ResignModel;
use crate::stats::{Interval, Probit, bootstrap, mean};

/// A model's probabilities for one game: for the position resigned, and for the earlier one.
pub type Prediction = [f64; 2];

/// Precision, recall and their harmonic mean F, in percent. The margin is that of F, at 95%.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct FScore {
    pub precision: f64,
    pub recall: f64,
    pub f: f64,
    pub margin: f64,
}

impl FScore {
    pub fn of(predictions: &[Prediction]) -> Self {
        let games: Vec<[bool; 2]> = predictions.iter().map(|game| game.map(|p| p >= 0.5)).collect();
        let count = |index: usize| games.iter().filter(|game| game[index]).count() as f64;
        let (hits, false_alarms, all) = (count(0), count(1), games.len() as f64);
        // F is a ratio of two sums over games, which gives its variance.
        let f = 2.0 * hits / (all + hits + false_alarms);
        let residual = |&[hit, false_alarm]: &[bool; 2]| {
            2.0 * f64::from(hit) - f * (1.0 + f64::from(hit) + f64::from(false_alarm))
        };
        let margin = 1.96 * games.iter().map(|game| residual(game).powi(2)).sum::<f64>().sqrt()
            / (all + hits + false_alarms);
        let (precision, recall) = (100.0 * (hits / (hits + false_alarms).max(1.0)), 100.0 * hits / all);
        Self { precision, recall, f: 100.0 * f, margin: 100.0 * margin }
    }
}

/// A regression on some of the inputs, and its gains over the one with neither counter.
#[derive(Clone, Debug, Serialize)]
pub struct Ablation {
    pub inputs: &'static str,
    #[serde(flatten)]
    pub scores: FScore,
    pub f_gain: Option<Interval>,
    pub log_loss_gain: Option<Interval>,
}

impl Ablation {
    pub fn of(inputs: &'static str, own: &[Prediction], base: &[Prediction]) -> Self {
        let games: Vec<Vec<[Prediction; 2]>> =
            own.iter().zip(base).map(|(&own, &base)| vec![[own, base]]).collect();
        let gain = |measure: fn(&[Prediction]) -> Option<f64>| {
            bootstrap(&games, |games| {
                let (own, base): (Vec<_>, Vec<_>) = games.map(|&[own, base]| (own, base)).unzip();
                Some(measure(&own)? - measure(&base)?)
            })
        };
        let f_gain = gain(|games| Some(FScore::of(games).f));
        Self { inputs, scores: FScore::of(own), f_gain, log_loss_gain: gain(mean_log_likelihood) }
    }
}

fn mean_log_likelihood(games: &[Prediction]) -> Option<f64> {
    let likelihoods = games.iter().flat_map(|&[resigned, earlier]| [resigned, 1.0 - earlier]);
    mean(&likelihoods.map(|likelihood| libm::log(likelihood.max(1e-4))).collect::<Vec<_>>())
}

#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    pub games: usize,
    /// The thesis's two curves.
    pub score_only: FScore,
    pub with_branching: FScore,
    /// The last is the model that is used.
    pub regressions: Vec<Ablation>,
}

#[derive(Serialize)]
pub struct ResignFigures {
    pub model: ResignModel,
    /// The resigned positions in which the search saw a mate.
    pub mated: usize,
    /// The thesis's curves leave out one game at a time, and the regressions a tenth of the games.
    pub leave_one_out: Comparison,
    /// On games that are not in the fit, if that was asked for.
    pub held_out: Option<Comparison>,
}

impl fmt::Display for FScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { precision, recall, f: value, margin } = self;
        write!(f, "{precision:9.1}  {recall:6.1}  {value:.1} ± {margin:.1}")
    }
}

impl fmt::Display for ResignFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ResignModel { with_branching: Probit { mu, sigma }, scaling, .. } = self.model;
        let (games, mated) = (self.leave_one_out.games, self.mated);
        writeln!(f, "{games} resignations, {mated} of them with a mate in sight")?;
        writeln!(
            f,
            "The thesis's curve has mu {mu:.1}, sigma {sigma:.1}, with b* at depth {:.1}",
            scaling.depth
        )?;
        for (title, found) in
            [("Cross-validated", Some(&self.leave_one_out)), ("Held out", self.held_out.as_ref())]
        {
            let Some(Comparison { games, score_only, with_branching, regressions }) = found else { continue };
            let title = format!("{title}, {games} games");
            writeln!(
                f,
                "\n{title:30}precision  recall  F           gain over neither, in F and in log loss"
            )?;
            writeln!(f, "{:30}{score_only}\n{:30}{with_branching}", "thesis, v alone", "thesis, v and b*")?;
            for Ablation { inputs, scores, f_gain, log_loss_gain } in regressions {
                let gains =
                    f_gain.zip(*log_loss_gain).map(|(in_f, in_loss)| format!("  {in_f:.1}, {in_loss:.4}"));
                writeln!(f, "{inputs:30}{scores}{}", gains.unwrap_or_default())?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn f_is_the_harmonic_mean_of_precision_and_recall() {
        let scores = FScore::of(&[[0.9, 0.1], [0.5, 0.7], [0.4, 0.0], [0.0, 0.0]]);
        assert_eq!(
            [scores.precision, scores.recall, scores.f].map(|value| value.round() as u32),
            [67, 50, 57]
        );
    }

    #[test]
    fn a_surer_model_gains_in_log_loss_though_not_in_f() {
        let found = Ablation::of("", &[[0.8, 0.2]; 20], &[[0.6, 0.4]; 20]);
        assert!(found.f_gain.unwrap().high.abs() < 1e-9);
        assert!((found.log_loss_gain.unwrap().low - (0.8_f64 / 0.6).ln()).abs() < 1e-9);
    }
}
