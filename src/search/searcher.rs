//! What lasts from one search to the next, and running a search on several threads (Lazy SMP).

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::{Level, dispatch};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::root::RootMove;
use super::worker::{PROVER_MEGABYTES, SharedState, ThreadState, Worker};
use super::{Control, Line, Methods, Report, Request, TranspositionTable, Window, WindowCount, vote};
use crate::eval::EvalModel;
use crate::platform::Buffer;
use crate::shogi::Key;

pub struct Searcher {
    /// Every kernel searches the same tree, so only a benchmark chooses one.
    pub kernel: Level,
    tt: TranspositionTable,
    /// The caller's, and then the helpers'.
    threads: Vec<ThreadState>,
    /// The helpers, which sleep between searches.
    pool: Option<ThreadPool>,
    /// Whether nothing has been searched since the tables were cleared.
    is_clear: bool,
}

/// Stops the helpers however the main thread ends, a panic included.
struct FinishOnDrop<'a>(&'a AtomicBool);

impl Drop for FinishOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl Searcher {
    /// The stack that a thread needs to call [`Self::search`].
    pub const STACK_SIZE: usize = 16 << 20;

    pub fn new(model: &EvalModel, tt: TranspositionTable, threads: usize) -> Self {
        // A new thread may take all the address space that is left, so what is needed is set aside first.
        let mut threads: Vec<ThreadState> = (0..threads.max(1)).map(|_| ThreadState::new(model)).collect();
        let _for_the_prover = Buffer::<u8>::try_zeroed((2 * PROVER_MEGABYTES) << 20);
        // Helpers that the system refuses to start are only missed, not needed.
        let pool = (1..threads.len()).rev().find_map(|helpers| {
            ThreadPoolBuilder::new().num_threads(helpers).stack_size(Self::STACK_SIZE).build().ok()
        });
        threads.truncate(1 + pool.as_ref().map_or(0, ThreadPool::current_num_threads));
        let mut searcher = Self { kernel: Level::new(), tt, threads, pool, is_clear: false };
        // Takes the page faults now rather than on the clock.
        searcher.clear();
        searcher
    }

    pub fn threads(&self) -> usize {
        self.threads.len()
    }

    pub fn set_table(&mut self, tt: TranspositionTable) {
        self.tt = tt;
        self.tt.clear();
    }

    /// Gives it a table of a size that any machine has, unless it has one of that size.
    pub fn resize_table(&mut self, megabytes: usize) {
        if self.tt.megabytes() != megabytes {
            self.tt = TranspositionTable::small(megabytes);
        }
    }

    /// Forgets every earlier search. With one thread and no clock, what follows then repeats exactly.
    pub fn clear(&mut self) {
        if !std::mem::replace(&mut self.is_clear, true) {
            self.tt.clear();
            self.threads.iter_mut().for_each(ThreadState::clear);
        }
    }

    /// Searches on the calling thread and its helpers. `progress` hears of each finished iteration.
    pub fn search(
        &mut self,
        request: &Request,
        control: &Control,
        progress: &mut dyn FnMut(&Report),
    ) -> Report {
        self.tt.new_search();
        self.run(request, control, progress)
    }

    /// A further search for the same move, in the same generation of the transposition table.
    pub fn search_further(&mut self, request: &Request, control: &Control) -> Report {
        self.run(request, control, &mut |_| {})
    }

    /// A window search from cleared tables, on one thread. Returns the count of each depth from 1, and the nodes that
    /// this took.
    pub fn count(&mut self, request: &Request, window: Window, control: &Control) -> (Vec<WindowCount>, u64) {
        self.clear();
        self.is_clear = false;
        let request = Request { methods: Methods::PLAIN, ..request.clone() };
        let shared = SharedState::new(&request, control, &self.tt);
        let mut worker = Worker::new(&shared, &mut self.threads[0], true);
        (dispatch!(self.kernel, simd => worker.count_window(simd, window)), worker.nodes)
    }

    fn run(&mut self, request: &Request, control: &Control, progress: &mut dyn FnMut(&Report)) -> Report {
        self.is_clear = false;
        self.tt.scale = request.steering.map_or(Key::default(), |steering| {
            let [low, high] = request.rules.draw.to_bits().to_le_bytes();
            Key::scramble(u64::from_le_bytes([low, high, steering.side as u8, steering.eighths, 0, 0, 0, 1]))
        });
        let shared = SharedState::new(request, control, &self.tt);
        let kernel = self.kernel;
        let (main, helpers) = self.threads.split_first_mut().expect("there is a main thread");

        let mut helped: Vec<_> = helpers.iter().map(|_| None).collect();
        let mut lead = || {
            let _finish = FinishOnDrop(&shared.finished);
            run(kernel, &shared, main, Some(progress))
        };
        let (mut report, moves) = match &self.pool {
            None => lead(),
            Some(pool) => pool.in_place_scope(|scope| {
                for (state, result) in helpers.iter_mut().zip(&mut helped) {
                    scope.spawn(|_| *result = Some(run(kernel, &shared, state, None)));
                }
                lead()
            }),
        };

        let mut best_lines: Vec<Line> = report.lines.first().cloned().into_iter().collect();
        report.leaves = moves.iter().map(|root| (root.mv, root.leaves)).collect();
        for (theirs, their_moves) in helped.into_iter().flatten() {
            best_lines.extend(theirs.lines.into_iter().take(1));
            for root in their_moves {
                match report.leaves.iter_mut().find(|(mv, _)| *mv == root.mv) {
                    Some((_, leaves)) => *leaves += root.leaves,
                    None => report.leaves.push((root.mv, root.leaves)),
                }
            }
        }
        // Several lines must be ranked by one thread, and a fixed depth is one that the answer should have.
        if request.lines <= 1 && request.limits.depth.is_none() {
            report.lines = vote::elect(&best_lines).cloned().into_iter().collect();
        }
        report.nodes = shared.nodes.load(Relaxed);
        main.evaluator.reset();
        report.stability = main.evaluator.score_and_stability(request.position.board()).1;
        report
    }
}

/// One thread's search. The main thread is the one that reports progress.
fn run(
    kernel: Level,
    shared: &SharedState,
    state: &mut ThreadState,
    mut progress: Option<&mut dyn FnMut(&Report)>,
) -> (Report, Vec<RootMove>) {
    let mut worker = Worker::new(shared, state, progress.is_some());
    let mut tell = |report: &Report| progress.iter_mut().for_each(|progress| progress(report));
    let moves = dispatch!(kernel, simd => worker.iterative_deepening(simd, &mut tell));
    (worker.report(&moves), moves)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::{Bonus, Steering};
    use crate::search::Limits;
    use crate::shogi::{Color, Position};

    #[test]
    fn a_steered_search_gets_its_bonus_and_misleads_no_other() {
        let mut searcher = Searcher::new(&EvalModel::embedded(), TranspositionTable::small(1), 1);
        let position: Position = "startpos moves 7g7f 3c3d".parse().unwrap();
        let bonus = Bonus { biases: [1600; 2], ..Bonus::default() };
        for (side, eighths, expected) in
            [(Color::Black, 4, 800), (Color::White, 4, -800), (Color::White, 2, -400)]
        {
            for (steering, expected) in [(Some(&Steering { bonus, side, eighths }), expected), (None, 0)] {
                let request = Request { steering, ..Request::new(&position, Limits::depth(6)) };
                let score = searcher.search(&request, &Control::default(), &mut |_| {}).lines[0].score;
                assert!((score.points() - expected).abs() < 200, "{score:?} for {expected}");
            }
        }
    }
}
