//! Fitting the resignation model by the thesis's method: a probit that tells each resigned position from one 16 plies
//! earlier in the same game.

use std::fmt;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::Serialize;

use crate::difficulty::{Analyzer, AnalyzerPool, DepthScaling, ResignModel, deficit};
use crate::eval::Score;
use crate::lab::ProgressSink;
use crate::lab::sampling::evenly_spaced;
use crate::record::{Ending, ScoreSheet};
use crate::search::{Effort, Limits, Request, Reserve, Window, WindowCount};
use crate::shogi::Position;
use crate::stats::{Probit, least_squares, mean, tidy};

pub const USUAL_GAMES: u32 = 1000;
pub const USUAL_NODES: u64 = 500_000;
/// How long before a resignation the game is taken to have been worth playing.
const PLIES_BEFORE: usize = 16;
const FEWEST_GAMES: usize = 10;
const SINGULAR: &str = "the fit has no maximum: the resigned positions are all, or none, \
                        worse than the earlier ones; give more games";

#[derive(Clone, Copy)]
struct ResignCase {
    resigned: bool,
    /// The adjusted score.
    score: Score,
    /// The window counts at the full depth and at half of it. None for a mate.
    counts: Option<[WindowCount; 2]>,
}

impl ResignCase {
    fn measure(analyzer: &mut Analyzer, position: &Position, resigned: bool) -> Self {
        // Once a mate is seen there is nothing more to learn.
        let reserve = |score: Score| Reserve { time: 0.0, nodes: score.mate_plies().map_or(0.0, |_| 0.99) };
        let report =
            analyzer.search(&Request { reserve: &reserve, ..Request::new(position, analyzer.limits()) });
        let (score, depth) =
            report.lines.first().map_or((Score::mated_in(0), 0), |line| (line.score, line.depth));
        let score = analyzer.adjusted_score(position, score);
        let mut count = |depth| {
            let nodes = Some((report.nodes as f64 * ResignModel::COUNTING_SHARE) as u64);
            let count =
                analyzer.count_within(position, Limits { nodes, ..Limits::depth(depth) }, Window::ABOVE);
            count.unwrap_or(WindowCount::NONE)
        };
        let counts = (!score.is_decisive()).then(|| {
            let deep = count(depth + 1);
            [deep, count((deep.depth + 1) / 2)]
        });
        Self { resigned, score, counts }
    }
}

fn measure(games: &[&ScoreSheet], nodes: u64, progress: &dyn ProgressSink) -> Vec<ResignCase> {
    let analyzers = AnalyzerPool::new(Effort::Nodes(nodes));
    progress.begin(games.len(), "games");
    let cases = |game: &&ScoreSheet| {
        [0, PLIES_BEFORE].map(|before| {
            let position = game.position(game.moves.len() - before);
            analyzers.with(|analyzer| ResignCase::measure(analyzer, &position, before == 0))
        })
    };
    games.par_iter().map(cases).inspect(|_| progress.advance()).flatten_iter().collect()
}

fn scaling(cases: &[ResignCase]) -> Option<DepthScaling> {
    let counts = || cases.iter().filter_map(|case| case.counts);
    let fall = |[deep, shallow]: [WindowCount; 2]| {
        let ratio = libm::log(shallow.branching()) / libm::log(deep.branching());
        (shallow.nodes.min(deep.nodes) > 1)
            .then(|| ([libm::log(f64::from(deep.depth) / f64::from(shallow.depth))], libm::log(ratio)))
    };
    let decay = least_squares(&counts().filter_map(fall).collect::<Vec<_>>(), 1e-9)?[0];
    let depth = mean(&counts().map(|[deep, _]| deep.depth.into()).collect::<Vec<_>>())?;
    Some(DepthScaling { depth: tidy(depth), decay: tidy(decay) })
}

/// Precision, recall and their harmonic mean F, in percent. The margin is that of F, at 95%.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct FScore {
    pub precision: f64,
    pub recall: f64,
    pub f: f64,
    pub margin: f64,
}

