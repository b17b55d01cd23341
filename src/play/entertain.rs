//! Entertaining play (接待): keeping the game level, by moves that do not look like gifts.

use rand::{Rng, RngExt};

use crate::policy::{MoveFeatures, PositionFeatures, Softmax};
use crate::search::{Control, Limits, Line, Report, Request, Reserve, Searcher};
use crate::shogi::Move;

/// A longer search would only find subtleties that the opponent will not.
const NODES: u64 = 90_000;
const DEPTH: i32 = 7;
/// The likeliest moves are tried first, and more only if none of them comes near enough.
const ROUNDS: [usize; 2] = [8, 32];
/// A score within this many points of the target counts as on it.
const TOLERANCE: f64 = 70.0;
/// The cost, in points, of a move being e times less likely, and of giving a piece away.
const UNLIKELY_COST: f64 = 20.0;
const SACRIFICE_COST: f64 = 1500.0;
/// Up to this many points are added to each cost at random, so that games differ.
const JITTER: f64 = 30.0;
/// From this move on the target score falls by `DRIFT` points a ply, so that the game comes to an end.
const DRIFT_FROM: u32 = 124;
const DRIFT: f64 = 60.0;

/// The report has the chosen move first, and then the others that were considered.
pub(super) fn choose(
    searcher: &mut Searcher,
    request: &Request,
    control: &Control,
    policy: &Softmax,
    rng: &mut impl Rng,
) -> Report {
    let mut ranked: Vec<(MoveFeatures, f64)> = policy.ranked(&PositionFeatures::of(request.position));
    ranked.retain(|(candidate, _)| request.allows(candidate.mv));
    let target =
        (-DRIFT * f64::from(request.position.board().move_number().saturating_sub(DRIFT_FROM))).max(-6000.0);
    let miss = |line: &Line| {
        ((f64::from(line.score.points().clamp(-6000, 9000)) - target).abs() - TOLERANCE).max(0.0)
    };
    let whole = request.limits.within(Some(DEPTH), Some(NODES));
    let limits = Limits { nodes: whole.nodes.map(|nodes| nodes / 3), ..whole };
    // The three searches share one clock, and each stops at its third of it.
    let mut search = |candidates: &[Move], lines, thirds_left: f64| {
        let reserve = |_| Reserve { time: thirds_left / 3.0, nodes: 0.0 };
        let request = Request { limits, candidates, lines, reserve: &reserve, ..request.clone() };
        searcher.search(&request, control, &mut |_| {})
    };

    let mut report = search(request.candidates, 1, 2.0);
    let (best, mut tried) = (report.lines[0].clone(), 0);
    for (count, thirds_left) in ROUNDS.into_iter().zip([1.0, 0.0]) {
        let is_near = |line: &Line| miss(line) < TOLERANCE;
        let is_enough =
            tried > 0 && (f64::from(best.score.points()) < target || report.lines.iter().any(is_near));
        let fresh = ranked.iter().take(count).skip(tried).map(|(candidate, _)| candidate.mv);
        let candidates: Vec<Move> = fresh.filter(|&mv| mv != best.moves[0]).collect();
        if !is_enough && !candidates.is_empty() && !control.is_stopped() {
            let found = search(&candidates, candidates.len(), thirds_left);
            report.lines.extend(found.lines.into_iter().filter(|line| line.depth > 0));
            (report.nodes, report.elapsed) = (report.nodes + found.nodes, found.elapsed);
        }
        tried = count;
    }

    let cost = |line: &Line| {
        let unnaturalness = ranked.iter().find(|(candidate, _)| candidate.mv == line.moves[0]).map_or(
            0.0,
            |(candidate, probability)| {
                // A sacrifice that is the best move is not for nothing, but one in a lost game is mere spite.
                let is_giveaway =
                    candidate.see.is_sacrifice() && (*line != best || best.score <= super::losing::LOST);
                -UNLIKELY_COST * libm::log(*probability) + SACRIFICE_COST * f64::from(is_giveaway)
            },
        );
        (miss(line) + unnaturalness + rng.random_range(0.0..JITTER)) as i64
    };
    report.lines.sort_by_cached_key(cost);
    report
}
