//! Principal variation search of one node.

use arrayvec::ArrayVec;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::extension::Singularity;
use super::history::QuietKey;
use super::methods::Reducer;
use super::picker::Picker;
use super::table::Entry;
use super::worker::{Aborted, Searched, Standing, Worker};
use super::{Depth, params};
use crate::eval::Score;
use crate::shogi::{Key, Move};

/// What is asked of a node.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub alpha: Score,
    pub beta: Score,
    pub depth: Depth,
    /// Whether the node is expected to fail high.
    pub cut: bool,
    /// A move to leave out, to learn whether it is the only good one.
    pub excluded: Option<Move>,
}

impl Task {
    /// Asks only whether the score is at least `threshold`.
    #[inline(always)]
    pub fn test(threshold: Score, depth: Depth, cut: bool) -> Self {
        Self { alpha: threshold - 1, beta: threshold, depth, cut, excluded: None }
    }

    #[inline(always)]
    pub fn window(alpha: Score, beta: Score, depth: Depth) -> Self {
        Self { alpha, beta, depth, cut: false, excluded: None }
    }
}

/// What is known of a node before its moves are searched.
pub(super) struct Node {
    pub task: Task,
    pub key: Key,
    pub entry: Option<Entry>,
    /// Legal.
    pub table_move: Option<Move>,
    pub was_pv: bool,
    /// None in check.
    pub standing: Option<Standing>,
    /// Whether the static score is better than on this side's last turn.
    pub improving: bool,
}

/// A move about to be searched.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub mv: Move,
    /// 1 for the first move of its node.
    pub number: i32,
    pub captures: bool,
    pub checks: bool,
    pub history: i32,
    /// How much further than is usual its rank falls short of the best quiet move's.
    pub shortfall: i32,
}

