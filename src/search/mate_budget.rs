//! The share of a search's nodes that df-pn may take.

use super::params;
use crate::eval::Score;

/// A smaller attempt would do little but walk down to where the last one stopped.
const SMALLEST_ATTEMPT: u64 = 64;

#[derive(Default)]
pub(super) struct MateBudget {
    /// The nodes that have been spent at the root, on the replies to the root's moves, and deeper.
    spent: [u64; 3],
}

impl MateBudget {
    /// The most for one attempt, once the search has taken `nodes`. A side that is far ahead is likelier to have a
    /// mate, and loses less if the nodes are wasted.
    pub fn allowance(&self, ply: usize, expected: Score, nodes: u64) -> u64 {
        let share = match ply {
            _ if expected.points() < params::mate_search_lead() => params::mate_search(),
            0 => params::mate_search_root(),
            1 => params::mate_search_ahead(),
            _ => params::mate_search_ahead() / 2,
        };
        let unspent = (nodes * share as u64 / 64).saturating_sub(self.spent[ply.min(2)]);
        // Below the root, other nodes will want their turn.
        let allowed = if ply == 0 { unspent } else { unspent / 2 };
        if allowed < SMALLEST_ATTEMPT { 0 } else { allowed }
    }

    pub fn spend(&mut self, ply: usize, nodes: u64) {
        self.spent[ply.min(2)] += nodes;
    }
}
