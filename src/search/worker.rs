//! One thread's search state, and the steps that every kind of node shares.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use arrayvec::ArrayVec;
use bytemuck::Zeroable;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::correction::{CorrectionHistory, CorrectionKeys};
use super::history::{MoveHistory, PieceTo, PriorMoves, QuietKey};
use super::leaves::LeafCounts;
use super::mate_budget::MateBudget;
use super::move_ordering::MoveScorer;
use super::move_picker::MovePicker;
use super::node::StaticEval;
use super::opponent_model::ReplyPenalties;
use super::time_manager::TimeManager;
use super::transposition_table::{Bound, TranspositionTable, TtEntry};
use super::{Control, Depth, MAX_PLY, Methods, Request, Rules};
use crate::eval::{EvalModel, Evaluator, Score, StabilityLevel};
use crate::mate::{Prover, mate_in_one};
use crate::platform::Buffer;
use crate::policy::{Category, OrderingPolicy};
use crate::shogi::Recurrence::{Fourfold, IfRepeated};
use crate::shogi::{Board, Key, Move, Position, Repetition};

/// Nodes between looks at the clock and at the other threads: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 256;
/// The first iteration may use this many nodes whatever the clock says, because a move chosen with no search at
/// all loses as surely as a fallen flag.
const GRACE_NODES: u64 = 10_000;
/// The most that df-pn's table grows to.
pub(super) const PROVER_MEGABYTES: usize = 2;
/// Stack entries before the root's, so that a node can look four plies back.
const ENTRIES_BEFORE_ROOT: usize = 5;

/// The search has been told to stop. Its line of moves is left half played.
pub(super) struct Aborted;

pub(super) type SearchResult = Result<Score, Aborted>;

/// What a thread learns over a game.
#[derive(Zeroable)]
pub(super) struct Histories {
    pub moves: MoveHistory,
    pub correction: CorrectionHistory,
    /// Steered searches correct another static evaluation, so they have a history of their own. This is the one that is
    /// not in use.
    idle_correction: CorrectionHistory,
    is_steered: bool,
}

/// What a thread keeps from one search to the next.
pub(super) struct ThreadState {
    pub evaluator: Evaluator,
    pub policy: &'static OrderingPolicy,
    /// One element, in a buffer for the sake of huge pages.
    pub histories: Buffer<Histories>,
    /// Made by the first search that proves mates. Only the main thread has one: the others would repeat its work.
    prover: Option<Prover>,
}

impl ThreadState {
    pub fn new(model: &EvalModel) -> Self {
        let (evaluator, policy) = (Evaluator::new(model), OrderingPolicy::embedded());
        Self { evaluator, policy, histories: Buffer::zeroed(1), prover: None }
    }

    pub fn clear(&mut self) {
        self.histories.clear();
        self.prover = None;
    }
}

/// What the threads of one search share.
pub(super) struct SharedState<'a> {
    pub request: &'a Request<'a>,
    pub control: &'a Control,
    pub tt: &'a TranspositionTable,
    pub nodes: AtomicU64,
    /// Set when the main thread has finished.
    pub finished: AtomicBool,
}

impl<'a> SharedState<'a> {
    pub fn new(request: &'a Request<'a>, control: &'a Control, tt: &'a TranspositionTable) -> Self {
        Self { request, control, tt, nodes: AtomicU64::new(0), finished: AtomicBool::new(false) }
    }
}

