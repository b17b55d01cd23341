//! What a node teaches the tables.

use super::node::{Node, Task};
use super::params;
use super::table::{Bound, Entry};
use super::worker::Worker;
use crate::eval::Score;
use crate::shogi::Move;

impl Worker<'_> {
    /// A quiet move that refutes from the table has been as good as one that had to be searched.
    #[inline(always)]
    pub fn credit_table_move(&mut self, entry: Entry, task: Task) {
        let (context, board) = (self.context(0), self.position.board());
        if let Some(mv) =
            entry.mv.filter(|&mv| entry.score >= task.beta && !board.is_capture(mv) && board.is_legal(mv))
        {
            let bonus = (params::table_bonus() * task.depth).min(params::bonus_limit());
            self.experience.history.reward(board, context, mv, bonus);
        }
    }

    /// Rewards the last move, if it was quiet, by what it added to the static score.
    #[inline(always)]
    pub fn credit_last_move(&mut self, gain: i32) {
        if let Some(last) = self.frame(-1).quiet {
            let bonus = (gain + params::static_tempo()).clamp(-300, 300) * params::static_bonus() / 16;
            let context = self.context(-1);
            self.experience.history.reward_quiet(context, last, bonus);
        }
    }

    /// Records a node's result in the history, correction and transposition tables.
    #[inline(never)]
    pub fn learn(&mut self, node: &Node, best: Score, best_move: Option<Move>, failures: &[Move]) {
        let Task { beta, depth, excluded, .. } = node.task;
        let bonus = (params::bonus_by_depth() * depth - 60).min(params::bonus_limit());
        let malus = (params::malus_by_depth() * depth - 40).min(params::malus_limit());
        let (context, board) = (self.context(0), self.position.board());
        let wins_by_capture = best_move.is_some_and(|mv| board.is_capture(mv));
        if let Some(mv) = best_move {
            self.experience.history.reward(board, context, mv, bonus);
            // That a capture was best says nothing against the quiet moves.
            for &failure in failures.iter().filter(|&&failure| !wins_by_capture || board.is_capture(failure))
            {
                self.experience.history.reward(board, context, failure, -malus);
            }
        } else if let Some(last) = self.frame(-1).quiet.filter(|_| node.task.cut || node.was_pv) {
            // The last move was expected to be refuted, and was not.
            let context = self.context(-1);
            self.experience.history.reward_quiet(context, last, bonus);
        }

        if excluded.is_none() {
            let bound = match best_move {
                None => Bound::Upper,
                Some(_) if best >= beta => Bound::Lower,
                Some(_) => Bound::Exact,
            };
            let static_score = node.standing.map_or(Score::ZERO, |standing| standing.raw);
            let entry = Entry { mv: best_move, score: best, bound, depth, static_score, was_pv: node.was_pv };
            self.table.store(node.key, self.ply, entry);
            if let Some(standing) =
                node.standing.filter(|standing| !wins_by_capture && entry.settles(standing.corrected))
            {
                self.experience.corrections.learn(
                    board.side_to_move(),
                    standing.likeness,
                    best - standing.corrected,
                    depth,
                );
            }
        }
        if best >= beta && !wins_by_capture {
            self.frame_mut(0).killer = best_move;
        }
    }
}
