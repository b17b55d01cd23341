//! What a position is searched and measured with.

use super::par::{Par, Pars};
use crate::eval::{Evaluator, Model};
use crate::search::{Searcher, Table, WindowSearcher};
use crate::shogi::Position;

pub struct Instruments {
    pub searcher: Searcher,
    pub windows: WindowSearcher,
    /// For seeing a position as a weaker player does. Its table is its own, so it knows nothing that the deep
    /// search has found.
    pub novice: Searcher,
    pub evaluator: Evaluator,
    pars: Pars,
}

impl Instruments {
    pub fn new(model: &Model, table: Table, threads: usize) -> Self {
        Self {
            searcher: Searcher::new(model, table, threads),
            windows: WindowSearcher::new(model),
            novice: Searcher::new(model, Table::small(1), 1),
            evaluator: Evaluator::new(model),
            pars: Pars::default(),
        }
    }

    pub fn par(&mut self, position: &Position) -> Par {
        self.pars.of(position, &mut self.novice)
    }

    /// Forgets every earlier search.
    pub fn clear(&mut self) {
        self.searcher.clear();
        self.windows.clear();
        self.novice.clear();
    }
}
