//! Opponent-model search: the replies to the root's moves pay for being unlikely.
//!
//! A root move is then worth more if only an unlikely reply refutes it, and the search finds such moves at no cost in
//! nodes. A reply that mates pays nothing.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Depth;
use super::node::{Candidate, Node, SearchArgs};
use super::opponent_model::ReplyPenalties;
use super::worker::{Aborted, SearchResult, Worker};
use crate::eval::Score;
use crate::shogi::Move;

impl Worker<'_> {
    /// None unless this node's moves are replies that pay.
    #[inline(always)]
    pub fn reply_penalties(&self) -> Option<&ReplyPenalties> {
        self.penalties.as_ref().filter(|_| self.ply == 1)
    }

    /// Prices this node's moves. The likeliest quiet one that is not `tt_move` becomes the killer, or late move pruning
    /// might leave only replies that pay.
    #[inline(never)]
    pub fn expect_replies(&mut self, tt_move: Option<Move>) -> Result<(), Aborted> {
        // The human model takes as long as many nodes do.
        self.poll()?;
        let Some(penalties) = &mut self.penalties else { return Ok(()) };
        penalties.enter(&self.position, self.evaluator);
        let is_killer = |&mv: &Move| Some(mv) != tt_move && !self.position.board().is_capture(mv);
        let killer = penalties.in_hand().iter().map(|&(mv, _)| mv).find(is_killer);
        self.stack_mut(0).killer = killer.or(self.stack(0).killer);
        Ok(())
    }

    /// As [`Self::search_move`], less the reply's penalty.
    #[simd]
    pub fn search_reply<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        node: &Node,
        reply: Candidate,
        alpha: Score,
        depth: Depth,
    ) -> SearchResult {
        let penalty = self.reply_penalties().map_or(0, |penalties| penalties.of(reply.mv));
        let alpha = alpha.shifted(penalty);
        let beta = node.args.beta.shifted(penalty).max(alpha + 1);
        let node = &Node { args: SearchArgs { beta, ..node.args }, ..*node };
        Ok(self.search_move::<S, PV>(simd, node, reply, alpha, depth)?.shifted(-penalty))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::{EvalModel, Evaluator};
    use crate::policy::{HumanModel, PositionFeatures, Rating};
    use crate::search::{Control, Limits, Line, OpponentModel, Request, Searcher, TranspositionTable};
    use crate::shogi::testing::mv;
    use crate::shogi::{Board, Position};

    const RATING: Rating = Rating(1500.0);

    fn line(searcher: &mut Searcher, position: &Position, first: Move, penalty: Option<i32>) -> Line {
        let opponent = penalty.map(|penalty| OpponentModel { rating: RATING, penalty });
        let request = Request { opponent, candidates: &[first], ..Request::new(position, Limits::depth(4)) };
        searcher.search(&request, &Control::default(), &mut |_| {}).lines.swap_remove(0)
    }

    fn searcher() -> Searcher {
        Searcher::new(&EvalModel::embedded(), TranspositionTable::small(1), 1)
    }

    #[test]
    fn a_great_penalty_leaves_only_the_likeliest_reply_and_misleads_no_plain_search() {
        let (position, searcher) = (Position::new(Board::start()), &mut searcher());
        let (evaluator, mut changed) = (&mut Evaluator::new(&EvalModel::embedded()), 0);
        for first in ["7g7f", "2g2f", "5g5f", "1g1f", "2h6h", "5i5h"].map(mv) {
            let after = position.after(first);
            let likeliest =
                HumanModel::embedded().ranked(&PositionFeatures::of(&after), evaluator, RATING)[0].0.mv;
            assert_eq!(line(searcher, &position, first, Some(20_000)).moves[1], likeliest, "{first}");
            searcher.clear();
            let fresh = line(searcher, &position, first, None);
            line(searcher, &position, first, Some(20_000));
            assert!((line(searcher, &position, first, None).score - fresh.score).abs() < 150, "{first}");
            changed += usize::from(fresh.moves[1] != likeliest);
        }
        assert!(changed > 0);
    }

    #[test]
    fn a_reply_that_mates_pays_nothing() {
        let position: Position = "sfen 4k4/9/9/9/9/9/4p4/P8/4K4 b g 1".parse().unwrap();
        assert_eq!(line(&mut searcher(), &position, mv("9h9g"), Some(20_000)).score, Score::mated_in(2));
    }
}
