//! Updating the histories and the transposition table with a node's result.

use super::node::{Node, SearchArgs};
use super::params;
use super::transposition_table::{Bound, TtEntry};
use super::worker::Worker;
use crate::eval::Score;
use crate::shogi::Move;

impl Worker<'_> {
    /// A quiet TT move that gives a cutoff earns a bonus, as it would have if it had been searched.
    #[inline(always)]
    pub fn update_tt_move_history(&mut self, entry: TtEntry, args: SearchArgs) {
        let (prior_moves, board) = (self.prior_moves(0), self.position.board());
        if let Some(mv) =
            entry.mv.filter(|&mv| entry.score >= args.beta && !board.is_capture(mv) && board.is_legal(mv))
        {
            let bonus = (params::tt_move_bonus() * args.depth).min(params::bonus_limit());
            self.histories.moves.update(board, prior_moves, mv, bonus);
        }
    }

    /// Adds a bonus to the move that led to this node, if it was quiet.
    #[inline(always)]
    pub fn reward_last_move(&mut self, bonus: i32) {
        if let Some(last) = self.stack(-1).quiet {
            let prior_moves = self.prior_moves(-1);
            self.histories.moves.update_quiet(prior_moves, last, bonus);
        }
    }

    /// Rewards the last move by what it added to the static evaluation.
    #[inline(always)]
    pub fn update_static_history(&mut self, gain: i32) {
        self.reward_last_move((gain + params::static_tempo()).clamp(-300, 300) * params::static_bonus() / 16);
    }

    /// Records a node's result in the history, correction and transposition tables.
    #[inline(never)]
    pub fn update_tables(&mut self, node: &Node, best: Score, best_move: Option<Move>, tried: &[Move]) {
        let SearchArgs { beta, depth, excluded, .. } = node.args;
        let bonus = (params::bonus_by_depth() * depth - 60).min(params::bonus_limit());
        let malus = (params::malus_by_depth() * depth - 40).min(params::malus_limit());
        let (prior_moves, board) = (self.prior_moves(0), self.position.board());
        let best_is_capture = best_move.is_some_and(|mv| board.is_capture(mv));
        if let Some(mv) = best_move {
            self.histories.moves.update(board, prior_moves, mv, bonus);
            // That a capture was best says nothing against the quiet moves.
            for &other in tried.iter().filter(|&&other| !best_is_capture || board.is_capture(other)) {
                self.histories.moves.update(board, prior_moves, other, -malus);
            }
        }

        let last_number = self.stack(-1).move_count;
        if best_move.is_none() {
            // Fail-low bonus: the last move was not refuted, though it was expected to be, or came late in the order.
            let is_surprise = node.args.cut_node || node.tt_pv;
            let share =
                64 * i32::from(is_surprise) + params::late_surprise_bonus() * i32::from(last_number > 6);
            self.reward_last_move(bonus * share / 64);
        } else if best >= beta && last_number <= 2 {
            self.reward_last_move(-malus * params::early_refutation_malus() / 64);
        }

        if excluded.is_none() {
            let bound = match best_move {
                None => Bound::Upper,
                Some(_) if best >= beta => Bound::Lower,
                Some(_) => Bound::Exact,
            };
            // A move that is not refuted may well become part of the line that its parent is on.
            let tt_pv = node.tt_pv || (best_move.is_none() && depth > 3 && self.stack(-1).tt_pv);
            let static_eval = node.stored_eval();
            let entry = TtEntry { mv: best_move, score: best, bound, depth, static_eval, tt_pv };
            self.tt.store(node.key, self.ply, entry);
            if let Some(eval) = node.eval.filter(|eval| !best_is_capture && entry.bounds(eval.corrected)) {
                let (mover, error) = (self.board().side_to_move(), best - eval.corrected);
                let keys = self.stack(0).correction_keys;
                self.histories.correction.update(mover, keys, error, depth);
            }
        }
        if best >= beta && !best_is_capture {
            self.stack_mut(0).killer = best_move;
        }
    }
}
