//! Fitting `ProbCut`'s margins to shallow and deep searches of positions from games.

use std::fmt;

use anyhow::{Context, Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rayon::prelude::*;
use serde::Serialize;

use crate::difficulty::Gauges;
use crate::eval::{Progress, Score, Stability};
use crate::lab::Watcher;
use crate::lab::sampling::{Split, generator, moments};
use crate::policy::{MoveModel, Scene};
use crate::record::ScoreSheet;
use crate::search::{
    Depth, Effort, Forecast, Limits, Margins, Methods, ProbCut, Reduction, Request, Signs, Spread,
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
struct Sample {
    board: Board,
    stability: Stability,
    /// The share of its game that had been played.
    played: f64,
    scores: Vec<Score>,
}

impl Sample {
    /// The shallow and the deep score.
    fn pair(&self, depth: Depth) -> Option<[f64; 2]> {
        let [shallow, deep] = [depth - Margins::GAP, depth].map(|depth| self.scores.get(depth as usize - 1));
        let shallow = shallow.filter(|score| score.points().abs() <= LARGEST_SCORE)?;
        Some([shallow, deep?].map(|score| score.capped().points().into()))
    }

    fn signs(&self, spread: Spread) -> Signs {
        spread.signs(&self.board, || self.stability)
    }

    fn error(&self, depth: Depth, forecast: &Forecast) -> Option<f64> {
        self.pair(depth).map(|[shallow, deep]| deep - forecast.slope * shallow - forecast.offset)
    }
}

/// Plays up to three plausible moves. A search meets many more lopsided positions than a game does.
fn stray(position: &mut Position, rng: &mut impl Rng) {
    for _ in 0..rng.random_range(0..=3) {
        let ranked = MoveModel::embedded().softmax.ranked(&Scene::of(position));
        if let Ok((act, _)) = ranked.choose_weighted(rng, |(_, probability)| probability.sqrt()) {
            position.make(act.mv);
        }
    }
}

fn sample(
    games: &[&ScoreSheet],
    wanted: usize,
    depth: Depth,
    seed: u64,
    watcher: &dyn Watcher,
) -> Vec<Sample> {
    let (gauges, methods) =
        (Gauges::new(Effort::Nodes(1 << 16)), Methods::embedded((ProbCut::Off, Reduction::Lmr)));
    let moments = moments(games, wanted, seed);
    watcher.begin(moments.len(), "positions");
    let measure = |(nth, (game, plies)): (usize, (&ScoreSheet, usize))| {
        let (mut position, mut scores) = (game.position(plies), Vec::new());
        stray(&mut position, &mut generator(seed, 1 + nth as u64));
        watcher.advance();
        let board = Some(position.board().clone()).filter(|board| !board.in_check())?;
        gauges.with(|gauge| {
            // One that is decided at a glance is not worth the deep search.
            let request =
                |depth| Request { methods: &methods, ..Request::new(&position, Limits::depth(depth)) };
            gauge.search(&request(1)).lines.first().filter(|line| line.score == line.score.capped())?;
            gauge.search_telling(&request(depth), &mut |report| scores.push(report.lines[0].score));
            Some(Sample {
                stability: gauge.judge(&board).1,
                board,
                played: plies as f64 / game.moves.len() as f64,
                scores,
            })
        })
    };
    moments.into_par_iter().enumerate().filter_map(measure).collect()
}

fn fit_depth(samples: &[Sample], depth: Depth) -> Result<Forecast> {
    const SINGULAR: &str = "the positions are too alike to fit to";
    let pairs: Vec<_> = samples
        .iter()
        .filter_map(|sample| sample.pair(depth))
        .map(|[shallow, deep]| ([shallow, 1.0], deep))
        .collect();
    ensure!(
        pairs.len() >= FEWEST_SAMPLES,
        "{} usable positions are too few to fit to; it takes {FEWEST_SAMPLES}",
        pairs.len()
    );
    let line = least_squares(&pairs, 0.0).context(SINGULAR)?;
    let mut forecast = Forecast { slope: tidy(line[0]), offset: tidy(line[1]), spreads: Default::default() };
    for spread in Spread::ALL {
        let gap = |sample: &Sample| {
            Some((sample.signs(spread), sample.error(depth, &forecast)?.abs() / Score::TEMPERATURE))
        };
        let gaps: Vec<(Signs, f64)> = samples.iter().filter_map(gap).collect();
        // The ridge leaves a class with few positions on the line that all share.
        let weights =
            if spread == Spread::Svr { support_vector(&gaps, 0.02, 0.1) } else { least_squares(&gaps, 1.0) };
        forecast.spreads[spread as usize] =
            weights.context(SINGULAR)?.iter().map(|weight| weight * Score::TEMPERATURE).collect();
        // Those weights give a typical gap. Scaled, they give a standard deviation, so that the models compare.
        let ratios =
            gaps.iter().map(|(signs, gap)| gap * Score::TEMPERATURE / forecast.deviation(spread, signs));
        let scale = root_mean_square(ratios).context(SINGULAR)?;
        forecast.spreads[spread as usize].iter_mut().for_each(|weight| *weight = tidy(*weight * scale));
    }
    Ok(forecast)
}

#[derive(Serialize)]
pub struct Findings {
    pub fitted_positions: usize,
    pub held_out_positions: usize,
    /// Between the progress measure and the share of the game played.
    pub progress_correlation: Option<f64>,
    pub depths: Vec<DepthFit>,
    /// The depth that the rest is about.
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
    /// At progress 0, and for each further step of it.
    pub progress_line: [f64; 2],
}

#[derive(Serialize)]
pub struct Decile {
    pub predicted: f64,
    pub observed: f64,
    /// Of the observed figure, at 95%.
    pub margin: f64,
}

fn judge(
    margins: &Margins,
    fitted_positions: usize,
    mut samples: Vec<Sample>,
    depth: Depth,
) -> Option<Findings> {
    let forecast = margins.at(depth)?;
    let (progress, played): (Vec<f64>, Vec<f64>) =
        samples.iter().map(|sample| (f64::from(Progress::of(&sample.board).get()), sample.played)).unzip();
    samples.sort_by(|a, b| a.stability.deviation().total_cmp(&b.stability.deviation()));
    let errors: Vec<(&Sample, f64)> =
        samples.iter().filter_map(|sample| Some((sample, sample.error(depth, forecast)?))).collect();
    let sigma = |sample: &Sample, spread| forecast.deviation(spread, &sample.signs(spread));
    let likelihood = |&(sample, error): &(&Sample, f64), spread| {
        -libm::log(sigma(sample, spread)) - (error / sigma(sample, spread)).powi(2) / 2.0
    };
    let gain = |spread| {
        let gains: Vec<f64> =
            errors.iter().map(|case| likelihood(case, spread) - likelihood(case, Spread::Fixed)).collect();
        mean_with_margin(&gains)
            .map(|(gain, margin)| (ProbCut::NAMES[ProbCut::Fitted(spread).index()], gain, margin))
    };
    let decile = |nth: usize| {
        let cases = &errors[nth * errors.len() / 10..(nth + 1) * errors.len() / 10];
        let (variance, margin) =
            mean_with_margin(&cases.iter().map(|case| case.1 * case.1).collect::<Vec<_>>())?;
        let predicted = root_mean_square(cases.iter().map(|case| sigma(case.0, Spread::Stability)))?;
        Some(Decile {
            predicted,
            observed: variance.sqrt(),
            margin: margin / (2.0 * variance.sqrt().max(1.0)),
        })
    };
    let describe = |(Forecast { slope, offset, spreads }, depth): (&Forecast, Depth)| {
        let [fixed, progress, ..] = spreads;
        DepthFit {
            depth,
            slope: *slope,
            offset: *offset,
            sigma: fixed[0],
            progress_line: [progress[0], progress[1] / 127.0],
        }
    };
    Some(Findings {
        fitted_positions,
        held_out_positions: errors.len(),
        progress_correlation: correlation(&progress, &played),
        depths: margins.depths.iter().zip(Margins::FIRST_DEPTH..).map(describe).collect(),
        judged_depth: depth,
        gains: Spread::ALL[1..].iter().copied().map(gain).collect::<Option<_>>()?,
        stability_deciles: (0..10).filter_map(decile).collect(),
    })
}

/// Fits each depth up to `depth` on `positions` positions, and judges on half as many from other games.
pub fn fit(
    games: &[ScoreSheet],
    positions: usize,
    depth: Depth,
    seed: u64,
    watcher: &dyn Watcher,
) -> Result<(Margins, Findings)> {
    let Split { fitted, held_out } = Split::games(games, HOLD_OUT_EVERY, 6)?;
    let samples = sample(&fitted, positions, depth, seed, watcher);
    let depths = (Margins::FIRST_DEPTH..=depth).map(|depth| fit_depth(&samples, depth));
    let margins = Margins { depths: depths.collect::<Result<_>>()? };
    // The paper's figures are for depth 8.
    let judged = depth.min(8);
    let findings =
        judge(&margins, samples.len(), sample(&held_out, positions / 2, judged, seed, watcher), judged);
    Ok((margins, findings.context("the held-out games have too few usable positions")?))
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "Against a search {} plies shallower, on {} positions:",
            Margins::GAP,
            self.fitted_positions
        )?;
        writeln!(f, "depth  slope  offset  sigma  sigma by progress t")?;
        for DepthFit { depth, slope, offset, sigma, progress_line: [start, rise] } in &self.depths {
            writeln!(f, "{depth:5}  {slope:5.3}  {offset:6.0}  {sigma:5.0}  {rise:.1}t + {start:.0}")?;
        }
        writeln!(
            f,
            "\nAt depth {}, on {} positions of held-out games:",
            self.judged_depth, self.held_out_positions
        )?;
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
