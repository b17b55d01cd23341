//! Iterative deepening, aspiration windows and the root's moves.

use std::cmp::Reverse;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::leaves::LeafCounts;
use super::move_picker::MovePicker;
use super::node::SearchArgs;
use super::time_manager::{BestMoveStability, TimeManager};
use super::transposition_table::TtEntry;
use super::worker::{Aborted, SearchResult, Worker};
use super::{Depth, Line, MAX_DEPTH, MAX_PLY, Report, params};
use crate::eval::{Score, Stability};
use crate::shogi::{Move, Position};

/// How deeply the only legal move is searched on a clock, for the sake of a score and a move to ponder.
const FORCED_MOVE_DEPTH: Depth = 6;
/// How deeply a shorter mate is looked for on a clock, once df-pn has proved one.
const PROVED_MATE_DEPTH: Depth = 12;

pub(super) struct RootMove {
    pub mv: Move,
    pub leaves: LeafCounts,
    /// As of the last time that this move was among the best. Most never are, and their lines have no moves.
    line: Line,
    /// A mate that df-pn has proved. The move scores no less, whatever alpha-beta sees.
    mate: Option<Box<Line>>,
    nodes: u64,
}

impl RootMove {
    fn new(mv: Move, score: Score) -> Self {
        Self { mv, leaves: LeafCounts::default(), line: Line::given(Vec::new(), score), mate: None, nodes: 0 }
    }

    fn reported_line(&self) -> Line {
        let moves = if self.line.moves.is_empty() { vec![self.mv] } else { self.line.moves.clone() };
        Line { moves, ..self.line }
    }
}

/// Puts the lines of an interrupted iteration in order. A move that it did not reach has lost to those that it did, so
/// its older score can be no higher than theirs.
fn rank_interrupted(moves: &mut [RootMove], depth: Depth) {
    moves.sort_by_key(|root| Reverse((root.line.depth == depth, root.line.depth > 0, root.line.score)));
    let mut ceiling = Score::INFINITE;
    for root in moves {
        ceiling = ceiling.min(root.line.score);
        root.line.score = ceiling;
    }
}

/// The share of the moves' nodes that the first did not take. Df-pn's nodes at the root are no move's.
fn rivals_share(moves: &[RootMove]) -> f64 {
    let all: u64 = moves.iter().map(|root| root.nodes).sum();
    1.0 - moves[0].nodes as f64 / all.max(1) as f64
}

