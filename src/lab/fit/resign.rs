//! Fitting the resignation model by the thesis's method: telling each resigned position from one 16 plies earlier in
//! the same game.

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use super::resign_figures::{Ablation, Comparison, FScore, Prediction, ResignFigures};
use crate::difficulty::{
    Analyzer, AnalyzerPool, Counters, DepthScaling, ResignEvidence, ResignInput, ResignModel,
    ResignRegression, ResignTerm, deficit,
};
use crate::eval::Score;
use crate::lab::rated_players::Cohort;
use crate::platform::ProgressSink;
use crate::record::{Ending, ScoreSheet};
use crate::search::{Limits, Window, WindowCount};
use crate::shogi::Position;
use crate::stats::{Logistic, Probit, least_squares, mean, tidy};

pub const USUAL_GAMES: u32 = 1200;
pub const USUAL_NODES: u64 = 500_000;
/// How long before a resignation the game is taken to have been worth playing.
const PLIES_BEFORE: usize = 16;
const FEWEST_GAMES: usize = 10;
const FOLDS: usize = 10;
const RIDGE: f64 = 0.5;
const SINGULAR: &str = "the fit has no maximum: the resigned positions are all, or none, \
                        worse than the earlier ones; give more games";

#[derive(Clone, Copy)]
struct ResignCase {
    resigned: bool,
    evidence: ResignEvidence,
    /// The thesis's window counts, at the full depth and at half of it. None for a mate.
    counts: Option<[WindowCount; 2]>,
}

impl ResignCase {
    fn measure(analyzer: &mut Analyzer, position: &Position, nodes: u64, resigned: bool) -> Self {
        let report = analyzer.analyze(position, Limits::nodes(nodes));
        let mut evidence = ResignEvidence::new(analyzer, position, &report);
        if evidence.score.is_decisive() {
            return Self { resigned, evidence, counts: None };
        }
        let limits = report.a_ply_deeper((report.nodes as f64 * ResignModel::COUNTING_SHARE) as u64);
        let counts = analyzer.counts(position, limits, Window::ABOVE);
        (evidence.count, evidence.momentum) =
            (ResignEvidence::count_among(&counts), analyzer.momentum(position, &report));
        let half = &counts[..counts.len().div_ceil(2)];
        Self { resigned, evidence, counts: Some([&counts[..], half].map(WindowCount::deepest)) }
    }
}

