//! Measuring a position by itself, so that the figures are the same on every run.

use std::sync::{Mutex, PoisonError};

use super::{Instruments, Observation};
use crate::eval::{Model, Score, Stability};
use crate::search::{
    Control, Effort, Leaves, Limits, Line, Report, Request, Rules, Table, Window, WindowCount,
};
use crate::shogi::{Board, Color, Move, Position, Repetition};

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

    pub fn report(&self) -> Report {
        let report = Report::unsearched(self.line.clone(), std::time::Duration::ZERO);
        Report { nodes: self.nodes, leaves: self.leaves_by_move.clone(), ..report }
    }

    /// `board` is the one that was read.
    pub fn observation(&self, board: &Board) -> Observation {
        Observation::new(board, self.line.score, self.leaf_score(board.side_to_move()), self.stability)
    }
}

pub struct Gauge {
    /// Nodes are for the main search, and again at most for each window search. A depth is the window search's, and
    /// the main search is a ply shallower.
    effort: Effort,
    pub instruments: Instruments,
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
    pub fn new(model: &Model, effort: Effort) -> Self {
        // The table is cleared for every position, so it is no larger than the search can fill.
        let megabytes =
            if let Effort::Nodes(nodes) = effort { (nodes >> 15).clamp(1, 128) as usize } else { 32 };
        Self { effort, instruments: Instruments::new(model, Table::small(megabytes), 1) }
    }

    /// Searches with cleared tables.
    pub fn search(&mut self, request: &Request) -> Report {
        self.search_telling(request, &mut |_| {})
    }

    /// The same, with `progress` hearing of each iteration.
    pub fn search_telling(&mut self, request: &Request, progress: &mut dyn FnMut(&Report)) -> Report {
        self.instruments.clear();
        self.instruments.searcher.search(request, &Control::default(), progress)
    }

    pub fn judge(&mut self, board: &Board) -> (Score, Stability) {
        self.instruments.evaluator.judge(board)
    }

    /// The mover's score against its start.
    pub fn standing(&mut self, position: &Position, score: Score) -> Score {
        self.instruments.par(position).standing(score)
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
            None => self.search(&Request::new(position, limits)),
        };
        Reading {
            leaves: report.all_leaves(),
            line: report.lines.swap_remove(0),
            nodes: report.nodes,
            leaves_by_move: report.leaves,
            stability: self.judge(position.board()).1,
        }
    }

    pub fn count_within(
        &mut self,
        position: &Position,
        limits: Limits,
        window: Window,
    ) -> Option<WindowCount> {
        self.instruments.windows.count(&Request::new(position, limits), window, &Control::default()).0
    }

    /// Searches a ply deeper than `reading` did, or as deep as the effort allows.
    pub fn count(&mut self, position: &Position, reading: &Reading, window: Window) -> WindowCount {
        let limits = match self.effort {
            Effort::Nodes(nodes) => Limits { nodes: Some(nodes), ..Limits::depth(reading.line.depth + 1) },
            Effort::Depth(depth) => Limits::depth(depth),
        };
        let searched = (!reading.line.moves.is_empty()).then(|| self.count_within(position, limits, window));
        searched.flatten().unwrap_or(WindowCount {
            nodes: 1,
            depth: if let Effort::Depth(depth) = self.effort { depth } else { 1 },
        })
    }
}

/// Lends gauges to the threads of a parallel job.
pub struct Gauges {
    model: Model,
    effort: Effort,
    idle: Mutex<Vec<Gauge>>,
}

impl Gauges {
    /// With the embedded weights.
    pub fn new(effort: Effort) -> Self {
        Self { model: Model::embedded(), effort, idle: Mutex::default() }
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Gauge) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = idle().pop();
        let mut gauge = lent.unwrap_or_else(|| Gauge::new(&self.model, self.effort));
        let result = work(&mut gauge);
        idle().push(gauge);
        result
    }
}
