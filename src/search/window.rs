//! The window-restricted search, whose node count gives the effective branching factor.

use fearless_simd::{Level, Simd, dispatch};

use super::node::SearchArgs;
use super::worker::{SharedState, ThreadState, Worker};
use super::{Control, Depth, MAX_DEPTH, Methods, Request, TranspositionTable};
use crate::eval::{EvalModel, Score};

const TABLE_MEGABYTES: usize = 4;

/// The bounds of a window search, in scores of the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window(Score, Score);

impl Window {
    /// [0, +inf]: can the mover get the better of it?
    pub const ABOVE: Self = Self::above(Score::ZERO);
    /// [-inf, 0]: can the other side?
    pub const BELOW: Self = Self::below(Score::ZERO);
    /// [0, 1].
    pub const NULL: Self = Self::at(Score::ZERO);
    /// [-inf, +inf], which restricts nothing.
    pub const FULL: Self = Self::below(Score::INFINITE);

    pub const fn above(score: Score) -> Self {
        Self(score, Score::INFINITE)
    }

    pub const fn below(score: Score) -> Self {
        Self(Score::from_bits(-Score::INFINITE.to_bits()), score)
    }

    pub const fn at(score: Score) -> Self {
        Self(score, Score::from_bits(score.to_bits() + 1))
    }
}

/// The nodes that entered quiescence in one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct WindowCount {
    /// At least 1.
    pub nodes: u64,
    pub depth: Depth,
}

impl WindowCount {
    /// Stands in where nothing could be counted.
    pub const NONE: Self = Self { nodes: 1, depth: 1 };
}

/// Has tables of its own, so that a count depends on nothing but its request.
pub struct WindowSearcher {
    tt: TranspositionTable,
    state: ThreadState,
    is_clear: bool,
}

impl WindowSearcher {
    pub fn new(model: &EvalModel) -> Self {
        let mut searcher = Self {
            tt: TranspositionTable::small(TABLE_MEGABYTES),
            state: ThreadState::new(model),
            is_clear: false,
        };
        searcher.clear();
        searcher
    }

    pub fn clear(&mut self) {
        if !std::mem::replace(&mut self.is_clear, true) {
            self.tt.clear();
            self.state.clear();
        }
    }

    /// Deepens on one thread as far as the request's limits allow, and counts the last whole iteration.
    /// Returns the nodes that this took too.
    pub fn count(
        &mut self,
        request: &Request,
        window: Window,
        control: &Control,
    ) -> (Option<WindowCount>, u64) {
        self.clear();
        self.is_clear = false;
        let request = Request { methods: Methods::PLAIN, ..request.clone() };
        let shared = SharedState::new(&request, control, &self.tt);
        let mut worker = Worker::new(&shared, &mut self.state, true);
        (dispatch!(Level::new(), simd => worker.count_window(simd, window)), worker.nodes)
    }
}

impl Worker<'_> {
    fn count_window<S: Simd>(&mut self, simd: S, Window(alpha, beta): Window) -> Option<WindowCount> {
        self.is_window_search = true;
        let (mut moves, mut count) = (self.root_moves(simd), None);
        for depth in 1..=self.shared.request.limits.depth.unwrap_or(MAX_DEPTH).clamp(1, MAX_DEPTH) {
            (self.root_depth, self.horizon_nodes) = (depth, 0);
            if self.search_root(simd, &mut moves, SearchArgs::window(alpha, beta, depth)).is_err() {
                break;
            }
            count = Some(WindowCount { nodes: self.horizon_nodes.max(1), depth });
        }
        count
    }
}
