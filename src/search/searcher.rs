//! What lasts from one search to the next, and running a search on several threads (Lazy SMP).

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use fearless_simd::{Level, dispatch};

use super::root::RootMove;
use super::worker::{SharedState, ThreadState, Worker};
use super::{Control, Line, LineSearch, Report, Request, TranspositionTable};
use crate::eval::EvalModel;

pub struct Searcher {
    /// Every kernel searches the same tree, so only a benchmark chooses one.
    pub kernel: Level,
    tt: TranspositionTable,
    threads: Vec<ThreadState>,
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
        let threads = (0..threads.max(1)).map(|_| ThreadState::new(model)).collect();
        let mut searcher = Self { kernel: Level::new(), tt, threads, is_clear: false };
        // Takes the page faults now rather than on the clock.
        searcher.clear();
        searcher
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

    /// Searches on one thread. Returns the line, unless a limit cut it short, and the nodes that it took.
    pub fn search_line(
        &mut self,
        request: &Request,
        wanted: LineSearch,
        control: &Control,
    ) -> (Option<Line>, u64) {
        self.is_clear = false;
        let (shared, state) = (SharedState::new(request, control, &self.tt), &mut self.threads[0]);
        let mut worker = Worker::new(&shared, state, true);
        (dispatch!(self.kernel, simd => worker.search_line(simd, wanted)).ok(), worker.nodes)
    }

    fn run(&mut self, request: &Request, control: &Control, progress: &mut dyn FnMut(&Report)) -> Report {
        self.is_clear = false;
        let shared = SharedState::new(request, control, &self.tt);
        let kernel = self.kernel;
        let (main, helpers) = self.threads.split_first_mut().expect("there is a main thread");

        let (mut report, moves) = thread::scope(|scope| {
            let finish = FinishOnDrop(&shared.finished);
            let spawn = |state| {
                thread::Builder::new()
                    .stack_size(Self::STACK_SIZE)
                    .spawn_scoped(scope, || run(kernel, &shared, state, None).1)
            };
            // A helper that the system refuses to start is only missed, not needed.
            let helpers: Vec<_> = helpers.iter_mut().map(spawn).filter_map(Result::ok).collect();
            let (report, mut moves) = run(kernel, &shared, main, Some(progress));
            drop(finish);
            for helper in helpers {
                moves.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            (report, moves)
        });

        report.nodes = shared.nodes.load(Relaxed);
        for root in &moves {
            match report.leaves.iter_mut().find(|(mv, _)| *mv == root.mv) {
                Some((_, leaves)) => *leaves += root.leaves,
                None => report.leaves.push((root.mv, root.leaves)),
            }
        }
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