impl FScore {
    /// `predictions` has two entries for each game: for the position resigned, and for the earlier one.
    fn of(predictions: &[bool]) -> Self {
        let games = predictions.as_chunks::<2>().0;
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

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Comparison {
    pub games: usize,
    pub score_only: FScore,
    pub with_branching: FScore,
}

#[derive(Serialize)]
pub struct ResignFigures {
    pub model: ResignModel,
    /// The resigned positions in which the search saw a mate.
    pub mated: usize,
    pub leave_one_out: Comparison,
    /// On games that are not in the fit, if that was asked for.
    pub held_out: Option<Comparison>,
}

/// The cases' values in one of the two models. A mate has a probability of 0 or 1 in both, and is in neither fit.
type Values = Vec<(Option<f64>, ResignCase)>;

fn values(cases: &[ResignCase], scaling: DepthScaling) -> [Values; 2] {
    let by = |value: &dyn Fn(Score, WindowCount) -> f64| {
        cases.iter().map(|case| (case.counts.map(|[count, _]| value(case.score, count)), *case)).collect()
    };
    [by(&|score, _| deficit(score)), by(&|score, count| scaling.deficit_by_branching(score, count))]
}

fn fit_without(values: &Values, game: Option<usize>, guess: Option<Probit>) -> Option<Probit> {
    let kept = values.iter().enumerate().filter(|(index, _)| Some(index / 2) != game);
    Probit::fit(&kept.filter_map(|(_, (value, case))| Some(((*value)?, case.resigned))), guess)
}

/// Scores both models. `curve` is given a model's index and a game's, and returns the fit to test that game with.
fn compare(values: &[Values; 2], curve: impl Fn(usize, usize) -> Probit + Sync) -> Comparison {
    let [score_only, with_branching] = [0, 1].map(|which| {
        let predictions = |(game, cases): (usize, &[(Option<f64>, ResignCase)])| {
            let curve = curve(which, game);
            [0, 1].map(|nth| {
                cases[nth].0.map_or(cases[nth].1.score.is_loss(), |value| curve.probability(value) >= 0.5)
            })
        };
        FScore::of(&values[which].par_chunks(2).enumerate().flat_map_iter(predictions).collect::<Vec<_>>())
    });
    Comparison { games: values[0].len() / 2, score_only, with_branching }
}

/// Fits to at most `wanted` of the games that ended in a resignation, and tests on `held_out` of the others too.
pub fn fit(
    games: &[ScoreSheet],
    player: Option<&str>,
    [wanted, held_out]: [usize; 2],
    nodes: u64,
    progress: &dyn ProgressSink,
) -> Result<(ResignModel, ResignFigures)> {
    let name = player.map(crate::record::plain_name);
    let is_usable = |game: &&ScoreSheet| {
        let is_loser = |winner: crate::shogi::Color| name.is_none() || game.names[!winner] == name;
        game.ending == Some(Ending::Resignation)
            && game.moves.len() >= PLIES_BEFORE
            && game.winner.is_some_and(is_loser)
    };
    let usable: Vec<&ScoreSheet> = games.iter().filter(is_usable).collect();
    let count = usable.len().min(wanted);
    ensure!(count >= FEWEST_GAMES, "{count} resignations are too few to fit to; it takes {FEWEST_GAMES}");
    let chosen = evenly_spaced((0..usable.len()).collect(), wanted);
    let others = evenly_spaced(
        (0..usable.len()).filter(|index| chosen.binary_search(index).is_err()).collect(),
        held_out,
    );
    let cases_of = |indices: &[usize]| {
        measure(&indices.iter().map(|&index| usable[index]).collect::<Vec<_>>(), nodes, progress)
    };

    let cases = cases_of(&chosen);
    let scaling = scaling(&cases).context(SINGULAR)?;
    let fitted = values(&cases, scaling);
    let whole = |values| {
        let Probit { mu, sigma } = fit_without(values, None, None).context(SINGULAR)?;
        anyhow::Ok(Probit { mu: tidy(mu), sigma: tidy(sigma) })
    };
    let curves = [whole(&fitted[0])?, whole(&fitted[1])?];
    // Without one game the rest may separate perfectly. Any threshold between them would do, such as the whole fit's.
    let leave_one_out = compare(&fitted, |which, game| {
        fit_without(&fitted[which], Some(game), Some(curves[which])).unwrap_or(curves[which])
    });
    let held_out = (others.len() >= FEWEST_GAMES)
        .then(|| compare(&values(&cases_of(&others), scaling), |which, _| curves[which]));

    let [score_only, with_branching] = curves;
    let model = ResignModel { player: player.map(str::to_owned), nodes, scaling, with_branching, score_only };
    let mated = cases.iter().filter(|case| case.resigned && case.score.is_loss()).count();
    Ok((model.clone(), ResignFigures { model, mated, leave_one_out, held_out }))
}

impl fmt::Display for ResignFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ResignModel { with_branching: Probit { mu, sigma }, scaling, .. } = self.model;
        let (games, mated) = (self.leave_one_out.games, self.mated);
        writeln!(f, "{games} resignations, {mated} of them with a mate in sight")?;
        writeln!(f, "mu {mu:.1}, sigma {sigma:.1}, with b* at depth {:.1}", scaling.depth)?;
        for (title, found) in [("Leave-one-out", Some(self.leave_one_out)), ("Held out", self.held_out)] {
            let Some(Comparison { games, score_only, with_branching }) = found else { continue };
            writeln!(f, "\n{:28}precision  recall  F", format!("{title}, {games} games"))?;
            let rows = [("v alone", score_only), ("v and b*", with_branching)];
            for (name, FScore { precision, recall, f: value, margin }) in rows {
                writeln!(f, "{name:28}{precision:9.1}  {recall:6.1}  {value:.1} ± {margin:.1}")?;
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
        let scores = FScore::of([[true, false], [true, true], [false, false], [false, false]].as_flattened());
        assert_eq!(
            [scores.precision, scores.recall, scores.f].map(|value| value.round() as u32),
            [67, 50, 57]
        );
    }
}
