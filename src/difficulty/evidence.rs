//! Gathering what the error model goes by: all that searches can tell of a position before its move is known.

use serde::{Deserialize, Serialize};

use super::analyzer::Analyzer;
use super::budget::Budget;
use super::trend::Momentum;
use crate::eval::{Progress, Score, Stability};
use crate::policy::{HumanModel, PositionFeatures, Rating};
use crate::search::{Control, Depth, Limits, Report, Request, Window, WindowCount};
use crate::shogi::{Move, Position};

/// The most likely moves that are searched, and the probability below which a move is not.
const MOST_LIKELY_MOVES: usize = 10;
const LEAST_PROBABILITY: f64 = 0.01;
/// A likely move is scored at these depths, and then as deeply as the nodes allow.
const SHALLOW_DEPTHS: [Depth; 2] = [1, 3];
/// The counts are all of one depth, so that they mean the same whatever the budget.
const COUNTING_DEPTH: Depth = 6;
const MOST_COUNTING_NODES: u64 = 10_000;
/// With a smaller main search, the counts would take many times as long as it.
const LEAST_NODES_FOR_COUNTS: u64 = 3000;
/// The points by which a window's bound is above or below the position's score.
const WINDOW_MARGIN: i32 = 250;

/// Window counts around a position's own score. The thesis's windows, around 0, ask who is ahead, which says nothing of
/// how easily the mover can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WindowCounts {
    /// The work of showing that the mover can do no better than the score, no worse, and just as well.
    pub better: WindowCount,
    pub worse: WindowCount,
    pub same: WindowCount,
    pub full: WindowCount,
}

impl WindowCounts {
    /// The most that the four searches take.
    const NODES: u64 = 4 * MOST_COUNTING_NODES;

    /// None if `budget` runs out.
    pub fn around(score: Score, budget: &mut Budget, request: &Request) -> Option<Self> {
        let limits = Limits { nodes: Some(MOST_COUNTING_NODES), ..Limits::depth(COUNTING_DEPTH) };
        let (score, request) = (score.capped(), Request { limits, ..request.clone() });
        let mut count = |window| budget.count(&request, window).filter(|_| !budget.is_spent());
        Some(Self {
            better: count(Window::above(score + WINDOW_MARGIN))?,
            worse: count(Window::below(score - WINDOW_MARGIN))?,
            same: count(Window::at(score))?,
            full: count(Window::FULL)?,
        })
    }
}

/// A move that a person might play, or the search's own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LikelyMove {
    #[serde(rename = "move")]
    pub mv: Move,
    /// By the human model.
    pub probability: f64,
    /// From the shallowest search to the deepest.
    pub scores: [Score; 3],
    /// The leaf-level score under it in the main search, and its share of that search's leaves.
    pub leaf_score: Score,
    pub leaf_share: f64,
    pub checks: bool,
    pub captures: bool,
    pub sacrifices: bool,
}

/// Scores are the mover's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorEvidence {
    pub rating: Rating,
    pub progress: Progress,
    pub in_check: bool,
    pub legal_moves: usize,
    /// Whether the moves that led to the position are known, which makes the human model surer.
    pub knows_last_move: bool,
    pub static_score: Score,
    pub stability: Stability,
    /// The main search's.
    pub nodes: u64,
    pub score: Score,
    pub leaf_score: Score,
    /// None if there was no budget for them.
    pub counts: Option<WindowCounts>,
    /// None if no earlier position of the game was searched.
    pub momentum: Option<Momentum>,
    /// The depth of the likely moves' last scores.
    pub likely_depth: Depth,
    /// The main search's move comes first.
    pub likely: Vec<LikelyMove>,
}

impl ErrorEvidence {
    /// Analyses a position, and gathers all of the evidence but the momentum, in about as many nodes again. The two are
    /// one step, since the second goes on from the first's tables.
    pub fn with_analysis(
        analyzer: &mut Analyzer,
        position: &Position,
        limits: Limits,
        rating: Rating,
    ) -> (Report, Option<Self>) {
        let report = analyzer.analyze(position, limits);
        if report.best().moves.is_empty() {
            return (report, None);
        }
        let (request, control) = (Request::new(position, Limits::default()), Control::default());
        let budget = &mut Budget::of(WindowCounts::NODES + 1, analyzer, &control);
        let is_hasty = limits.nodes.is_some_and(|nodes| nodes < LEAST_NODES_FOR_COUNTS);
        let counts =
            if is_hasty { None } else { WindowCounts::around(report.best().score, budget, &request) };
        let budget = &mut Budget::of(report.nodes, analyzer, &control);
        let evidence = Self::gather(budget, &request, &report, rating, None, counts);
        (report, evidence)
    }

