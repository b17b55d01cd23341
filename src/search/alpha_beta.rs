//! Principal variation search of one node.

use arrayvec::ArrayVec;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::extension::Singularity;
use super::history::QuietKey;
use super::move_picker::MovePicker;
use super::node::{Candidate, Node, SearchArgs};
use super::opponent_model::ReplyPenalties;
use super::transposition_table::TtEntry;
use super::worker::{Aborted, SearchResult, Worker};
use super::{Depth, params};
use crate::eval::Score;
use crate::shogi::{Key, Move};

impl Worker<'_> {
    #[inline(always)]
    pub fn search<S: Simd, const PV: bool>(&mut self, simd: S, args: SearchArgs) -> SearchResult {
        if args.depth <= 0 {
            self.quiescence::<S, PV>(simd, args.alpha, args.beta, 0)
        } else {
            self.search_node::<S, PV>(simd, args)
        }
    }

    /// A null-window search, which asks only whether the score is at least `beta`.
    #[inline(always)]
    pub fn scout<S: Simd>(&mut self, simd: S, beta: Score, depth: Depth, cut_node: bool) -> SearchResult {
        self.search::<S, false>(simd, SearchArgs::null_window(beta, depth, cut_node))
    }

    #[simd]
    fn search_node<S: Simd, const PV: bool>(&mut self, simd: S, mut args: SearchArgs) -> SearchResult {
        debug_assert!(args.depth > 0 && !(PV && args.cut_node));
        // Step 1. Repetition, the move limit and entering-king wins.
        if let Some(score) = self.enter::<PV>(args.alpha, args.beta) {
            return Ok(score);
        }

        // Step 2. Mate distance pruning: no line from here can beat a mate that was found nearer the root.
        args.alpha = args.alpha.max(Score::mated_in(self.ply));
        args.beta = args.beta.min(Score::mate_in(self.ply + 1));
        if args.alpha >= args.beta {
            return Ok(args.alpha);
        }

        // Step 3. Transposition table cutoff. The entry of a board that recurs knows nothing of the draw ahead.
        let key = self.board().key() ^ self.reply_penalties().map_or(Key::default(), ReplyPenalties::salt);
        let entry = self.tt.probe(key, self.ply);
        let deep_enough = |entry: &TtEntry| {
            entry.depth >= args.depth + Depth::from(entry.score >= args.beta && !args.cut_node)
        };
        if let Some(entry) = entry
            .filter(|entry| !PV && args.excluded.is_none() && deep_enough(entry) && entry.bounds(args.beta))
            && !self.position.has_recurred()
        {
            self.update_tt_move_history(entry, args);
            return Ok(entry.score);
        }

        // Step 4. Static evaluation with correction history, and mate in one.
        let mut node = match self.prepare_node::<S, PV>(simd, args, key, entry) {
            Ok(node) => node,
            Err(mate) => return Ok(mate),
        };

        // Step 5. Static evaluation history, and hindsight adjustment of the last move's reduction.
        if let Some(gain) = self.static_gain().filter(|_| args.excluded.is_none()) {
            self.update_static_history(gain);
            node.args.depth += self.hindsight(args.depth, gain);
        }

        // Step 6. Razoring, reverse futility pruning, null move pruning and ProbCut, by a search and from the TT.
        if !PV
            && let Some(score) = self.prune_node(simd, &node)?.or_else(|| self.tt_probcut(&node, args.depth))
        {
            return Ok(score);
        }
        node.improving |= node.eval.is_some_and(|eval| eval.corrected >= args.beta);

        // Step 7. Internal iterative reduction: with no TT move, a shallower search finds one for next time.
        if (PV || args.cut_node) && node.args.depth >= params::iir_depth() && node.tt_move.is_none() {
            node.args.depth -= 1;
        }

        // Step 8. Mate search by df-pn. After a proof, the moves are searched only for a shorter mate.
        let expected = node.args.alpha.max(node.eval.map_or(-Score::INFINITE, |eval| eval.corrected));
        let mate = if PV { self.prove_mate(expected)? } else { None };
        if let Some(mate) = &mate {
            if mate.score >= args.beta {
                return Ok(self.accept_mate(&node, mate));
            }
            node.args.alpha = args.alpha.max(mate.score);
        }
        let score = self.search_moves::<S, PV>(simd, &node)?;
        Ok(mate.filter(|mate| mate.score >= score).map_or(score, |mate| self.accept_mate(&node, &mate)))
    }

    /// Evaluates a node and sets up its stack entry. The error is the score of a mate in one.
    #[inline(always)]
    pub fn prepare_node<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        args: SearchArgs,
        key: Key,
        entry: Option<TtEntry>,
    ) -> Result<Node, Score> {
        // A singular search shares the stack entry of the node that it is asking about.
        let (tt_pv, is_threatened) = if args.excluded.is_some() {
            (self.stack(0).tt_pv, self.stack(0).is_threatened)
        } else {
            (PV || entry.is_some_and(|entry| entry.tt_pv), false)
        };
        let eval =
            if self.board().in_check() { None } else { Some(self.static_eval(simd, key, entry.as_ref())?) };
        if let (Some(eval), None) = (eval, entry) {
            self.tt.store(key, self.ply, TtEntry::unsearched(eval.raw, tt_pv));
        }
        let static_eval = eval.map(|eval| eval.corrected);
        let stability = eval.map_or(self.stack(-1).stability, |eval| eval.raw.stability);
        let stack = self.stack_mut(0);
        (stack.static_eval, stack.stability, stack.tt_pv, stack.is_threatened) =
            (static_eval, stability, tt_pv, is_threatened);
        self.stack_mut(1).killer = None;
        self.stack_mut(2).cutoffs = 0;
        let earlier = self.stack(-2).static_eval.or(self.stack(-4).static_eval);
        let tt_move = entry.and_then(|entry| entry.mv).filter(|&mv| self.board().is_legal(mv));
        Ok(Node { args, key, entry, tt_move, tt_pv, eval, improving: static_eval > earlier, stability })
    }

    #[inline(always)]
    pub fn candidate(&self, mv: Move, number: i32) -> Candidate {
        let (board, tables) = (self.board(), &self.histories.moves);
        let (captures, checks) = (board.is_capture(mv), board.gives_check(mv));
        let history = if captures {
            tables.capture(board, mv)
        } else {
            tables.quiet(self.prior_moves(0), QuietKey::of(board, mv))
        };
        Candidate { mv, number, captures, checks, history, order_gap: 0 }
    }

    #[inline(always)]
    fn search_moves<S: Simd, const PV: bool>(&mut self, simd: S, node: &Node) -> SearchResult {
        let SearchArgs { mut alpha, beta, mut depth, excluded, .. } = node.args;
        // Step 9. Staged move generation, with futility pruning of whole groups of quiet moves.
        let replies_pay = self.reply_penalties().is_some();
        if replies_pay {
            self.expect_replies(node.tt_move)?;
        }
        let mut picker = MovePicker::new(node.tt_move, self.stack(0).killer);
        let (mut best, mut best_move, mut number) = (self.prune_quiets::<PV>(node, &mut picker), None, 0);
        let mut tried = ArrayVec::<Move, 32>::new();

        while let Some(mv) = self.pick(simd, &mut picker) {
            if Some(mv) == excluded {
                continue;
            }
            number += 1;
            let order_gap = picker.order_gap().map_or(0, |order_gap| order_gap - params::usual_order_gap());
            let candidate = Candidate { order_gap, ..self.candidate(mv, number) };

            // Step 10. Late move pruning, futility pruning, history pruning and SEE pruning.
            if !best.is_loss() && Some(mv) != node.tt_move {
                if self.is_enough(node, number) {
                    picker.skip_quiets();
                }
                if let Some(at_most) = self.prune_move(node, candidate, alpha) {
                    best = best.max(at_most);
                    continue;
                }
            }

            // Step 11. Singular extension and multi-cut.
            let extension = match self.singular_extension::<S, PV>(simd, node, mv)? {
                Singularity::Extend(plies) => plies,
                Singularity::MultiCut(score) => return Ok(score),
            };

            // Step 12. Late move reduction and principal variation search.
            let score = if replies_pay {
                self.search_reply::<S, PV>(simd, node, candidate, alpha, depth - 1 + extension)?
            } else {
                self.search_move::<S, PV>(simd, node, candidate, alpha, depth - 1 + extension)?
            };
            // Should a singular move fail after all, its rivals get a ply more too.
            depth += Depth::from(extension > 0 && depth < params::singular_node_depth());
            best = best.max(score);
            if score <= alpha {
                let _ignored_when_full = tried.try_push(mv);
                continue;
            }
            (alpha, best_move) = (score, Some(mv));
            if PV {
                self.update_pv(mv);
            }
            if score >= beta {
                self.stack_mut(0).cutoffs += 1;
                break;
            }
        }

        // Step 13. Mate. In shogi, having no legal move loses even out of check.
        if best == -Score::INFINITE {
            return Ok(if excluded.is_some() { alpha } else { Score::mated_in(self.ply) });
        }

        // Step 14. History, correction history, killer and transposition table updates.
        self.update_tables(node, best, best_move, &tried);
        Ok(best)
    }

    /// Searches one move: reduced and with a null window at first, and more fully for as long as it beats `alpha`.
    #[inline(always)]
    pub fn search_move<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        node: &Node,
        candidate: Candidate,
        alpha: Score,
        mut depth: Depth,
    ) -> Result<Score, Aborted> {
        let is_first = candidate.number == 1;
        let reduction = self.reduction::<PV>(node, candidate);
        self.stack_mut(0).move_count = candidate.number;
        self.make(simd, candidate.mv)?;
        let (mut score, mut needs_scout) = (Score::INFINITE, !(PV && is_first));
        if reduction < 0 || (reduction > 0 && depth > 1) {
            let reduced = self.reduce(depth, reduction);
            score = -self.scout(simd, -alpha, reduced, true)?;
            self.stack_mut(-1).reduction = 0;
            if score > alpha {
                self.reward_last_move(params::re_search_bonus());
            }
            // Deeper re-search: a reduced move that beats alpha by a wide margin earns an extra ply.
            let is_far_better = score > alpha + params::deeper_margin() + 4 * depth;
            depth += Depth::from(is_far_better && reduction > 0 && self.may_extend());
            needs_scout = score > alpha && depth > reduced;
        }
        if needs_scout {
            score = -self.scout(simd, -alpha, depth, !node.args.cut_node)?;
        }
        if PV && score > alpha {
            score = -self.search::<S, true>(simd, SearchArgs::window(-node.args.beta, -alpha, depth))?;
        }
        self.unmake(score);
        debug_assert!(-Score::INFINITE < score && score < Score::INFINITE);
        Ok(score)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::testing::with_worker;
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn a_singular_search_leaves_what_is_known_of_its_node() {
        with_worker("startpos moves 7g7f", |worker| {
            let args =
                SearchArgs { excluded: Some(mv("3c3d")), ..SearchArgs::null_window(Score::ZERO, 3, true) };
            (worker.stack_mut(0).tt_pv, worker.stack_mut(0).is_threatened) = (true, true);
            let key = worker.board().key();
            let node =
                dispatch!(Level::new(), simd => worker.prepare_node::<_, false>(simd, args, key, None));
            assert!(node.unwrap().tt_pv && worker.stack(0).tt_pv && worker.stack(0).is_threatened);
        });
    }

    #[test]
    fn a_node_that_fails_low_allows_for_the_moves_that_were_futile() {
        with_worker("sfen 4k4/9/9/9/9/9/9/9/4K4 b - 1", |worker| {
            dispatch!(Level::new(), simd => {
                let (key, args) = (worker.board().key(), SearchArgs::window(Score::ZERO, Score::INFINITE, 1));
                let mut node = worker.prepare_node::<_, true>(simd, args, key, None).unwrap();
                // A static evaluation that is far too high leaves the searched move well below the futile ones.
                node.eval.as_mut().unwrap().corrected = Score::estimate(3000);
                node.args.alpha = Score::estimate(4000);
                let bound = worker.search_moves::<_, true>(simd, &node).ok().unwrap();
                assert!((3001..=4000).contains(&bound.points()), "{bound:?}");
            });
        });
    }
}
