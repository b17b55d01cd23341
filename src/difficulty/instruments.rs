//! What a position is searched and measured with.

use super::Par;
use crate::eval::{Evaluator, Model};
use crate::search::{Searcher, Table, WindowSearcher};
use crate::shogi::Handicap;

pub struct Instruments {
    pub searcher: Searcher,
    pub windows: WindowSearcher,
    /// For seeing a position as a weaker player does. Its table is its own, so it knows nothing that the deep
    /// search has found.
    pub novice: Searcher,
    pub evaluator: Evaluator,
    /// By handicap, once it has been met. They depend on the weights alone.
    pub(super) pars: [Option<Par>; Handicap::ALL.len()],
}

impl Instruments {
    pub fn new(model: &Model, table: Table, threads: usize) -> Self {
        Self {
            searcher: Searcher::new(model, table, threads),
            windows: WindowSearcher::new(model),
            novice: Searcher::new(model, Table::small(1), 1),
            evaluator: Evaluator::new(model),
            pars: [None; _],
        }
    }

    /// Forgets every earlier search.
    pub fn clear(&mut self) {
        self.searcher.clear();
        self.windows.clear();
        self.novice.clear();
    }
}
