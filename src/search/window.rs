//! Counting the nodes of a search whose window is fixed on one side of a level score.

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};

use super::leaves::{LeafCounter, Uncounted};
use super::node::Task;
use super::searcher::ThreadState;
use super::worker::{Shared, Worker};
use super::{Control, Depth, MAX_DEPTH, Request, Table};
use crate::eval::{Network, Score};

const TABLE_MEGABYTES: usize = 4;

/// Scores of the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Window {
    /// [0, +inf]: can the mover get the better of it?
    Above,
    /// [-inf, 0]: can the other side?
    Below,
    /// [0, 1].
    Null,
}

/// The nodes that entered quiescence in one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WindowCount {
    /// At least 1.
    pub nodes: u64,
    pub depth: Depth,
}

/// Has tables of its own, so that a count depends on nothing but its request.
pub struct WindowSearcher {
    table: Table,
    state: ThreadState,
}

impl WindowSearcher {
    pub fn new(network: &Arc<Network>) -> Self {
        let mut searcher = Self { table: Table::small(TABLE_MEGABYTES), state: ThreadState::new(network) };
        searcher.clear();
        searcher
    }

    fn clear(&mut self) {
        self.table.clear();
        self.state.experience.clear();
    }

    /// Deepens on one thread as far as the request's limits allow, and counts the last whole iteration.
    pub fn count(&mut self, request: &Request, window: Window, control: &Control) -> Option<WindowCount> {
        self.clear();
        let shared = Shared::new(request, control, &self.table);
        let mut worker =
            Worker::<Uncounted>::new(&shared, &mut self.state.evaluator, &mut self.state.experience[0], true);
        dispatch!(Level::new(), simd => worker.count_window(simd, window))
    }
}

impl<L: LeafCounter> Worker<'_, L> {
    fn count_window<S: Simd>(&mut self, simd: S, window: Window) -> Option<WindowCount> {
        let (alpha, beta) = match window {
            Window::Above => (Score::ZERO, Score::INFINITE),
            Window::Below => (-Score::INFINITE, Score::ZERO),
            Window::Null => (Score::ZERO, Score::ZERO + 1),
        };
        self.measuring = true;
        let (mut moves, mut count) = (self.root_moves(simd), None);
        for depth in 1..=self.shared.request.limits.depth.unwrap_or(MAX_DEPTH).clamp(1, MAX_DEPTH) {
            (self.root_depth, self.frontier) = (depth, 0);
            if self.search_root(simd, &mut moves, Task::window(alpha, beta, depth)).is_err() {
                break;
            }
            count = Some(WindowCount { nodes: self.frontier.max(1), depth });
        }
        count
    }
}