impl Worker<'_> {
    #[inline(always)]
    pub fn search<S: Simd, const PV: bool>(&mut self, simd: S, task: Task) -> Searched {
        if task.depth <= 0 {
            self.quiesce::<S, PV>(simd, task.alpha, task.beta, 0)
        } else {
            self.search_node::<S, PV>(simd, task)
        }
    }

    #[simd]
    fn search_node<S: Simd, const PV: bool>(&mut self, simd: S, mut task: Task) -> Searched {
        if let Some(score) = self.enter::<PV>() {
            return Ok(score);
        }
        // No line from here can beat a mate that has been found nearer the root.
        task.alpha = task.alpha.max(Score::mated_in(self.ply));
        task.beta = task.beta.min(Score::mate_in(self.ply + 1));
        if task.alpha >= task.beta {
            return Ok(task.alpha);
        }

        let key = self.board().key();
        let entry = self.table.probe(key, self.ply);
        let deep_enough =
            |entry: &Entry| entry.depth >= task.depth + Depth::from(entry.score >= task.beta && !task.cut);
        if let Some(entry) = entry
            .filter(|entry| !PV && task.excluded.is_none() && deep_enough(entry) && entry.settles(task.beta))
        {
            self.credit_table_move(entry, task);
            return Ok(entry.score);
        }

        let mut node = match self.survey::<S, PV>(simd, task, key, entry) {
            Ok(node) => node,
            Err(mate) => return Ok(mate),
        };
        if let Some(gain) = self.last_gain().filter(|_| task.excluded.is_none()) {
            self.credit_last_move(gain);
            node.task.depth += self.hindsight(task.depth, gain);
        }
        if !PV && let Some(score) = self.prune_node(simd, &node)? {
            return Ok(score);
        }
        // With no move from the table, a shallower search now finds one for the next iteration.
        if (PV || task.cut) && node.task.depth >= params::blind_depth() && node.table_move.is_none() {
            node.task.depth -= 1;
        }
        self.search_moves::<S, PV>(simd, &node)
    }

    /// Fails with the score of a mate in one.
    #[inline(always)]
    pub fn survey<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        task: Task,
        key: Key,
        entry: Option<Entry>,
    ) -> Result<Node, Score> {
        let was_pv = PV || entry.is_some_and(|entry| entry.was_pv);
        let standing =
            if self.board().in_check() { None } else { Some(self.stand(simd, key, entry.as_ref())?) };
        if let (Some(standing), None) = (standing, entry) {
            self.table.store(key, self.ply, Entry::unsearched(standing.raw, was_pv));
        }
        let static_score = standing.map(|standing| standing.corrected);
        self.frame_mut(0).static_score = static_score;
        self.frame_mut(1).killer = None;
        self.frame_mut(2).cutoffs = 0;
        let earlier = self.frame(-2).static_score.or(self.frame(-4).static_score);
        let table_move = entry.and_then(|entry| entry.mv).filter(|&mv| self.board().is_legal(mv));
        Ok(Node { task, key, entry, table_move, was_pv, standing, improving: static_score > earlier })
    }

    #[inline(always)]
    pub fn candidate(&self, mv: Move, number: i32) -> Candidate {
        let (board, tables) = (self.board(), &self.experience.history);
        let history = if board.is_capture(mv) {
            tables.rate_capture(board, mv)
        } else {
            tables.quiets(self.context(0)).rate(QuietKey::of(board, mv))
        };
        Candidate {
            mv,
            number,
            captures: board.is_capture(mv),
            checks: board.gives_check(mv),
            history,
            shortfall: 0,
        }
    }

    #[inline(always)]
    fn search_moves<S: Simd, const PV: bool>(&mut self, simd: S, node: &Node) -> Searched {
        let Task { mut alpha, beta, depth, excluded, .. } = node.task;
        let mut picker = Picker::new(node.table_move, self.frame(0).killer);
        if depth >= params::guide_depth()
            && let Reducer::Guided(model) = &self.methods.reducer
        {
            picker.follow(&model.softmax);
        }
        let (mut best, mut best_move, mut number) = (self.narrow::<PV>(node, &mut picker), None, 0);
        let mut failures = ArrayVec::<Move, 32>::new();

        while let Some(mv) = self.pick(simd, &mut picker) {
            if Some(mv) == excluded {
                continue;
            }
            number += 1;
            let shortfall = picker.shortfall().map_or(0, |shortfall| shortfall - params::usual_shortfall());
            let candidate = Candidate { shortfall, ..self.candidate(mv, number) };
            if !best.is_loss()
                && Some(mv) != node.table_move
                && self.prune_move(node, candidate, alpha, &mut picker)
            {
                continue;
            }
            let extension = match self.singularity::<S, PV>(simd, node, mv)? {
                Singularity::Extend(plies) => plies,
                Singularity::ManyCuts(score) => return Ok(score),
            };
            let score = self.search_move::<S, PV>(simd, node, candidate, alpha, depth - 1 + extension)?;
            best = best.max(score);
            if score <= alpha {
                let _ignored_when_full = failures.try_push(mv);
                continue;
            }
            (alpha, best_move) = (score, Some(mv));
            if PV {
                self.extend_line(mv);
            }
            if score >= beta {
                self.frame_mut(0).cutoffs += 1;
                break;
            }
        }

        if best == -Score::INFINITE {
            return Ok(if excluded.is_some() { alpha } else { Score::mated_in(self.ply) });
        }
        self.learn(node, best, best_move, &failures);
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
        self.make(simd, candidate.mv)?;
        let mut score = Score::INFINITE;
        if reduction > 0 && depth > 1 {
            self.frame_mut(-1).reduction = reduction;
            score = -self.search::<S, false>(simd, Task::test(-alpha, (depth - reduction).max(1), true))?;
            self.frame_mut(-1).reduction = 0;
            // A reduced move that surprises by a wide margin has earned a closer look than its siblings.
            depth += Depth::from(score > alpha + params::deeper_margin() + 4 * depth && self.may_extend());
        }
        if score > alpha && !(PV && is_first) {
            score = -self.search::<S, false>(simd, Task::test(-alpha, depth, !node.task.cut))?;
        }
        if PV && score > alpha {
            score = -self.search::<S, true>(simd, Task::window(-node.task.beta, -alpha, depth))?;
        }
        self.unmake();
        Ok(score)
    }
}
