//! `Style=Human`: playing as a person of some rating does. A move model fitted to such people proposes the moves, and a
//! shallow search checks them.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::losing;
use crate::difficulty::Analyzer;
use crate::eval::Score;
use crate::policy::{HumanModel, PositionFeatures, Rating, probabilities};
use crate::search::{Control, Depth, Limits, Line, Report, Request, Reserve};
use crate::shogi::Move;

/// The most moves that are considered, and the probability below which a move is not.
const MOST_CANDIDATES: usize = 12;
const LEAST_PROBABILITY: f64 = 0.004;
/// With fewer nodes, no trap is found.
const FOLLOW_UP_NODES: u64 = 6000;

/// The tables below have an entry for each step of this many rating points.
const STEP: f64 = 400.0;
/// A search that is fairly deep but counts for little errs as people do. A shallow one has blind spots of its own.
const DEPTHS: [f64; 8] = [1.0, 3.0, 4.4, 5.4, 6.4, 7.0, 8.0, 8.0];
/// The weights of the human model and of the search's score. They are spread a little wider than those that best
/// explain people's moves, so that each step is clearly stronger than the last.
const POLICY_WEIGHTS: [f64; 8] = [0.5, 0.66, 0.78, 0.87, 0.96, 1.04, 1.12, 1.2];
const SCORE_WEIGHTS: [f64; 8] = [0.1, 1.1, 2.1, 2.9, 3.8, 5.2, 7.6, 10.5];

/// How many times as far as a deficit a lead keeps its worth. It is set so that the levels win handicap games about as
/// often as people do.
const LEAD_REACHES: [f64; 8] = [1.0, 4.0, 8.0, 2.6, 1.4, 0.7, 0.8, 1.0];

/// How someone of a rating thinks.
#[derive(Clone, Copy, Debug)]
pub struct HumanLevel {
    rating: Rating,
    depth: Depth,
    nodes: u64,
    /// The longest mate that is seen, for either side, in plies.
    mate_horizon: i32,
    /// The weights, in a move's logit, of its log probability under the move model and of its score.
    policy_weight: f64,
    score_weight: f64,
    lead_reach: f64,
}

impl HumanLevel {
    pub const HIGHEST: u16 = 2600;

    pub fn of(rating: Rating) -> Self {
        let t = (rating.0 / f64::from(Self::HIGHEST)).clamp(0.0, 1.0);
        let between = |lowest: f64, highest: f64| lowest * libm::pow(highest / lowest, t);
        let steps = t * f64::from(Self::HIGHEST) / STEP;
        let look_up = |weights: [f64; 8]| {
            weights[steps as usize] * (1.0 - steps.fract()) + weights[steps as usize + 1] * steps.fract()
        };
        Self {
            rating,
            depth: look_up(DEPTHS).round() as Depth,
            nodes: between(4000.0, 100_000.0) as u64,
            mate_horizon: between(1.0, 11.0) as i32,
            policy_weight: look_up(POLICY_WEIGHTS),
            score_weight: look_up(SCORE_WEIGHTS),
            lead_reach: look_up(LEAD_REACHES),
        }
    }

    /// How many plies it looks ahead.
    pub fn depth(self) -> Depth {
        self.depth
    }

    /// The most nodes for looking into traps, after it has chosen a move.
    pub(super) fn follow_up_nodes(self) -> u64 {
        FOLLOW_UP_NODES.max(self.nodes / 2)
    }

    /// The moves that are considered, each with its line and the probability of playing it, and the search's report.
    pub fn weigh(
        self,
        analyzer: &mut Analyzer,
        request: &Request,
        control: &Control,
    ) -> (Vec<(Line, f64)>, Report) {
        let (position, features) = (request.position, PositionFeatures::of(request.position));
        let Analyzer { shallow: searcher, evaluator, .. } = analyzer;
        let mut ranked = HumanModel::embedded().ranked(&features, evaluator, self.rating);
        ranked.retain(|(candidate, _)| request.allows(candidate.mv));

        let whole = request.limits.within(Some(self.depth), Some(self.nodes));
        let reserve = |_| Reserve { time: 0.75, nodes: 0.0 };
        let limits = Limits { nodes: whole.nodes.map(|nodes| nodes / 4), ..whole };
        let first =
            searcher.search(&Request { limits, reserve: &reserve, ..request.clone() }, control, &mut |_| {});
        let (found, is_lost) = (first.lines[0].moves[0], first.lines[0].score <= losing::LOST);
        let is_kept = |nth: usize, candidate, probability: f64| {
            let is_plausible = nth == 0 || (nth < MOST_CANDIDATES && probability >= LEAST_PROBABILITY);
            if is_lost {
                losing::is_natural(position, candidate) && nth < losing::NATURAL_MOVES
            } else {
                is_plausible || candidate.mv == found
            }
        };
        let kept = ranked
            .iter()
            .enumerate()
            .filter(|&(nth, (candidate, probability))| is_kept(nth, candidate, *probability));
        let mut candidates: Vec<Move> = kept.map(|(_, (candidate, _))| candidate.mv).collect();
        if candidates.is_empty() {
            candidates.push(found);
        }
        let limits = Limits { nodes: whole.nodes.map(|nodes| nodes.saturating_sub(first.nodes)), ..whole };
        let second = Request { limits, candidates: &candidates, lines: candidates.len(), ..request.clone() };
        let mut report = searcher.search_further(&second, control);
        report.nodes += first.nodes;

        // A mate that is too long to see looks like any other move.
        let is_seen = |score: Score| score.mate_plies().is_none_or(|plies| plies.abs() <= self.mate_horizon);
        let usual =
            report.lines.iter().map(|line| line.score).find(|score| !score.is_decisive()).unwrap_or_default();
        let logit = |line: &Line| {
            let entry = ranked.iter().find(|entry| entry.0.mv == line.moves[0]);
            let probability = entry.map_or(LEAST_PROBABILITY, |entry| entry.1);
            self.policy_weight * libm::log(probability)
                + self.score_weight * self.utility(if is_seen(line.score) { line.score } else { usual })
        };
        let distribution = probabilities(report.lines.iter().map(logit));
        (report.lines.iter().cloned().zip(distribution).collect(), report)
    }

    /// The report has the chosen move first, and then the others that were considered, the likeliest first.
    pub fn choose(
        self,
        analyzer: &mut Analyzer,
        request: &Request,
        control: &Control,
        rng: &mut impl Rng,
    ) -> Report {
        let (mut choices, report) = self.weigh(analyzer, request, control);
        let chosen = choices.choose_weighted(rng, |choice| choice.1).ok().map(|(line, _)| line.moves[0]);
        choices.sort_by(|a, b| b.1.total_cmp(&a.1));
        choices.sort_by_key(|(line, _)| Some(line.moves[0]) != chosen);
        Report { lines: choices.into_iter().map(|(line, _)| line).collect(), ..report }
    }

    /// What a score is worth to a person. Points count for less the more lopsided the game is, but never for nothing.
    fn utility(self, score: Score) -> f64 {
        let points = score.mate_plies().map_or(score.points().clamp(-8000, 8000), |plies| {
            plies.signum() * 30_000 - 500 * plies.clamp(-30, 30)
        });
        let reach = if points > 0 { self.lead_reach } else { 1.0 };
        reach * libm::asinh(f64::from(points) / Score::TEMPERATURE / reach)
    }
}
