//! Mate search by df-pn at PV nodes. It finds the long mates that alpha-beta prunes away, for whichever side is to move.

use super::node::Node;
use super::transposition_table::{Bound, TtEntry};
use super::worker::{Aborted, Worker};
use super::{Depth, Line, MAX_PLY};
use crate::eval::Score;
use crate::mate::Prover;
use crate::shogi::EnteringKingRule;

impl Worker<'_> {
    /// The mover's mate by checks, if df-pn has proved one or can do so now. `expected` is the mover's likely score.
    #[inline(never)]
    pub fn prove_mate(&mut self, expected: Score) -> Result<Option<Line>, Aborted> {
        let board = self.position.board();
        // Under the try rule, a king may win by fleeing.
        if self.rules.entering_king == EnteringKingRule::Try || board.king(!board.side_to_move()).is_none() {
            return Ok(None);
        }
        let Some(prover) = self.prover.take() else { return Ok(None) };
        let line = self.attempt_mate(prover, expected).map(|plies| self.mate_line(prover, plies?));
        self.prover = Some(prover);
        line
    }

    /// Runs df-pn from one look at the clock to the next. Only at the root does it go on to shorten a mate.
    fn attempt_mate(&mut self, prover: &mut Prover, expected: Score) -> Result<Option<usize>, Aborted> {
        let (ply, start) = (self.ply, self.nodes);
        let end = start + self.mate_budget.allowance(ply, expected, start);
        let mut attempt = prover.attempt(self.board(), 0);
        while self.nodes < end && !attempt.is_settled && (ply == 0 || attempt.mate.is_none()) {
            self.poll()?;
            let before = prover.nodes();
            attempt = prover.attempt(self.board(), end.min(self.next_poll) - self.nodes);
            self.nodes += prover.nodes() - before;
        }
        // A success is free, because a mate that answers one move often answers many, and each needs its own proof.
        if ply == 0 || attempt.mate.is_none() {
            self.mate_budget.spend(ply, self.nodes - start);
        }
        Ok(attempt.mate)
    }

    /// None if the move limit would come first.
    fn mate_line(&self, prover: &mut Prover, plies: usize) -> Option<Line> {
        if self.rules.plies_left(self.board()).is_some_and(|left| plies as u32 - 1 > left) {
            return None;
        }
        let (mut moves, sel_depth) = (prover.line(self.board(), plies), self.ply + plies);
        moves.truncate(MAX_PLY - self.ply);
        let (score, depth) = (Score::mate_in(sel_depth), self.root_depth);
        (!moves.is_empty()).then_some(Line { moves, score, depth, sel_depth })
    }

    /// Makes a proved mate the result of a node, and stores it deep enough to end any later visit.
    pub fn accept_mate(&mut self, node: &Node, mate: &Line) -> Score {
        let (mv, score, bound) = (mate.moves.first().copied(), mate.score, Bound::Lower);
        let depth = node.args.depth + mate.sel_depth as Depth;
        let static_eval = node.stored_eval();
        self.tt.store(node.key, self.ply, TtEntry { mv, score, bound, depth, static_eval, tt_pv: true });
        self.pv[self.ply] = mate.moves.iter().copied().collect();
        score
    }
}