    /// Gathers the rest of the evidence for a position that has just had its main search, with all of `budget`. None if
    /// the game is over.
    pub fn gather(
        budget: &mut Budget,
        request: &Request,
        report: &Report,
        rating: Rating,
        momentum: Option<Momentum>,
        counts: Option<WindowCounts>,
    ) -> Option<Self> {
        let (position, evaluator) = (request.position, &mut budget.analyzer.evaluator);
        let (board, best) = (position.board(), *report.best().moves.first()?);
        let (features, mover) = (PositionFeatures::of(position), board.side_to_move());
        let ranked = HumanModel::embedded().ranked(&features, evaluator, rating);
        let likely = ranked.iter().take(MOST_LIKELY_MOVES).filter(|entry| entry.1 >= LEAST_PROBABILITY);
        let others = likely.map(|(candidate, _)| candidate.mv).filter(|&mv| mv != best);
        let moves: Vec<Move> = std::iter::once(best).chain(others).collect();
        let (static_score, stability) = evaluator.score_and_stability(board);
        let (scores, likely_depth) = score_each(budget, request, &moves, static_score);

        let all_leaves = report.all_leaves().total().max(1);
        let describe = |(&mv, scores): (&Move, [Score; 3])| {
            let (candidate, leaves) = (features.of_move(mv), report.leaves_under(mv));
            LikelyMove {
                mv,
                probability: ranked.iter().find(|entry| entry.0.mv == mv).map_or(0.0, |entry| entry.1),
                scores,
                leaf_score: leaves.score(mover),
                leaf_share: leaves.total() as f64 / all_leaves as f64,
                checks: candidate.checks,
                captures: board.is_capture(mv),
                sacrifices: candidate.see.is_sacrifice(),
            }
        };
        Some(Self {
            rating,
            progress: features.progress,
            in_check: board.in_check(),
            legal_moves: ranked.len(),
            knows_last_move: position.plies() > 0,
            static_score,
            stability,
            nodes: report.nodes,
            score: report.best().score,
            leaf_score: report.leaf_score(mover),
            counts,
            momentum,
            likely_depth,
            likely: moves.iter().zip(scores).map(describe).collect(),
        })
    }
}

/// The scores of each of `moves`, and the depth of the last. The shallow ones come from a search that knows nothing of
/// the main one, so that they show what a quick look would.
fn score_each(
    budget: &mut Budget,
    request: &Request,
    moves: &[Move],
    static_score: Score,
) -> (Vec<[Score; 3]>, Depth) {
    let (mut scores, mut last_depth) = (vec![[static_score; 3]; moves.len()], 0);
    let mut note = |report: &Report, outdated: usize| {
        for (mv, scores) in moves.iter().zip(&mut scores) {
            if let Some(line) = report.lines.iter().find(|line| line.moves[0] == *mv) {
                scores[outdated..].fill(line.score);
            }
        }
        last_depth = report.lines.iter().map(|line| line.depth).min().unwrap_or(0);
    };
    let within = |limits| Request { limits, candidates: moves, lines: moves.len(), ..request.clone() };
    let [first, second] = SHALLOW_DEPTHS;
    budget.search_afresh(&within(Limits::depth(second)), &mut |report| {
        note(report, usize::from(report.lines[0].depth > first));
    });
    if let Some(report) = budget.search(&within(request.limits)) {
        note(&report, SHALLOW_DEPTHS.len());
    }
    (scores, last_depth)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::shogi::Board;

    #[test]
    fn a_hasty_search_gets_no_window_counts() {
        let (position, analyzer) =
            (Position::new(Board::start()), &mut Analyzer::new(&EvalModel::embedded(), 1));
        let has_counts = |nodes| {
            let (_, evidence) =
                ErrorEvidence::with_analysis(analyzer, &position, Limits::nodes(nodes), Rating(1500.0));
            evidence.unwrap().counts.is_some()
        };
        assert_eq!([2999, 3000].map(has_counts), [false, true]);
    }
}