/// Two cases for each game: the position resigned, and the earlier one.
fn measure(games: &[&ScoreSheet], nodes: u64, progress: &dyn ProgressSink) -> Vec<ResignCase> {
    let analyzers = AnalyzerPool::embedded();
    progress.begin(games.len(), "games");
    let cases = |game: &&ScoreSheet| {
        [0, PLIES_BEFORE].map(|before| {
            let position = game.position(game.moves.len() - before);
            analyzers.with(|analyzer| ResignCase::measure(analyzer, &position, nodes, before == 0))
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

fn regression<'a>(
    cases: impl Iterator<Item = &'a ResignCase> + Clone,
    inputs: &[ResignInput],
) -> Option<ResignRegression> {
    let term = |&input: &ResignInput| {
        let values: Vec<f64> = cases.clone().filter_map(|case| case.evidence.input(input)).collect();
        ResignTerm { input, mean: tidy(mean(&values).unwrap_or(0.0)), slope: 0.0 }
    };
    let mut terms: Vec<ResignTerm> = inputs.iter().map(term).collect();
    let example =
        |case: &ResignCase| (terms.iter().map(|term| term.excess(&case.evidence)).collect(), case.resigned);
    let fitted = Logistic::fit_with_ridge(&cases.map(example).collect::<Vec<_>>(), RIDGE)?;
    terms.iter_mut().zip(fitted.slopes).for_each(|(term, slope)| term.slope = tidy(slope));
    Some(ResignRegression { intercept: tidy(fitted.intercept), terms })
}

/// Compares the regressions with and without the counters. Each is tested on `held_out`, or with none by leaving out a
/// part of the games at a time.
fn ablations(cases: &[ResignCase], held_out: Option<&[ResignCase]>) -> Option<Vec<Ablation>> {
    let predictions = |inputs: &[ResignInput]| -> Option<Vec<Prediction>> {
        let folds = if held_out.is_some() { 1 } else { FOLDS };
        let fit_without = |fold| {
            let is_kept = move |&(nth, _): &(usize, _)| held_out.is_some() || nth / 2 % FOLDS != fold;
            regression(cases.iter().enumerate().filter(is_kept).map(|(_, case)| case), inputs)
        };
        let fits: Vec<ResignRegression> = (0..folds).map(fit_without).collect::<Option<_>>()?;
        let games = held_out.unwrap_or(cases).as_chunks::<2>().0.iter().zip(fits.iter().cycle());
        Some(games.map(|(game, fit)| game.map(|case| fit.probability(&case.evidence))).collect())
    };
    let with = |counters| predictions(&ResignInput::with(counters));
    let neither = with(Counters::Neither)?;
    let row = |name, own: &[Prediction]| Ablation::of(name, own, &neither);
    Some(vec![
        row("regression, the score alone", &predictions(&ResignInput::SCORE)?),
        row("regression, neither counter", &neither),
        row("regression, leaves", &with(Counters::Leaves)?),
        row("regression, window", &with(Counters::Window)?),
        row("regression, both counters", &with(Counters::Both)?),
    ])
}

/// The cases' values for one of the thesis's two curves. A mate has a probability of 0 or 1 in both, and is in neither fit.
type Values = Vec<(Option<f64>, ResignCase)>;

fn values(cases: &[ResignCase], scaling: DepthScaling) -> [Values; 2] {
    let by = |value: &dyn Fn(Score, WindowCount) -> f64| {
        cases
            .iter()
            .map(|case| (case.counts.map(|[count, _]| value(case.evidence.score, count)), *case))
            .collect()
    };
    [by(&|score, _| deficit(score)), by(&|score, count| scaling.deficit_by_branching(score, count))]
}

fn fit_without(values: &Values, game: Option<usize>, guess: Option<Probit>) -> Option<Probit> {
    let kept = values.iter().enumerate().filter(|(index, _)| Some(index / 2) != game);
    Probit::fit(&kept.filter_map(|(_, (value, case))| Some(((*value)?, case.resigned))), guess)
}

/// Scores the thesis's curves. `curve` is given a curve's index and a game's, and returns the fit to test that game with.
fn compare(
    values: &[Values; 2],
    curve: impl Fn(usize, usize) -> Probit + Sync,
    regressions: Vec<Ablation>,
) -> Comparison {
    let [score_only, with_branching] = [0, 1].map(|which| {
        let prediction = |(game, cases): (usize, &[(Option<f64>, ResignCase)])| {
            let curve = curve(which, game);
            [cases[0], cases[1]].map(|(value, case)| {
                value.map_or(case.evidence.score.is_loss().into(), |value| curve.probability(value))
            })
        };
        FScore::of(&values[which].par_chunks(2).enumerate().map(prediction).collect::<Vec<_>>())
    });
    Comparison { games: values[0].len() / 2, score_only, with_branching, regressions }
}

/// Fits to at most `wanted` of the games that ended in a resignation, and tests on `held_out` of the others too. Those
/// that held-out players lost are the last to be fitted to, and the first to be tested on.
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
    let mut usable: Vec<&ScoreSheet> = games.iter().filter(is_usable).collect();
    let count = usable.len().min(wanted);
    ensure!(count >= FEWEST_GAMES, "{count} resignations are too few to fit to; it takes {FEWEST_GAMES}");
    usable.sort_by_cached_key(|game| {
        let loser = game.winner.and_then(|winner| game.names[!winner].as_deref());
        (loser.is_some_and(|name| Cohort::of(name) == Cohort::HeldOut), game.checksum())
    });
    let (chosen, others) = usable.split_at(count);
    let others = &others[others.len().saturating_sub(held_out)..];

    let cases = measure(chosen, nodes, progress);
    let scaling = scaling(&cases).context(SINGULAR)?;
    let fitted = values(&cases, scaling);
    let whole = |values| {
        let Probit { mu, sigma } = fit_without(values, None, None).context(SINGULAR)?;
        anyhow::Ok(Probit { mu: tidy(mu), sigma: tidy(sigma) })
    };
    let curves = [whole(&fitted[0])?, whole(&fitted[1])?];
    // Without one game the rest may separate perfectly. Any threshold between them would do, such as the whole fit's.
    let without = |which: usize, game| {
        fit_without(&fitted[which], Some(game), Some(curves[which])).unwrap_or(curves[which])
    };
    let leave_one_out = compare(&fitted, without, ablations(&cases, None).context(SINGULAR)?);
    let held_out =
        (others.len() >= FEWEST_GAMES).then(|| measure(others, nodes, progress)).and_then(|others| {
            Some(compare(
                &values(&others, scaling),
                |which, _| curves[which],
                ablations(&cases, Some(&others))?,
            ))
        });

    let [score_only, with_branching] = curves;
    let regression = Some(regression(cases.iter(), &ResignInput::with(Counters::Both)).context(SINGULAR)?);
    let model = ResignModel {
        player: player.map(str::to_owned),
        nodes,
        scaling,
        with_branching,
        score_only,
        regression,
    };
    let mated = cases.iter().filter(|case| case.resigned && case.evidence.score.is_loss()).count();
    Ok((model.clone(), ResignFigures { model, mated, leave_one_out, held_out }))
}
