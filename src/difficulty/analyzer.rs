//! Searching and measuring one position at a time. Each search starts from cleared tables, so that the figures are the
//! same on every run.

use std::sync::{Mutex, PoisonError};

use super::analysis::{Analysis, final_score};
use super::budget::Budget;
use super::evidence::{ErrorEvidence, WindowCounts};
use super::resign_evidence::ResignEvidence;
use super::searchers::Searchers;
use super::trend::Momentum;
use crate::eval::{EvalModel, Score, Stability};
use crate::policy::Rating;
use crate::search::{
    Control, Effort, Limits, Line, Report, Request, Rules, TranspositionTable, Window, WindowCount,
};
use crate::shogi::{Board, Position};

/// The most nodes for an earlier position, which only gives a trend.
const MOST_EARLIER_NODES: u64 = 10_000;
/// With a smaller effort, the error model's window counts would take many times as long as the search.
const LEAST_NODES_FOR_COUNTS: u64 = 3000;

pub struct Analyzer {
    /// A node limit applies to the main search, and again to each window search. A depth is that of the window search,
    /// and the main search is then a ply shallower.
    effort: Effort,
    pub searchers: Searchers,
}

impl Analyzer {
    pub fn new(model: &EvalModel, effort: Effort) -> Self {
        // The transposition table is cleared for every position, so it is no larger than the search can fill.
        let megabytes =
            if let Effort::Nodes(nodes) = effort { (nodes >> 15).clamp(1, 128) as usize } else { 32 };
        Self { effort, searchers: Searchers::new(model, TranspositionTable::small(megabytes), 1) }
    }

    /// Searches with cleared tables.
    pub fn search(&mut self, request: &Request) -> Report {
        self.search_with_progress(request, &mut |_| {})
    }

    /// Searches with cleared tables, and calls `progress` after each iteration.
    pub fn search_with_progress(&mut self, request: &Request, progress: &mut dyn FnMut(&Report)) -> Report {
        self.searchers.clear();
        self.searchers.main.search(request, &Control::default(), progress)
    }

    pub fn score_and_stability(&mut self, board: &Board) -> (Score, Stability) {
        self.searchers.evaluator.score_and_stability(board)
    }

    pub fn limits(&self) -> Limits {
        match self.effort {
            Effort::Nodes(nodes) => Limits::nodes(nodes),
            Effort::Depth(depth) => Limits::depth(depth - 1),
        }
    }

    pub fn analyze(&mut self, position: &Position) -> Analysis {
        self.analyze_within(position, self.limits())
    }

    pub fn analyze_within(&mut self, position: &Position, limits: Limits) -> Analysis {
        let report = match final_score(position, Rules::default()) {
            Some(score) => Report::unsearched(Line::given(Vec::new(), score), std::time::Duration::ZERO),
            None => self.search(&Request::new(position, limits)),
        };
        Analysis::new(report, self.score_and_stability(position.board()).1)
    }

    /// The error model's evidence, in about as many nodes again as `analysis` took. That must be the last main search.
    pub fn error_evidence(
        &mut self,
        position: &Position,
        analysis: &Analysis,
        rating: Rating,
        momentum: Option<Momentum>,
    ) -> Option<ErrorEvidence> {
        let (request, control) = (Request::new(position, Limits::default()), Control::default());
        let budget = &mut Budget::of(WindowCounts::NODES + 1, &mut self.searchers, &control);
        let is_hasty = matches!(self.effort, Effort::Nodes(..LEAST_NODES_FOR_COUNTS));
        let counts =
            if is_hasty { None } else { WindowCounts::around(analysis.line.score, budget, &request) };
        let budget = &mut Budget::of(analysis.nodes, &mut self.searchers, &control);
        ErrorEvidence::gather(budget, &request, analysis, rating, momentum, counts)
    }

