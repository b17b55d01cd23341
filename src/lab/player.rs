//! Whoever chooses the moves and gives the scores.

use anyhow::Result;

use super::game::Advice;
use crate::eval::Model;
use crate::search::{Control, Effort, Limits, Methods, Request, Searcher, Table};
use crate::shogi::{EnteringKingRule, Position};

pub trait Teacher {
    /// Forgets earlier games.
    fn new_game(&mut self) -> Result<()>;

    /// `position` has a legal move, and any move that comes back is one.
    fn advise(&mut self, position: &Position, effort: Effort) -> Result<Advice>;
}

pub struct OwnSearch {
    searcher: Searcher,
    methods: Methods,
}

impl OwnSearch {
    pub fn new(model: &Model) -> Self {
        Self {
            searcher: Searcher::new(model, Table::small(8), 1),
            methods: Methods::embedded(Methods::USUAL),
        }
    }
}

impl Teacher for OwnSearch {
    fn new_game(&mut self) -> Result<()> {
        self.searcher.clear();
        Ok(())
    }

    fn advise(&mut self, position: &Position, effort: Effort) -> Result<Advice> {
        if EnteringKingRule::default().win(position.board()).is_some() {
            return Ok(Advice::Win);
        }
        let limits = match effort {
            Effort::Nodes(nodes) => Limits::nodes(nodes),
            Effort::Depth(depth) => Limits::depth(depth),
        };
        let request = Request { methods: &self.methods, ..Request::new(position, limits) };
        let report = self.searcher.search(&request, &Control::default(), &mut |_| {});
        let line = &report.lines[0];
        Ok(Advice::Play(line.moves[0], (line.depth > 0).then_some(line.score)))
    }
}