/// One ply of the search stack: what a node leaves for those below and after it.
#[derive(Clone, Copy, Default)]
pub(super) struct StackEntry {
    /// After correction. None in check.
    pub static_eval: Option<Score>,
    /// Set on the way to the node, unless it is in check.
    pub correction_keys: CorrectionKeys,
    /// As in the node.
    pub stability: StabilityLevel,
    pub tt_pv: bool,
    /// Whether passing was found to allow a mate (詰めろ).
    pub is_threatened: bool,
    /// The move being searched, and its indices in the history tables if it is quiet.
    pub mv: Option<Move>,
    pub piece_to: PieceTo,
    pub quiet: Option<QuietKey>,
    /// How many moves had been picked when the last was searched.
    pub move_count: i32,
    /// The last quiet move that refuted a sibling of this node.
    pub killer: Option<Move>,
    /// How many nodes at this ply have failed high under the current grandparent.
    pub cutoffs: u32,
    /// The plies that have been taken off the move, during its reduced search.
    pub reduction: Depth,
    /// In a realization search, the move's main category, and the part of a ply that its line has yet to pay.
    pub category: Option<Category>,
    pub owed: i32,
}

pub(super) struct Worker<'a> {
    pub shared: &'a SharedState<'a>,
    pub tt: &'a TranspositionTable,
    pub rules: Rules,
    pub methods: &'a Methods,
    policy: &'a OrderingPolicy,
    /// Only the main thread has one.
    pub time: Option<TimeManager<'a>>,
    pub position: Position,
    pub evaluator: &'a mut Evaluator,
    pub histories: &'a mut Histories,
    /// Only on the main thread, and only if the request asks for it.
    pub prover: Option<&'a mut Prover>,
    pub mate_budget: MateBudget,
    pub penalties: Option<ReplyPenalties>,
    /// Under the root move that is being searched.
    pub leaves: LeafCounts,
    /// Whether no move has been searched from this node yet.
    is_leaf: bool,
    pub ply: usize,
    pub sel_depth: usize,
    /// The iteration in progress.
    pub root_depth: Depth,
    pub nodes: u64,
    /// The nodes that have entered quiescence.
    pub horizon_nodes: u64,
    /// Whether this is a window search, whose point is the size of its tree. It extends nothing, and does not
    /// prune by margins of score, which would cut every lopsided position down to the same stump.
    pub is_window_search: bool,
    /// The triangular PV table: the best line found from each ply.
    pub pv: Vec<ArrayVec<Move, MAX_PLY>>,
    stack: [StackEntry; ENTRIES_BEFORE_ROOT + MAX_PLY + 3],
    published_nodes: u64,
    pub next_poll: u64,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a SharedState<'a>, state: &'a mut ThreadState, is_main: bool) -> Self {
        let (evaluator, policy, histories) = (&mut state.evaluator, state.policy, &mut state.histories[0]);
        let request = shared.request;
        let mut rules = request.rules;
        // A game that has been played past its limit evidently does not have it.
        rules.last_move_number =
            rules.last_move_number.filter(|&last| last >= request.position.board().move_number());
        evaluator.reset();
        evaluator.steer(request.steering);
        if std::mem::replace(&mut histories.is_steered, request.steering.is_some()) != histories.is_steered {
            std::mem::swap(&mut histories.correction, &mut histories.idle_correction);
        }
        let prover = (is_main && request.proves_mates)
            .then(|| state.prover.get_or_insert_with(|| Prover::new(PROVER_MEGABYTES)));
        let mut worker = Self {
            shared,
            tt: shared.tt,
            rules,
            methods: request.methods,
            policy,
            time: is_main.then(|| TimeManager::new(request, shared.control)),
            position: request.position.for_search(),
            evaluator,
            histories,
            prover,
            mate_budget: MateBudget::default(),
            penalties: request.opponent.map(ReplyPenalties::new),
            leaves: LeafCounts::default(),
            is_leaf: false,
            ply: 0,
            sel_depth: 0,
            root_depth: 0,
            nodes: 0,
            horizon_nodes: 0,
            is_window_search: false,
            pv: std::iter::repeat_with(ArrayVec::new).take(MAX_PLY + 2).collect(),
            stack: [StackEntry::default(); _],
            published_nodes: 0,
            next_poll: 0,
        };
        worker.set_correction_keys();
        worker
    }

    #[inline(always)]
    pub fn board(&self) -> &Board {
        self.position.board()
    }

    /// The stack entry `offset` plies below this node's.
    #[inline(always)]
    pub fn stack(&self, offset: isize) -> &StackEntry {
        &self.stack[(ENTRIES_BEFORE_ROOT + self.ply).wrapping_add_signed(offset)]
    }

    #[inline(always)]
    pub fn stack_mut(&mut self, offset: isize) -> &mut StackEntry {
        &mut self.stack[(ENTRIES_BEFORE_ROOT + self.ply).wrapping_add_signed(offset)]
    }

    /// What the last move added to its player's static evaluation, if neither position is in check.
    #[inline(always)]
    pub fn static_gain(&self) -> Option<i32> {
        Some(-self.stack(0).static_eval? - self.stack(-1).static_eval?)
    }

    /// The moves that index continuation history at the node `offset` plies below this one.
    #[inline(always)]
    pub fn prior_moves(&self, offset: isize) -> PriorMoves {
        [self.stack(offset - 1).piece_to, self.stack(offset - 2).piece_to, self.stack(offset - 4).piece_to]
    }

    /// Finds this node's slots in correction history, and starts fetching them.
    #[inline(always)]
    fn set_correction_keys(&mut self) {
        let keys = CorrectionKeys::of(self.board(), [self.stack(-1).piece_to, self.stack(-2).piece_to]);
        self.histories.correction.prefetch(self.board().side_to_move(), keys);
        self.stack_mut(0).correction_keys = keys;
    }

    #[inline(always)]
    pub fn pick<S: Simd>(&self, simd: S, picker: &mut MovePicker) -> Option<Move> {
        let (position, policy, rules) = (&self.position, self.policy, &self.rules);
        let (history, prior_moves) = (&self.histories.moves, self.prior_moves(0));
        picker.next(simd, &MoveScorer { position, policy, history, prior_moves, rules })
    }

    #[simd]
    pub fn make<S: Simd>(&mut self, simd: S, mv: Move) -> Result<(), Aborted> {
        if self.nodes >= self.next_poll {
            self.poll()?;
        }
        self.nodes += 1;
        let board = self.position.board();
        self.tt.prefetch(board.key_after(mv));
        let key = QuietKey::of(board, mv);
        let quiet = (!board.is_capture(mv)).then_some(key);
        let stack = self.stack_mut(0);
        (stack.mv, stack.piece_to, stack.quiet) = (Some(mv), key.piece_to(), quiet);
        self.position.make(mv);
        self.evaluator.push();
        self.ply += 1;
        self.is_leaf = true;
        // The TT entry may spare the evaluation, but it is still on its way from memory. So are the evaluator's rows,
        // and the waits overlap if these are asked for now.
        if !self.board().in_check() {
            self.set_correction_keys();
            self.evaluator.update(simd, self.position.board());
        }
        Ok(())
    }

    #[inline(never)]
    pub fn make_null(&mut self) {
        let stack = self.stack_mut(0);
        (stack.mv, stack.piece_to, stack.quiet, stack.category) = (None, PieceTo::NONE, None, None);
        self.position.pass();
        self.tt.prefetch(self.board().key());
        self.evaluator.push();
        self.ply += 1;
        self.is_leaf = true;
        self.set_correction_keys();
    }

    /// Takes back a move that scored `score` for its player, and counts the node if the line ended there.
    #[inline(always)]
    pub fn unmake(&mut self, score: Score) {
        self.leaves.count_if(std::mem::take(&mut self.is_leaf), self.board().side_to_move(), -score);
        self.position.undo();
        self.evaluator.pop();
        self.ply -= 1;
    }

    /// Adds this thread's latest nodes to the shared count, and returns that.
    pub fn publish_nodes(&mut self) -> u64 {
        let fresh = self.nodes - std::mem::replace(&mut self.published_nodes, self.nodes);
        self.shared.nodes.fetch_add(fresh, Relaxed) + fresh
    }

    #[cold]
    pub fn poll(&mut self) -> Result<(), Aborted> {
        let limit = self.time.as_ref().map_or(self.shared.request.limits.nodes, TimeManager::node_limit);
        let nodes_left = limit.unwrap_or(u64::MAX).saturating_sub(self.publish_nodes());
        self.next_poll = self.nodes + nodes_left.min(POLL_INTERVAL);
        let must_stop = match &mut self.time {
            Some(time) if self.root_depth <= 1 && self.nodes < GRACE_NODES && !time.is_follow_up() => false,
            Some(time) => self.shared.control.is_stopped() || time.is_up(),
            None => self.shared.finished.load(Relaxed),
        };
        if must_stop || nodes_left == 0 { Err(Aborted) } else { Ok(()) }
    }

    /// Starts a node below the root. Returns its score if the rules, or the end of the stack, decide it.
    #[inline(always)]
    pub fn enter<const PV: bool>(&mut self, alpha: Score, beta: Score) -> Option<Score> {
        debug_assert!(-Score::INFINITE <= alpha && alpha < beta && beta <= Score::INFINITE);
        debug_assert!((PV || beta - alpha == 1) && (1..=MAX_PLY).contains(&self.ply));
        if PV {
            self.pv[self.ply].clear();
            self.sel_depth = self.sel_depth.max(self.ply);
        }
        let board = self.position.board();
        if let Some(recurrence) = self.position.recurrence(self.ply as u32) {
            return Some(match recurrence {
                Fourfold(Repetition::Draw) | IfRepeated(Repetition::Draw) => self.draw(),
                Fourfold(Repetition::Win) => Score::mate_in(self.ply),
                Fourfold(Repetition::Loss) => Score::mated_in(self.ply),
                IfRepeated(Repetition::Win) => Score::SUPERIOR,
                IfRepeated(Repetition::Loss) => -Score::SUPERIOR,
            });
        }
        if self.rules.last_move_number.is_some_and(|last| board.move_number() > last) || self.ply >= MAX_PLY {
            return Some(if board.is_mated() { Score::mated_in(self.ply) } else { self.draw() });
        }
        self.rules.entering_king.win(board).map(|_| Score::mate_in(self.ply + 1))
    }

    #[inline(always)]
    fn draw(&self) -> Score {
        if self.ply.is_multiple_of(2) { self.rules.draw } else { -self.rules.draw }
    }

    /// Evaluates a position that is not in check. If it has no TT entry, it is also tried for a mate in one, whose
    /// score is the error.
    #[simd]
    pub fn static_eval<S: Simd>(
        &mut self,
        simd: S,
        key: Key,
        entry: Option<&TtEntry>,
    ) -> Result<StaticEval, Score> {
        let (board, keys) = (self.position.board(), self.stack(0).correction_keys);
        let raw = match entry {
            Some(entry) => entry.static_eval,
            None => self.evaluator.evaluation(simd, board),
        };
        if entry.is_none()
            && let Some(mv) = mate_in_one(board)
        {
            let score = Score::mate_in(self.ply + 1);
            let (bound, static_eval) = (Bound::Exact, raw);
            let mate = TtEntry { mv: Some(mv), score, bound, depth: 8, static_eval, tt_pv: false };
            self.tt.store(key, self.ply, mate);
            self.pv[self.ply].clear();
            self.pv[self.ply].push(mv);
            return Err(score);
        }
        let corrected = self.histories.correction.correct(board.side_to_move(), keys, raw.score());
        Ok(StaticEval { raw, corrected })
    }

    /// Makes this node's principal variation `mv`, followed by its child's.
    pub fn update_pv(&mut self, mv: Move) {
        if let [line, below, ..] = &mut self.pv[self.ply..] {
            line.clear();
            line.push(mv);
            line.extend(below.iter().copied().take(MAX_PLY - 1));
        }
    }
}
