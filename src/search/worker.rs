//! One thread's search state, and the steps that every kind of node shares.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use arrayvec::ArrayVec;
use bytemuck::Zeroable;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::correction::{Corrections, Likeness};
use super::history::{Arrival, Context, History, QuietKey};
use super::leaves::Leaves;
use super::picker::Picker;
use super::ranking::Surroundings;
use super::searcher::ThreadState;
use super::table::{Bound, Entry, Table};
use super::timer::Timer;
use super::{Control, Depth, MAX_PLY, Methods, Request, Rules};
use crate::eval::{Evaluator, Score};
use crate::mate::mate_in_one;
use crate::policy::{Category, Glance};
use crate::shogi::{Board, Key, Move, Position, Recurrence, Repetition};

/// Nodes between looks at the clock and at the other threads: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 256;
/// The first iteration may use this many nodes whatever the clock says, because a move chosen with no search at
/// all loses as surely as a fallen flag.
const GRACE_NODES: u64 = 10_000;
/// Frames before the root's, so that a node can look four plies back.
const FRAMES_BEFORE_ROOT: usize = 5;

/// The search has been told to stop. Its line of moves is left half played.
pub(super) struct Aborted;

pub(super) type Searched = Result<Score, Aborted>;

/// What a thread learns over a game.
#[derive(Zeroable)]
pub(super) struct Experience {
    pub history: History,
    pub corrections: Corrections,
}

/// What the threads of one search share.
pub(super) struct Shared<'a> {
    pub request: &'a Request<'a>,
    pub control: &'a Control,
    pub table: &'a Table,
    pub nodes: AtomicU64,
    /// Set when the main thread has finished.
    pub finished: AtomicBool,
}

impl<'a> Shared<'a> {
    pub fn new(request: &'a Request<'a>, control: &'a Control, table: &'a Table) -> Self {
        Self { request, control, table, nodes: AtomicU64::new(0), finished: AtomicBool::new(false) }
    }
}

/// What a node leaves for those below and after it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// Corrected. None in check.
    pub static_score: Option<Score>,
    /// The move being searched, and its name in the history tables if it is quiet.
    pub mv: Option<Move>,
    pub arrival: Arrival,
    pub quiet: Option<QuietKey>,
    /// The last quiet move that refuted a sibling of this node.
    pub killer: Option<Move>,
    /// How many nodes at this ply have failed high under the current grandparent.
    pub cutoffs: u32,
    /// The plies that have been taken off the move, while it is being searched so.
    pub reduction: Depth,
    /// In a realization search, the move's main category, and the part of a ply that its line has yet to pay.
    pub category: Option<Category>,
    pub owed: i32,
}

/// A node's static score: the evaluator's, and the same after correction.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    pub raw: Score,
    pub corrected: Score,
    pub likeness: Likeness,
}

