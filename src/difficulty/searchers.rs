//! The searchers and the evaluator that together search and measure a position.

use super::handicap_offset::{HandicapOffset, HandicapOffsets};
use crate::eval::{EvalModel, Evaluator};
use crate::search::{Searcher, TranspositionTable, WindowSearcher};
use crate::shogi::Position;

pub struct Searchers {
    pub main: Searcher,
    pub window: WindowSearcher,
    /// Sees a position as a weaker player does. It has its own transposition table, so it knows nothing that the main
    /// search has found.
    pub shallow: Searcher,
    pub evaluator: Evaluator,
    offsets: HandicapOffsets,
}

impl Searchers {
    pub fn new(model: &EvalModel, tt: TranspositionTable, threads: usize) -> Self {
        Self {
            window: WindowSearcher::new(model),
            shallow: Searcher::new(model, TranspositionTable::small(1), 1),
            evaluator: Evaluator::new(model),
            offsets: HandicapOffsets::default(),
            // Last, since its helpers can make do with the memory that is left.
            main: Searcher::new(model, tt, threads),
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
    }
}
