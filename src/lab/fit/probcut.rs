//! Fitting `ProbCut`'s margins to shallow and deep searches of positions from games.

use std::fmt;

use anyhow::{Context, Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rayon::prelude::*;
use serde::Serialize;

use crate::difficulty::AnalyzerPool;
use crate::eval::{Progress, Score, Stability};
use crate::lab::sampling::{Split, generator, sample_positions};
use crate::platform::ProgressSink;
use crate::policy::{MoveModel, PositionFeatures};
use crate::record::ScoreSheet;
use crate::search::{
    Depth, DepthRegression, Limits, Methods, ProbCut, ProbCutModel, Reduction, Regressors, Request,
    SigmaModel,
};
use crate::shogi::{Board, Position};
use crate::stats::{correlation, least_squares, mean_with_margin, root_mean_square, support_vector, tidy};

pub const USUAL_POSITIONS: usize = 4000;
pub const USUAL_DEPTH: Depth = 10;
/// One game in so many is held out.
pub const HOLD_OUT_EVERY: usize = 3;
const FEWEST_SAMPLES: usize = 50;
/// The search seldom asks about a position that is more lopsided than this.
const LARGEST_SCORE: i32 = 2000;

/// A position's score at each depth from 1.
struct ScoresByDepth {
    board: Board,
    stability: Stability,
    /// The share of its game that had been played.
    played: f64,
    scores: Vec<Score>,
}

impl ScoresByDepth {
    /// The shallow and the deep score.
    fn pair(&self, depth: Depth) -> Option<[f64; 2]> {
        let [shallow, deep] =
            [depth - ProbCutModel::GAP, depth].map(|depth| self.scores.get(depth as usize - 1));
        let shallow = shallow.filter(|score| score.points().abs() <= LARGEST_SCORE)?;
        Some([shallow, deep?].map(|score| score.capped().points().into()))
    }

    fn regressors(&self, sigma_model: SigmaModel) -> Regressors {
        sigma_model.regressors(&self.board, || self.stability)
    }

    fn error(&self, depth: Depth, regression: &DepthRegression) -> Option<f64> {
        self.pair(depth).map(|[shallow, deep]| deep - regression.slope * shallow - regression.offset)
    }
}

/// Plays up to three plausible moves. A search meets many more lopsided positions than a game does.
fn perturb(position: &mut Position, rng: &mut impl Rng) {
    for _ in 0..rng.random_range(0..=3) {
        let ranked = MoveModel::embedded().softmax.ranked(&PositionFeatures::of(position));
        if let Ok((candidate, _)) = ranked.choose_weighted(rng, |(_, probability)| probability.sqrt()) {
            position.make(candidate.mv);
        }
    }
}

fn sample(
    games: &[&ScoreSheet],
    wanted: usize,
    depth: Depth,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Vec<ScoresByDepth> {
    let (analyzers, methods) = (AnalyzerPool::embedded(), Methods::embedded((ProbCut::Off, Reduction::Lmr)));
    let chosen = sample_positions(games, wanted, seed);
    progress.begin(chosen.len(), "positions");
    let measure = |(nth, (game, plies)): (usize, (&ScoreSheet, usize))| {
        let (mut position, mut scores) = (game.position(plies), Vec::new());
        perturb(&mut position, &mut generator(seed, 1 + nth as u64));
        progress.advance();
        let board = Some(position.board().clone()).filter(|board| !board.in_check())?;
        analyzers.with(|analyzer| {
            // A position that one ply already shows to be decided is not worth the deep search.
            let request =
                |depth| Request { methods: &methods, ..Request::new(&position, Limits::depth(depth)) };
            analyzer
                .search(&request(1), &mut |_| {})
                .lines
                .first()
                .filter(|line| line.score == line.score.capped())?;
            let report = analyzer.search(&request(depth), &mut |report| scores.push(report.lines[0].score));
            let (stability, played) = (report.stability, plies as f64 / game.moves.len() as f64);
            Some(ScoresByDepth { board, stability, played, scores })
        })
    };
    chosen.into_par_iter().enumerate().filter_map(measure).collect()
}

fn fit_depth(samples: &[ScoresByDepth], depth: Depth) -> Result<DepthRegression> {
    const SINGULAR: &str = "the positions are too alike to fit to";
    let pairs = samples.iter().filter_map(|sample| sample.pair(depth));
    let pairs: Vec<_> = pairs.map(|[shallow, deep]| ([shallow, 1.0], deep)).collect();
    let count = pairs.len();
    ensure!(
        count >= FEWEST_SAMPLES,
        "{count} usable positions are too few to fit to; it takes {FEWEST_SAMPLES}"
    );
    let line = least_squares(&pairs, 0.0).context(SINGULAR)?;
    let mut regression =
        DepthRegression { slope: tidy(line[0]), offset: tidy(line[1]), spreads: Default::default() };
    for sigma_model in SigmaModel::ALL {
        let gap = |sample: &ScoresByDepth| {
            let error = sample.error(depth, &regression)?;
            Some((sample.regressors(sigma_model), error.abs() / Score::TEMPERATURE))
        };
        let gaps: Vec<(Regressors, f64)> = samples.iter().filter_map(gap).collect();
        // The ridge leaves a class with few positions on the line that all share.
        let weights = match sigma_model {
            SigmaModel::Svr => support_vector(&gaps, 0.02, 0.1),
            _ => least_squares(&gaps, 1.0),
        };
        regression.spreads[sigma_model as usize] =
            weights.context(SINGULAR)?.iter().map(|weight| weight * Score::TEMPERATURE).collect();
        // Those weights give a typical gap. Scaled, they give a standard deviation, so that the models compare.
        let ratios = gaps.iter().map(|(regressors, gap)| {
            gap * Score::TEMPERATURE / regression.deviation(sigma_model, regressors)
        });
        let scale = root_mean_square(ratios).context(SINGULAR)?;
        regression.spreads[sigma_model as usize]
            .iter_mut()
            .for_each(|weight| *weight = tidy(*weight * scale));
    }
    Ok(regression)
}

#[derive(Serialize)]
pub struct ProbCutFigures {
    pub fitted_positions: usize,
    pub held_out_positions: usize,
    /// The correlation between the progress measure and the share of the game played.
    pub progress_correlation: Option<f64>,
    pub depths: Vec<DepthFit>,
    /// The depth at which the gains and the deciles are measured.
    pub judged_depth: Depth,
    /// For each model, the gain over `Fixed` in held-out log-likelihood for each position, with its 95% margin.
    pub gains: Vec<(&'static str, f64, f64)>,
    pub stability_deciles: Vec<Decile>,
}

#[derive(Serialize)]
pub struct DepthFit {
    pub depth: Depth,
    pub slope: f64,
    pub offset: f64,
    pub sigma: f64,
    /// Sigma at progress 0, and its rise for each further step of progress.
    pub progress_line: [f64; 2],
}

#[derive(Serialize)]
pub struct Decile {
    pub predicted: f64,
    pub observed: f64,
    /// The 95% margin of the observed figure.
    pub margin: f64,
}

fn held_out_figures(
    model: &ProbCutModel,
    fitted_positions: usize,
    mut samples: Vec<ScoresByDepth>,
    depth: Depth,
) -> Option<ProbCutFigures> {
    let regression = model.at(depth)?;
    let (progress, played): (Vec<f64>, Vec<f64>) =
        samples.iter().map(|sample| (f64::from(Progress::of(&sample.board).get()), sample.played)).unzip();
    samples.sort_by(|a, b| a.stability.deviation().total_cmp(&b.stability.deviation()));
    let errors: Vec<(&ScoresByDepth, f64)> =
        samples.iter().filter_map(|sample| Some((sample, sample.error(depth, regression)?))).collect();
    let sigma = |sample: &ScoresByDepth, sigma_model| {
        regression.deviation(sigma_model, &sample.regressors(sigma_model))
    };
    let likelihood = |&(sample, error): &(&ScoresByDepth, f64), sigma_model| {
        -libm::log(sigma(sample, sigma_model)) - (error / sigma(sample, sigma_model)).powi(2) / 2.0
    };
    let gain = |sigma_model| {
        let over_fixed = |case| likelihood(case, sigma_model) - likelihood(case, SigmaModel::Fixed);
        let (gain, margin) = mean_with_margin(&errors.iter().map(over_fixed).collect::<Vec<_>>())?;
        Some((ProbCut::NAMES[ProbCut::Fitted(sigma_model).index()], gain, margin))
    };
    let decile = |nth: usize| {
        let cases = &errors[nth * errors.len() / 10..(nth + 1) * errors.len() / 10];
        let (variance, margin) =
            mean_with_margin(&cases.iter().map(|case| case.1 * case.1).collect::<Vec<_>>())?;
        let predicted = root_mean_square(cases.iter().map(|case| sigma(case.0, SigmaModel::Stability)))?;
        let observed = variance.sqrt();
        Some(Decile { predicted, observed, margin: margin / (2.0 * observed.max(1.0)) })
    };
    let describe = |(DepthRegression { slope, offset, spreads }, depth): (&DepthRegression, Depth)| {
        let [fixed, progress, ..] = spreads;
        let progress_line = [progress[0], progress[1] / 127.0];
        DepthFit { depth, slope: *slope, offset: *offset, sigma: fixed[0], progress_line }
    };
    Some(ProbCutFigures {
        fitted_positions,
        held_out_positions: errors.len(),
        progress_correlation: correlation(&progress, &played),
        depths: model.depths.iter().zip(ProbCutModel::FIRST_DEPTH..).map(describe).collect(),
        judged_depth: depth,
        gains: SigmaModel::ALL[1..].iter().copied().map(gain).collect::<Option<_>>()?,
        stability_deciles: (0..10).filter_map(decile).collect(),
    })
}

/// Fits each depth up to `depth` on `positions` positions, and tests on half as many from other games.
pub fn fit(
    games: &[ScoreSheet],
    positions: usize,
    depth: Depth,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<(ProbCutModel, ProbCutFigures)> {
    let Split { fitted, held_out } = Split::games(games, HOLD_OUT_EVERY, 6)?;
    let samples = sample(&fitted, positions, depth, seed, progress);
    let depths = (ProbCutModel::FIRST_DEPTH..=depth).map(|depth| fit_depth(&samples, depth));
    let model = ProbCutModel { depths: depths.collect::<Result<_>>()? };
    // The paper's figures are for depth 8.
    let tested_depth = depth.min(8);
    let figures = held_out_figures(
        &model,
        samples.len(),
        sample(&held_out, positions / 2, tested_depth, seed, progress),
        tested_depth,
    );
    Ok((model, figures.context("the held-out games have too few usable positions")?))
}

impl fmt::Display for ProbCutFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { fitted_positions, held_out_positions, judged_depth, .. } = self;
        let gap = ProbCutModel::GAP;
        writeln!(f, "Against a search {gap} plies shallower, on {fitted_positions} positions:")?;
        writeln!(f, "depth  slope  offset  sigma  sigma by progress t")?;
        for DepthFit { depth, slope, offset, sigma, progress_line: [start, rise] } in &self.depths {
            writeln!(f, "{depth:5}  {slope:5.3}  {offset:6.0}  {sigma:5.0}  {rise:.1}t + {start:.0}")?;
        }
        writeln!(f, "\nAt depth {judged_depth}, on {held_out_positions} positions of held-out games:")?;
        if let Some(correlation) = self.progress_correlation {
            writeln!(f, "progress correlates {correlation:.2} with the share of the game played")?;
        }
        for (name, gain, margin) in &self.gains {
            writeln!(f, "{name:9}  log-likelihood {gain:+.3} ± {margin:.3} over Fixed")?;
        }
        writeln!(f, "\nstability decile  predicted sigma  observed")?;
        for (Decile { predicted, observed, margin }, nth) in self.stability_deciles.iter().zip(1..) {
            writeln!(f, "{nth:16}  {predicted:15.0}  {observed:.0} ± {margin:.0}")?;
        }
        Ok(())
    }
}