pub(super) struct Worker<'a> {
    pub shared: &'a Shared<'a>,
    pub table: &'a Table,
    pub rules: Rules,
    pub methods: &'a Methods,
    glance: &'a Glance,
    /// Only the main thread has one.
    pub timer: Option<Timer<'a>>,
    pub position: Position,
    pub evaluator: &'a mut Evaluator,
    pub experience: &'a mut Experience,
    pub leaves: Leaves,
    pub ply: usize,
    pub longest_ply: usize,
    /// The iteration in progress.
    pub root_depth: Depth,
    pub nodes: u64,
    /// The nodes that have entered quiescence.
    pub frontier: u64,
    /// Whether this is a window search, whose point is the size of its tree. It extends nothing, and does not
    /// prune by margins of score, which would cut every lopsided position down to the same stump.
    pub measuring: bool,
    /// The best line found from each ply.
    pub lines: Vec<ArrayVec<Move, MAX_PLY>>,
    frames: [Frame; FRAMES_BEFORE_ROOT + MAX_PLY + 3],
    published_nodes: u64,
    next_poll: u64,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a Shared<'a>, state: &'a mut ThreadState, is_main: bool) -> Self {
        let (evaluator, glance, experience) = (&mut state.evaluator, state.glance, &mut state.experience[0]);
        let request = shared.request;
        let mut rules = request.rules;
        // A game that has been played past its limit evidently does not have it.
        rules.last_move_number =
            rules.last_move_number.filter(|&last| last >= request.position.board().move_number());
        evaluator.return_to_root();
        let frame = Frame {
            static_score: None,
            mv: None,
            arrival: Arrival::NONE,
            quiet: None,
            killer: None,
            cutoffs: 0,
            reduction: 0,
            category: None,
            owed: 0,
        };
        Self {
            shared,
            table: shared.table,
            rules,
            methods: request.methods,
            glance,
            timer: is_main.then(|| Timer::new(request, shared.control)),
            position: request.position.clone(),
            evaluator,
            experience,
            leaves: Leaves::default(),
            ply: 0,
            longest_ply: 0,
            root_depth: 0,
            nodes: 0,
            frontier: 0,
            measuring: false,
            lines: vec![ArrayVec::new(); MAX_PLY + 2],
            frames: [frame; _],
            published_nodes: 0,
            next_poll: 0,
        }
    }

    #[inline(always)]
    pub fn board(&self) -> &Board {
        self.position.board()
    }

    /// The frame `offset` plies below this node's.
    #[inline(always)]
    pub fn frame(&self, offset: isize) -> &Frame {
        &self.frames[(FRAMES_BEFORE_ROOT + self.ply).wrapping_add_signed(offset)]
    }

    #[inline(always)]
    pub fn frame_mut(&mut self, offset: isize) -> &mut Frame {
        &mut self.frames[(FRAMES_BEFORE_ROOT + self.ply).wrapping_add_signed(offset)]
    }

    /// What the last move added to its player's static score, if neither position is in check.
    #[inline(always)]
    pub fn last_gain(&self) -> Option<i32> {
        Some(-self.frame(0).static_score? - self.frame(-1).static_score?)
    }

    /// The history context of the node `offset` plies below this one.
    #[inline(always)]
    pub fn context(&self, offset: isize) -> Context {
        [self.frame(offset - 1).arrival, self.frame(offset - 2).arrival, self.frame(offset - 4).arrival]
    }

    #[inline(always)]
    pub fn pick<S: Simd>(&self, simd: S, picker: &mut Picker) -> Option<Move> {
        let (history, promotions) = (&self.experience.history, self.rules.promotions);
        picker.next(
            simd,
            &Surroundings {
                position: &self.position,
                glance: self.glance,
                history,
                context: self.context(0),
                promotions,
            },
        )
    }

    #[simd]
    pub fn make<S: Simd>(&mut self, _: S, mv: Move) -> Result<(), Aborted> {
        if self.nodes >= self.next_poll {
            self.poll()?;
        }
        self.nodes += 1;
        let board = self.position.board();
        self.table.prefetch(board.key_after(mv));
        let key = QuietKey::of(board, mv);
        let quiet = (!board.is_capture(mv)).then_some(key);
        let frame = self.frame_mut(0);
        (frame.mv, frame.arrival, frame.quiet) = (Some(mv), key.arrival, quiet);
        self.position.make(mv);
        self.evaluator.descend();
        self.ply += 1;
        Ok(())
    }

    #[inline(never)]
    pub fn pass(&mut self) {
        let frame = self.frame_mut(0);
        (frame.mv, frame.arrival, frame.quiet, frame.category) = (None, Arrival::NONE, None, None);
        self.position.pass();
        self.evaluator.descend();
        self.ply += 1;
    }

    #[inline(always)]
    pub fn unmake(&mut self) {
        self.position.undo();
        self.evaluator.ascend();
        self.ply -= 1;
    }

    /// Adds this thread's latest nodes to the shared count, and returns that.
    pub fn publish_nodes(&mut self) -> u64 {
        let fresh = self.nodes - std::mem::replace(&mut self.published_nodes, self.nodes);
        self.shared.nodes.fetch_add(fresh, Relaxed) + fresh
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Aborted> {
        let limit = self.timer.as_ref().map_or(self.shared.request.limits.nodes, Timer::node_limit);
        let nodes_left = limit.unwrap_or(u64::MAX).saturating_sub(self.publish_nodes());
        self.next_poll = self.nodes + nodes_left.min(POLL_INTERVAL);
        let must_stop = match &mut self.timer {
            Some(timer) if self.root_depth <= 1 && self.nodes < GRACE_NODES && !timer.is_a_part() => false,
            Some(timer) => self.shared.control.is_stopped() || timer.is_up(),
            None => self.shared.finished.load(Relaxed),
        };
        if must_stop || nodes_left == 0 { Err(Aborted) } else { Ok(()) }
    }

    /// Starts a node below the root. Returns its score if the rules, or the end of the stack, decide it.
    #[inline(always)]
    pub fn enter<const PV: bool>(&mut self) -> Option<Score> {
        if PV {
            self.lines[self.ply].clear();
            self.longest_ply = self.longest_ply.max(self.ply);
        }
        let board = self.position.board();
        if let Some(recurrence) = self.position.recurrence(self.ply as u32) {
            return Some(match recurrence {
                Recurrence::Final(Repetition::Draw) | Recurrence::Looming(Repetition::Draw) => self.draw(),
                Recurrence::Final(Repetition::Win) => Score::mate_in(self.ply),
                Recurrence::Final(Repetition::Loss) => Score::mated_in(self.ply),
                Recurrence::Looming(Repetition::Win) => Score::SUPERIOR,
                Recurrence::Looming(Repetition::Loss) => -Score::SUPERIOR,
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

    /// Judges a position that is not in check. One that the table has not seen is first tried for a mate in one,
    /// whose score is the error.
    #[simd]
    pub fn stand<S: Simd>(&mut self, simd: S, key: Key, entry: Option<&Entry>) -> Result<Standing, Score> {
        let board = self.position.board();
        let likeness = Likeness::of(board, [self.frame(-1).arrival, self.frame(-2).arrival]);
        self.experience.corrections.prefetch(board.side_to_move(), likeness);
        let raw = match entry {
            Some(entry) => entry.static_score,
            None => self.evaluator.score(simd, board),
        };
        if entry.is_none()
            && let Some(mv) = mate_in_one(board)
        {
            let score = Score::mate_in(self.ply + 1);
            let mate = Entry {
                mv: Some(mv),
                score,
                bound: Bound::Exact,
                depth: 8,
                static_score: raw,
                was_pv: false,
            };
            self.table.store(key, self.ply, mate);
            self.lines[self.ply].clear();
            self.lines[self.ply].push(mv);
            return Err(score);
        }
        Ok(Standing {
            raw,
            corrected: self.experience.corrections.correct(board.side_to_move(), likeness, raw),
            likeness,
        })
    }

    /// Makes this node's line `mv` and the line found after it.
    pub fn extend_line(&mut self, mv: Move) {
        if let [line, below, ..] = &mut self.lines[self.ply..] {
            line.clear();
            line.push(mv);
            line.extend(below.iter().copied().take(MAX_PLY - 1));
        }
    }
}