    /// From `analysis` and shorter searches of the mover's last few positions.
    pub fn momentum(&mut self, position: &Position, analysis: &Analysis) -> Option<Momentum> {
        let limits = Limits::nodes(analysis.nodes.div_ceil(4).clamp(1, MOST_EARLIER_NODES));
        let (mut earlier, mut seen) = (position.clone(), vec![analysis.observation(position.board())]);
        while seen.len() < Momentum::POSITIONS && earlier.undo().and(earlier.undo()).is_some() {
            seen.insert(0, self.analyze_within(&earlier, limits).observation(earlier.board()));
        }
        Momentum::of(&seen, position.board().side_to_move())
    }

    /// The resignation regression's evidence, but for the momentum.
    pub fn resign_evidence(&mut self, position: &Position, analysis: &Analysis) -> ResignEvidence {
        let mut evidence = ResignEvidence::new(&mut self.searchers, position, analysis);
        if !evidence.score.is_decisive() && !analysis.line.moves.is_empty() {
            evidence.count = self.count_within(position, ResignEvidence::COUNTING, Window::ABOVE);
        }
        evidence
    }

    pub fn count_within(
        &mut self,
        position: &Position,
        limits: Limits,
        window: Window,
    ) -> Option<WindowCount> {
        self.searchers.window.count(&Request::new(position, limits), window, &Control::default()).0
    }

    /// Counts the nodes of a window search that is a ply deeper than `analysis`, or as deep as the effort allows.
    pub fn count(&mut self, position: &Position, analysis: &Analysis, window: Window) -> WindowCount {
        let limits = match self.effort {
            Effort::Nodes(nodes) => Limits { nodes: Some(nodes), ..Limits::depth(analysis.line.depth + 1) },
            Effort::Depth(depth) => Limits::depth(depth),
        };
        let searched = (!analysis.line.moves.is_empty()).then(|| self.count_within(position, limits, window));
        let depth = if let Effort::Depth(depth) = self.effort { depth } else { 1 };
        searched.flatten().unwrap_or(WindowCount { nodes: 1, depth })
    }

    /// The relative branching factor: b*, as `above` gives it, over the branching factor of an unrestricted search of
    /// the same depth. Pieces in hand swell both searches.
    pub fn relative_branching(
        &mut self,
        position: &Position,
        analysis: &Analysis,
        above: WindowCount,
    ) -> f64 {
        if analysis.line.moves.is_empty() {
            return 1.0;
        }
        // Either search may be the one that runs out of nodes first.
        let full = self.count(position, analysis, Window::FULL);
        let limits = Limits::depth(full.depth.min(above.depth));
        let mut branching = |count: WindowCount, window| {
            let is_deeper = limits.depth < Some(count.depth);
            is_deeper
                .then(|| self.count_within(position, limits, window))
                .flatten()
                .unwrap_or(count)
                .branching()
        };
        branching(above, Window::ABOVE) / branching(full, Window::FULL)
    }
}

/// Lends analyzers to the threads of a parallel job, so that their tables are allocated only once.
pub struct AnalyzerPool {
    model: EvalModel,
    effort: Effort,
    idle: Mutex<Vec<Analyzer>>,
}

impl AnalyzerPool {
    /// The analyzers use the embedded weights.
    pub fn new(effort: Effort) -> Self {
        Self { model: EvalModel::embedded(), effort, idle: Mutex::default() }
    }

    /// The mover's score after a search of `nodes` nodes.
    pub fn score(&self, position: &Position, nodes: u64) -> Score {
        self.with(|analyzer| analyzer.analyze_within(position, Limits::nodes(nodes)).line.score)
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Analyzer) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = idle().pop();
        let mut analyzer = lent.unwrap_or_else(|| Analyzer::new(&self.model, self.effort));
        let result = work(&mut analyzer);
        idle().push(analyzer);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hasty_search_gets_no_window_counts() {
        let position = Position::new(Board::start());
        let has_counts = |nodes| {
            let mut analyzer = Analyzer::new(&EvalModel::embedded(), Effort::Nodes(nodes));
            let analysis = analyzer.analyze(&position);
            analyzer.error_evidence(&position, &analysis, Rating(1500.0), None).unwrap().counts.is_some()
        };
        assert_eq!([2999, 3000].map(has_counts), [false, true]);
    }
}