impl Worker<'_> {
    /// Searches until a limit is reached. Returns the root's moves, the best first.
    pub fn iterative_deepening<S: Simd>(
        &mut self,
        simd: S,
        mut progress: impl FnMut(&Report),
    ) -> Vec<RootMove> {
        let mut moves = self.root_moves(simd);
        let request = self.shared.request;
        let (lines, mut stability) =
            (request.lines.clamp(1, moves.len().max(1)), BestMoveStability::default());
        let last_depth =
            if moves.is_empty() { 0 } else { request.limits.depth.unwrap_or(MAX_DEPTH).clamp(1, MAX_DEPTH) };
        for depth in 1..=last_depth {
            (self.root_depth, self.sel_depth) = (depth, 0);
            if (0..lines).any(|index| self.aspiration_search(simd, &mut moves, index).is_err()) {
                if request.thorough {
                    rank_interrupted(&mut moves[..lines], depth);
                }
                break;
            }
            // The moves that were hardest to refute are the likeliest to take over.
            moves[lines..].sort_by_key(|root| Reverse(root.nodes));
            if let Some(time) = &mut self.time {
                time.reserve = (request.reserve)(moves[0].line.score);
                progress(&self.report(&moves));
            }
            let best = &moves[0];
            let time_factor = stability.time_factor(best.mv, best.line.score, rivals_share(&moves));
            let mate_is_certain = (best.mate.is_some() && depth >= PROVED_MATE_DEPTH)
                || best.line.score.mate_plies().is_some_and(|plies| depth >= 2 * plies.abs() + 6);
            let is_settled =
                !request.thorough && (mate_is_certain || (moves.len() == 1 && depth >= FORCED_MOVE_DEPTH));
            let is_done = |time: &mut TimeManager| {
                time.is_past_optimum(time_factor) || (is_settled && time.is_on_clock())
            };
            if self.time.as_mut().is_some_and(is_done) {
                break;
            }
        }
        self.publish_nodes();
        moves
    }

    pub fn root_moves<S: Simd>(&mut self, simd: S) -> Vec<RootMove> {
        let (board, candidates) = (self.position.board(), self.shared.request.candidates);
        let score = self.evaluator.evaluation(simd, board).score();
        let mut order = candidates.to_vec();
        if order.is_empty() {
            let tt_move =
                self.tt.probe(board.key(), 0).and_then(|entry| entry.mv).filter(|&mv| board.is_legal(mv));
            let mut picker = MovePicker::new(tt_move, None);
            order.extend(std::iter::from_fn(|| self.pick(simd, &mut picker)));
        }
        order.into_iter().map(|mv| RootMove::new(mv, score)).collect()
    }

    /// Puts a move first if df-pn proves that it mates sooner than the best so far.
    fn prove_root_mate(&mut self, moves: &mut Vec<RootMove>) -> Result<(), Aborted> {
        let best = moves[0].line.score;
        let Some(mate) = self.prove_mate(best)?.filter(|mate| mate.score > best) else { return Ok(()) };
        let mv = mate.moves[0];
        // It may be a non-promotion that the search does not generate.
        if self.shared.request.candidates.is_empty() && moves.iter().all(|root| root.mv != mv) {
            moves.push(RootMove::new(mv, mate.score));
        }
        if let Some(index) = moves.iter().position(|root| root.mv == mv) {
            moves[..=index].rotate_right(1);
            (moves[0].line, moves[0].mate) = (mate.clone(), Some(Box::new(mate)));
        }
        Ok(())
    }

    /// Aspiration windows: finds the best move from `index` on, with a window around its last score that widens
    /// until it holds.
    fn aspiration_search<S: Simd>(
        &mut self,
        simd: S,
        moves: &mut Vec<RootMove>,
        index: usize,
    ) -> Result<(), Aborted> {
        let expected = moves[index].line.score;
        let mut width = params::aspiration_window() + expected.points().abs() / 32;
        let widen = |score: Score, by: i32| {
            let edge = score + by;
            if score.is_decisive() || edge.is_decisive() || by.abs() > 2000 {
                if by < 0 { -Score::INFINITE } else { Score::INFINITE }
            } else {
                edge
            }
        };
        if self.root_depth < 4 {
            width = i32::from(i16::MAX);
        }
        let mut args = SearchArgs::window(widen(expected, -width), widen(expected, width), self.root_depth);
        loop {
            if index == 0 {
                self.prove_root_mate(moves)?;
            }
            let score = self.search_root(simd, &mut moves[index..], args)?;
            width += width / 2;
            if score <= args.alpha {
                (args.alpha, args.depth) = (widen(score, -width), self.root_depth);
            } else if score >= args.beta {
                // A move that is better than hoped is confirmed a little less deeply, to get on sooner.
                (args.beta, args.depth) =
                    (widen(score, width), (args.depth - 1).max(self.root_depth - 3).max(1));
            } else {
                moves[..=index].sort_by_key(|root| Reverse(root.line.score));
                return Ok(());
            }
        }
    }

    /// Moves each new best move to the front as it is found, so that an aborted iteration is not wasted.
    #[simd]
    pub fn search_root<S: Simd>(
        &mut self,
        simd: S,
        moves: &mut [RootMove],
        args: SearchArgs,
    ) -> SearchResult {
        // With an entry to go by, the node is not tried for a mate, which might not be among these moves.
        let entry = TtEntry::unsearched(self.evaluator.evaluation(simd, self.position.board()), true);
        let Ok(node) = self.prepare_node::<S, true>(simd, args, self.board().key(), Some(entry)) else {
            return Err(Aborted);
        };
        debug_assert!(self.ply == 0 && args.alpha < args.beta);
        let (mut alpha, mut best) = (args.alpha, -Score::INFINITE);
        for index in 0..moves.len() {
            let (root, nodes_before) = (&mut moves[index], self.nodes);
            let may_prune = self.shared.request.prunes_root && !best.is_loss();
            if may_prune && self.is_enough(&node, index as i32) && !self.board().is_capture(root.mv) {
                continue;
            }
            let candidate = self.candidate(root.mv, index as i32 + 1);
            if may_prune && self.prune_move(&node, candidate, alpha).is_some() {
                continue;
            }
            let searched = self.search_move::<S, true>(simd, &node, candidate, alpha, args.depth - 1);
            root.nodes += self.nodes - nodes_before;
            let searched = searched?;
            let mate = root.mate.as_ref().filter(|mate| mate.score >= searched);
            let score = mate.map_or(searched, |mate| mate.score);
            if alpha.is_win() && score <= alpha {
                // These leaves show that the best move's mate is the shortest, and say nothing of this move.
                moves[0].leaves += self.take_leaves(alpha);
                continue;
            }
            root.leaves += self.take_leaves(score);
            best = best.max(score);
            if score > alpha {
                alpha = score;
                // Failing high leaves no line, and then the last one is the best guess.
                if let Some(mate) = mate {
                    root.line.moves.clone_from(&mate.moves);
                } else if score < args.beta {
                    self.update_pv(root.mv);
                    root.line.moves = self.pv[0].to_vec();
                }
                (root.line.score, root.line.depth, root.line.sel_depth) =
                    (score, self.root_depth, self.sel_depth);
                moves[..=index].rotate_right(1);
                if score >= args.beta {
                    break;
                }
            }
        }
        Ok(best)
    }

    /// The leaves of the root move that has just been searched. Once `known` is a mate, the search only asks whether
    /// there is a shorter one, and answers with lines in which the winner throws pieces away. Their signs would side
    /// with the loser, so they all count for the winner.
    fn take_leaves(&mut self, known: Score) -> LeafCounts {
        let (leaves, us) = (std::mem::take(&mut self.leaves), self.board().side_to_move());
        if known.is_decisive() { leaves.won_by(if known.is_win() { us } else { !us }) } else { leaves }
    }

    pub fn report(&mut self, moves: &[RootMove]) -> Report {
        let request = self.shared.request;
        let wanted = moves.iter().take(request.lines.max(1)).enumerate();
        let searched = wanted.filter(|(index, root)| *index == 0 || root.line.depth > 0);
        Report {
            lines: searched.map(|(_, root)| self.completed(root.reported_line())).collect(),
            nodes: self.publish_nodes(),
            elapsed: request.started.elapsed(),
            hashfull: self.tt.hashfull(),
            leaves: Vec::new(),
            stability: Stability::USUAL,
        }
    }

    /// Extends a line by TT moves where it stops short of its mate, or of a reply to ponder.
    fn completed(&self, mut line: Line) -> Line {
        // A line of one ply ends where it was scored.
        let usual = line.depth.clamp(1, 2) as usize;
        let wanted =
            line.score.mate_plies().map_or(usual, |plies| (plies.unsigned_abs() as usize).min(MAX_PLY));
        if line.moves.len() < wanted {
            let mut position = Position::new(self.shared.request.position.board().clone());
            line.moves.iter().for_each(|&mv| position.make(mv));
            while line.moves.len() < wanted
                && let Some(mv) = self.tt.probe(position.board().key(), 0).and_then(|entry| entry.mv)
                && position.play(mv).is_ok()
            {
                line.moves.push(mv);
            }
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::testing::with_worker;
    use super::*;

    #[test]
    fn the_nodes_of_df_pn_at_the_root_are_no_rivals() {
        with_worker("sfen 4k4/9/9/9/9/9/9/9/K8 b R2B2G2Sr2g2s4n4l18p 1", |worker| {
            let moves = dispatch!(Level::new(), simd => worker.iterative_deepening(simd, |_| {}));
            let by_moves: u64 = moves.iter().map(|root| root.nodes).sum();
            assert!(worker.nodes > by_moves);
            assert!(rivals_share(&moves[..1]).abs() < f64::EPSILON);
            assert!(rivals_share(&moves) < 1.0 - moves[0].nodes as f64 / worker.nodes as f64);
        });
    }
}
