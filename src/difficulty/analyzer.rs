//! The searchers and the evaluator that together search and measure positions.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::handicap_offset::{HandicapOffset, HandicapOffsets};
use super::trend::Momentum;
use crate::eval::{EvalModel, Evaluator, Score};
use crate::search::{
    Control, Limits, Line, Report, Request, Rules, Searcher, TranspositionTable, Window, WindowCount,
};
use crate::shogi::{Position, Repetition};

const WINDOW_MEGABYTES: usize = 4;
/// The most nodes for an earlier position, which only gives a trend.
const MOST_EARLIER_NODES: u64 = 10_000;

/// Its own methods search from cleared tables, so that an answer depends on nothing but the question. A player keeps
/// its tables from move to move, and so uses the searchers directly.
pub struct Analyzer {
    pub main: Searcher,
    /// Sees a position as a weaker player does. It has its own transposition table, so it knows nothing that the main
    /// search has found.
    pub shallow: Searcher,
    /// For window searches, each of which clears it.
    pub(super) window: Searcher,
    pub evaluator: Evaluator,
    offsets: HandicapOffsets,
    /// It takes the main searcher's place in [`Self::apart`], and is allocated only then.
    stand_in: Option<Searcher>,
    model: EvalModel,
}

/// The mover's score, if the rules have ended the game.
pub fn final_score(position: &Position, rules: Rules) -> Option<Score> {
    match position.repetition() {
        Some(Repetition::Draw) => Some(rules.draw),
        Some(Repetition::Win) => Some(Score::mate_in(1)),
        Some(Repetition::Loss) => Some(Score::mated_in(1)),
        None if position.board().is_mated() => Some(Score::mated_in(1)),
        None => rules.entering_king.win(position.board()).map(|_| Score::mate_in(1)),
    }
}

/// A table that is cleared for every position is no larger than the search can fill.
fn table_megabytes(limits: Limits) -> usize {
    let by_depth = || 1 << (limits.depth.unwrap_or(0) - 8).clamp(0, 5);
    limits.nodes.map_or_else(by_depth, |nodes| (nodes >> 15).clamp(1, 128) as usize)
}

impl Analyzer {
    pub fn new(model: &EvalModel, threads: usize) -> Self {
        let searcher =
            |megabytes, threads| Searcher::new(model, TranspositionTable::small(megabytes), threads);
        Self {
            window: searcher(WINDOW_MEGABYTES, 1),
            shallow: searcher(1, 1),
            evaluator: Evaluator::new(model),
            offsets: HandicapOffsets::default(),
            stand_in: None,
            model: model.clone(),
            // Last, since its helpers can make do with the memory that is left.
            main: searcher(1, threads),
        }
    }

    pub fn offset(&mut self, position: &Position) -> HandicapOffset {
        self.offsets.of(position, &mut self.shallow)
    }

    /// Forgets every earlier search.
    pub fn clear(&mut self) {
        self.main.clear();
        self.window.clear();
        self.shallow.clear();
        self.stand_in.iter_mut().for_each(Searcher::clear);
    }

    /// Hands `work` the main searcher, and this analyzer with a small one of one thread in its place. Its searches can
    /// then run in the middle of the main one, and depend on no option.
    pub fn apart<T>(&mut self, work: impl FnOnce(&mut Searcher, &mut Self) -> T) -> T {
        let new = || Searcher::new(&self.model, TranspositionTable::small(1), 1);
        let stand_in = self.stand_in.take().unwrap_or_else(new);
        let mut main = std::mem::replace(&mut self.main, stand_in);
        let result = catch_unwind(AssertUnwindSafe(|| work(&mut main, self)));
        self.stand_in = Some(std::mem::replace(&mut self.main, main));
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// The same, and fits the main table to searches within `limits`.
    pub fn clear_for(&mut self, limits: Limits) {
        self.main.resize_table(table_megabytes(limits));
        self.clear();
    }

    /// `progress` hears of each finished iteration.
    pub fn search(&mut self, request: &Request, progress: &mut dyn FnMut(&Report)) -> Report {
        self.clear_for(request.limits);
        self.main.search(request, &Control::default(), progress)
    }

    /// The plain search. Its line has no moves if the game is over.
    pub fn analyze(&mut self, position: &Position, limits: Limits) -> Report {
        let Some(score) = final_score(position, Rules::default()) else {
            return self.search(&Request::new(position, limits), &mut |_| {});
        };
        let stability = self.evaluator.score_and_stability(position.board()).1;
        Report { stability, ..Report::unsearched(Line::given(Vec::new(), score), Duration::ZERO) }
    }

    /// The counts of a window search, for each depth from 1. There are none if the game is over.
    pub fn counts(&mut self, position: &Position, limits: Limits, window: Window) -> Vec<WindowCount> {
        if final_score(position, Rules::default()).is_some() {
            return Vec::new();
        }
        self.window.count(&Request::new(position, limits), window, &Control::default()).0
    }

    /// From the position's `report`, and shorter searches of the mover's last few positions.
    pub fn momentum(&mut self, position: &Position, report: &Report) -> Option<Momentum> {
        let limits = Limits::nodes(report.nodes.div_ceil(4).clamp(1, MOST_EARLIER_NODES));
        let (mut earlier, mut seen) = (position.clone(), vec![report.observation(position.board())]);
        while seen.len() < Momentum::POSITIONS && earlier.undo().and(earlier.undo()).is_some() {
            seen.insert(0, self.analyze(&earlier, limits).observation(earlier.board()));
        }
        Momentum::of(&seen, position.board().side_to_move())
    }
}

/// Lends analyzers to the threads of a parallel job, so that their tables are allocated only once.
pub struct AnalyzerPool {
    model: EvalModel,
    idle: Mutex<Vec<Analyzer>>,
}

impl AnalyzerPool {
    pub fn new(model: EvalModel) -> Self {
        Self { model, idle: Mutex::default() }
    }

    pub fn embedded() -> Self {
        Self::new(EvalModel::embedded())
    }

    pub fn analyze(&self, position: &Position, nodes: u64) -> Report {
        self.with(|analyzer| analyzer.analyze(position, Limits::nodes(nodes)))
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Analyzer) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = idle().pop();
        let mut analyzer = lent.unwrap_or_else(|| Analyzer::new(&self.model, 1));
        let result = work(&mut analyzer);
        idle().push(analyzer);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_does_not_depend_on_what_was_asked_before() {
        let analyzer = &mut Analyzer::new(&EvalModel::embedded(), 1);
        let [first, other]: [Position; 2] =
            ["startpos moves 7g7f", "startpos moves 7g7f 3c3d"].map(|text| text.parse().unwrap());
        let ask = |analyzer: &mut Analyzer| {
            let report = analyzer.analyze(&first, Limits::nodes(3000));
            (report.lines, report.leaves, analyzer.counts(&first, Limits::depth(5), Window::ABOVE))
        };
        let fresh = ask(analyzer);
        analyzer.analyze(&other, Limits::depth(9));
        analyzer.counts(&other, Limits::depth(6), Window::FULL);
        assert_eq!(ask(analyzer), fresh);
        assert_eq!(analyzer.counts(&first, Limits::depth(3), Window::ABOVE), fresh.2[..3]);
    }
}
