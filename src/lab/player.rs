//! The players of self-play games, which choose the moves and score the positions.

use anyhow::Result;

use super::game::PlayerAction;
use crate::eval::EvalModel;
use crate::search::{Control, Depth, Limits, Methods, Request, Searcher, TranspositionTable};
use crate::shogi::{EnteringKingRule, Position};

/// A limit that is never time, so that a game repeats exactly, and that any engine can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Effort {
    Nodes(u64),
    Depth(Depth),
}

pub trait Player {
    /// Forgets earlier games.
    fn new_game(&mut self) -> Result<()>;

    /// The same, and seeds the player's random choices, if it makes any and can be told to.
    fn new_seeded_game(&mut self, _seed: u32) -> Result<()> {
        self.new_game()
    }

    /// `position` has a legal move, and any move that comes back is one.
    fn choose(&mut self, position: &Position, effort: Effort) -> Result<PlayerAction>;
}

pub struct SearchPlayer {
    searcher: Searcher,
    methods: Methods,
}

impl SearchPlayer {
    /// For searches of up to `effort`.
    pub fn new(model: &EvalModel, effort: Effort) -> Self {
        // Clearing a large table would take a good part of a quick game's time.
        let megabytes = if matches!(effort, Effort::Nodes(..=5000) | Effort::Depth(..=7)) { 1 } else { 8 };
        let searcher = Searcher::new(model, TranspositionTable::small(megabytes), 1);
        Self { searcher, methods: Methods::embedded(Methods::USUAL) }
    }
}

impl Player for SearchPlayer {
    fn new_game(&mut self) -> Result<()> {
        self.searcher.clear();
        Ok(())
    }

    fn choose(&mut self, position: &Position, effort: Effort) -> Result<PlayerAction> {
        if EnteringKingRule::default().win(position.board()).is_some() {
            return Ok(PlayerAction::Win);
        }
        let limits = match effort {
            Effort::Nodes(nodes) => Limits::nodes(nodes),
            Effort::Depth(depth) => Limits::depth(depth),
        };
        let request = Request { methods: &self.methods, prunes_root: true, ..Request::new(position, limits) };
        let report = self.searcher.search(&request, &Control::default(), &mut |_| {});
        let line = &report.lines[0];
        Ok(PlayerAction::Play(line.moves[0], (line.depth > 0).then_some(line.score)))
    }
}
