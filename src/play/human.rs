//! Playing as a person of some rating does: by what looks right to such people, checked by a little reading.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::losing;
use crate::eval::Score;
use crate::policy::{HumanModel, PositionFeatures, Rating, probabilities};
use crate::search::{Control, Depth, Limits, Line, Report, Request, Reserve, Searcher};
use crate::shogi::Move;

/// The most moves that come to mind, and the chance below which one does not.
const MOST_CANDIDATES: usize = 8;
const LEAST_PROBABILITY: f64 = 0.01;

/// The points of rating for which reading goes a ply deeper.
const STEP: f64 = 400.0;
/// The weights of habit and of care at each step. They set how much stronger the next is, and the mean loss.
const POLICY_WEIGHTS: [f64; 8] = [0.85, 1.2, 1.25, 1.3, 1.35, 1.4, 1.4, 1.4];
const SCORE_WEIGHTS: [f64; 8] = [0.3, 1.55, 2.7, 4.2, 6.0, 8.4, 10.5, 13.0];

/// How someone of a rating thinks.
#[derive(Clone, Copy, Debug)]
pub struct HumanLevel {
    rating: Rating,
    depth: Depth,
    nodes: u64,
    /// The longest mate that is seen, for either side, in plies.
    mate_horizon: i32,
    /// The weights, in a move's logit, of how right it looks and of how it reads.
    policy_weight: f64,
    score_weight: f64,
}

impl HumanLevel {
    pub const HIGHEST: u16 = 2600;

    pub fn of(rating: Rating) -> Self {
        let t = (rating.0 / f64::from(Self::HIGHEST)).clamp(0.0, 1.0);
        let between = |lowest: f64, highest: f64| lowest * libm::pow(highest / lowest, t);
        let steps = t * f64::from(Self::HIGHEST) / STEP;
        let look_up = |table: [f64; 8]| {
            table[steps as usize] * (1.0 - steps.fract()) + table[steps as usize + 1] * steps.fract()
        };
        Self {
            rating,
            depth: 1 + steps.round() as Depth,
            nodes: between(4000.0, 100_000.0) as u64,
            mate_horizon: between(1.0, 11.0) as i32,
            policy_weight: look_up(POLICY_WEIGHTS),
            score_weight: look_up(SCORE_WEIGHTS),
        }
    }

    /// The moves that are considered, each with its line and the chance of playing it. The report is of the search.
    pub fn weigh(
        self,
        searcher: &mut Searcher,
        request: &Request,
        control: &Control,
    ) -> (Vec<(Line, f64)>, Report) {
        let (position, scene) = (request.position, PositionFeatures::of(request.position));
        let acts = scene.of_moves();
        let chances =
            probabilities(acts.iter().map(|act| HumanModel::embedded().logit(&scene, act).at(self.rating)));
        let mut ideas: Vec<_> = acts.iter().zip(chances).collect();
        ideas.sort_by(|a, b| b.1.total_cmp(&a.1));

        let whole = request.limits.within(Some(self.depth), Some(self.nodes));
        let reserve = |_| Reserve { time: 0.75, nodes: 0.0 };
        let limits = Limits { nodes: whole.nodes.map(|nodes| nodes / 4), ..whole };
        let first =
            searcher.search(&Request { limits, reserve: &reserve, ..request.clone() }, control, &mut |_| {});
        let (found, is_lost) = (first.lines[0].moves[0], first.lines[0].score <= losing::LOST);
        let is_kept = |nth: usize, act, chance: f64| {
            let comes_to_mind = nth == 0 || (nth < MOST_CANDIDATES && chance >= LEAST_PROBABILITY);
            if is_lost {
                losing::is_natural(position, act) && nth < MOST_CANDIDATES
            } else {
                comes_to_mind || act.mv == found
            }
        };
        let kept = ideas.iter().enumerate().filter(|&(nth, &(act, chance))| is_kept(nth, act, chance));
        let mut candidates: Vec<Move> = kept.map(|(_, (act, _))| act.mv).collect();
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
            let entry = ideas.iter().find(|entry| entry.0.mv == line.moves[0]);
            let chance = entry.map_or(LEAST_PROBABILITY, |entry| entry.1);
            self.policy_weight * libm::log(chance)
                + self.score_weight * utility(if is_seen(line.score) { line.score } else { usual })
        };
        let chances = probabilities(report.lines.iter().map(logit));
        (report.lines.iter().cloned().zip(chances).collect(), report)
    }

    pub fn choose(
        self,
        searcher: &mut Searcher,
        request: &Request,
        control: &Control,
        rng: &mut impl Rng,
    ) -> Report {
        let (options, mut report) = self.weigh(searcher, request, control);
        report.lines.truncate(1);
        if let Ok((line, _)) = options.choose_weighted(rng, |option| option.1) {
            report.lines[0] = line.clone();
        }
        report
    }
}

/// What a score is worth to a person. Points count for less the more lopsided the game is, but never for nothing.
fn utility(score: Score) -> f64 {
    let points = score.mate_plies().map_or(score.points().clamp(-8000, 8000), |plies| {
        plies.signum() * 30_000 - 500 * plies.clamp(-30, 30)
    });
    libm::asinh(f64::from(points) / Score::TEMPERATURE)
}
