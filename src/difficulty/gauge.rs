//! Measuring a position by itself, so that the figures are the same on every run.

use std::sync::{Arc, Mutex, PoisonError};

use super::Observation;
use crate::eval::{Evaluator, Network, Score, Stability};
use crate::search::{
    Control, Depth, Leaves, Limits, Line, Report, Request, Rules, Searcher, Table, Window, WindowCount,
    WindowSearcher,
};
use crate::shogi::{Board, Color, Move, Position, Repetition};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// For the search that scores, and again at most for each window search.
    Nodes(u64),
    /// Of the window search. The one that scores is a ply shallower.
    Depth(Depth),
}

/// What a search found. Scores are the mover's.
#[derive(Clone, Debug)]
pub struct Reading {
    /// It has no moves if the game is over.
    pub line: Line,
    pub nodes: u64,
    pub leaves: Leaves,
    pub leaves_by_move: Vec<(Move, Leaves)>,
    pub stability: Stability,
}

impl Reading {
    /// The leaf-level score of `mover`. With no leaves the game is over, and they are taken to agree with the result.
    pub fn leaf_score(&self, mover: Color) -> Score {
        if self.leaves.total() == 0 { self.line.score.capped() } else { self.leaves.score(mover) }
    }

    /// `board` is the one that was read.
    pub fn observation(&self, board: &Board) -> Observation {
        Observation::new(board, self.line.score, self.leaf_score(board.side_to_move()), self.stability)
    }
}

pub struct Gauge {
    effort: Effort,
    searcher: Searcher,
    windows: WindowSearcher,
    evaluator: Evaluator,
}

/// The mover's score, if the rules have ended the game.
fn final_score(position: &Position) -> Option<Score> {
    match position.repetition() {
        Some(Repetition::Draw) => Some(Score::ZERO),
        Some(Repetition::Win) => Some(Score::mate_in(1)),
        Some(Repetition::Loss) => Some(Score::mated_in(1)),
        None if position.board().is_mated() => Some(Score::mated_in(1)),
        None => Rules::default().entering_king.win(position.board()).map(|_| Score::mate_in(1)),
    }
}

impl Gauge {
    pub fn new(network: &Arc<Network>, effort: Effort) -> Self {
        // The table is cleared for every position, so it is no larger than the search can fill.
        let megabytes =
            if let Effort::Nodes(nodes) = effort { (nodes >> 15).clamp(1, 128) as usize } else { 32 };
        let searcher = Searcher::new(network, Table::small(megabytes), 1);
        Self {
            effort,
            searcher,
            windows: WindowSearcher::new(network),
            evaluator: Evaluator::new(Arc::clone(network)),
        }
    }

    /// Searches with cleared tables.
    pub fn search(&mut self, request: &Request) -> Report {
        self.searcher.clear();
        self.searcher.search(request, &Control::default(), &mut |_| {})
    }

    pub fn limits(&self) -> Limits {
        match self.effort {
            Effort::Nodes(nodes) => Limits::nodes(nodes),
            Effort::Depth(depth) => Limits::depth(depth - 1),
        }
    }

    pub fn read(&mut self, position: &Position) -> Reading {
        self.read_within(position, self.limits())
    }

    pub fn read_within(&mut self, position: &Position, limits: Limits) -> Reading {
        let mut report = match final_score(position) {
            Some(score) => Report::unsearched(Line::given(Vec::new(), score), std::time::Duration::ZERO),
            None => self.search(&Request { count_leaves: true, ..Request::new(position, limits) }),
        };
        Reading {
            leaves: report.all_leaves(),
            line: report.lines.swap_remove(0),
            nodes: report.nodes,
            leaves_by_move: report.leaves,
            stability: self.evaluator.judge(position.board()).1,
        }
    }

    /// Searches a ply deeper than `reading` did, or as deep as the effort allows.
    pub fn count(&mut self, position: &Position, reading: &Reading, window: Window) -> WindowCount {
        let limits = match self.effort {
            Effort::Nodes(nodes) => Limits { nodes: Some(nodes), ..Limits::depth(reading.line.depth + 1) },
            Effort::Depth(depth) => Limits::depth(depth),
        };
        let searched = (!reading.line.moves.is_empty())
            .then(|| self.windows.count(&Request::new(position, limits), window, &Control::default()));
        searched.flatten().unwrap_or(WindowCount {
            nodes: 1,
            depth: if let Effort::Depth(depth) = self.effort { depth } else { 1 },
        })
    }
}

/// Lends gauges to the threads of a parallel job.
pub struct Gauges {
    network: Arc<Network>,
    effort: Effort,
    idle: Mutex<Vec<Gauge>>,
}

impl Gauges {
    /// With the embedded weights.
    pub fn new(effort: Effort) -> Self {
        Self { network: Network::embedded(), effort, idle: Mutex::default() }
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Gauge) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = idle().pop();
        let mut gauge = lent.unwrap_or_else(|| Gauge::new(&self.network, self.effort));
        let result = work(&mut gauge);
        idle().push(gauge);
        result
    }
}
