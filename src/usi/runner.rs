//! The engine's thread. It does one job at a time, in order, while the session goes on reading.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use std::{io, thread};

use fearless_simd::Level;

use super::output::{
    ProgressPrinter, bare_line, difficulty_line, info_string, joined_info_string, line_heading, say,
    score_line, send,
};
use super::{bench, sentences};
use crate::eval::Score;
use crate::language::Text;
use crate::mate::Solution;
use crate::play::{Decision, Engine, Event, Notice, Settings, Turn};
use crate::search::{Control, Line, Report, Searcher};
use crate::shogi::{Board, Color, perft};

pub enum Job {
    /// Loads what the settings ask for and forgets earlier games, then says `readyok` if asked to.
    Prepare {
        answer: bool,
    },
    /// `turn` is None if there is no valid position.
    Think {
        turn: Option<Box<Turn>>,
        pending: Arc<PendingGo>,
    },
    Perft {
        board: Box<Board>,
        depth: u8,
        control: Arc<Control>,
    },
    /// `board` is None if there is no valid position.
    Solve {
        board: Option<Box<Board>>,
        time: Option<Duration>,
        pending: Arc<PendingGo>,
    },
    Evaluate(Box<Board>),
    Bench,
    /// Prints a line once the earlier jobs are done.
    Send(String),
}

/// A `go` that has not been answered.
pub struct PendingGo {
    pub control: Control,
    pub infinite: bool,
    pub mover: Color,
}

type PendingGos = Arc<Mutex<Vec<Arc<PendingGo>>>>;

fn lock(pending: &PendingGos) -> MutexGuard<'_, Vec<Arc<PendingGo>>> {
    pending.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Runner {
    jobs: Sender<(Job, Settings)>,
    open: PendingGos,
    thread: JoinHandle<()>,
}

impl Runner {
    pub fn start() -> io::Result<Self> {
        let (jobs, queue) = mpsc::channel();
        let open = PendingGos::default();
        let mut thread = EngineThread { open: Arc::clone(&open), ..EngineThread::default() };
        let work = move || queue.into_iter().for_each(|(job, settings)| thread.work(job, &settings));
        Ok(Self { jobs, open, thread: thread::Builder::new().stack_size(Searcher::STACK_SIZE).spawn(work)? })
    }

    pub fn submit(&self, job: Job, settings: &Settings) {
        if let Job::Think { pending, .. } | Job::Solve { pending, .. } = &job {
            lock(&self.open).push(Arc::clone(pending));
        }
        if self.jobs.send((job, settings.clone())).is_err() {
            info_string("the engine's thread has ended");
        }
    }

    /// The searches that have not given their `bestmove`, oldest first.
    pub fn pending_gos(&self) -> Vec<Arc<PendingGo>> {
        lock(&self.open).clone()
    }

    /// Waits for the jobs that have been submitted.
    pub fn finish(self) {
        drop(self.jobs);
        if self.thread.join().is_err() {
            log::error!("the engine's thread panicked");
        }
    }
}

#[derive(Default)]
struct EngineThread {
    engine: Engine,
    open: PendingGos,
    /// The notices that the client has been given.
    told: Vec<String>,
    has_answered: bool,
}

impl EngineThread {
    /// The notices that the client has yet to be given.
    fn untold(&mut self, settings: &Settings) -> Vec<String> {
        let told = std::mem::replace(&mut self.told, self.engine.notices(settings));
        self.told.iter().filter(|notice| !told.contains(notice)).cloned().collect()
    }

    fn tell(&mut self, settings: &Settings) {
        self.untold(settings).into_iter().for_each(info_string);
    }

    /// Repeats every notice in a game's first answer, since `ShogiHome` hears nothing before `go`. They are joined, and
    /// come after all other messages, since it shows only the newest.
    fn tell_in_answer(&mut self, settings: &Settings, is_first: bool) {
        let untold = self.untold(settings);
        joined_info_string(if is_first { &self.told } else { &untold });
    }

    fn work(&mut self, job: Job, settings: &Settings) {
        match job {
            Job::Prepare { answer } => {
                self.engine.prepare(settings);
                self.tell(settings);
                self.has_answered = false;
                if answer {
                    send("readyok");
                }
            }
            Job::Think { turn, pending } => self.answer(turn.as_deref(), &pending, settings),
            Job::Solve { board, time, pending } => self.solve(board.as_deref(), time, &pending, settings),
            Job::Perft { board, depth, control } => divide(&board, depth, &control),
            Job::Evaluate(board) => {
                let (score, stability) = self.engine.score_and_stability(&board, settings);
                self.tell(settings);
                info_string(format_args!("eval {} stability {:.0}", score.points(), stability.deviation()));
            }
            Job::Bench => send(bench::run(Level::new(), &mut |line| send(line))),
            Job::Send(line) => send(line),
        }
    }

    /// Gives a `go mate` its one `checkmate`.
    fn solve(&mut self, board: Option<&Board>, time: Option<Duration>, go: &PendingGo, settings: &Settings) {
        let started = Instant::now();
        let solved = board.and_then(|board| {
            // The client must get its answer even after a panic.
            let solve = AssertUnwindSafe(|| self.engine.solve(board, time, settings, &go.control));
            let solved = catch_unwind(solve).inspect_err(|panic| info_string(Notice::of_panic(&**panic)));
            solved.unwrap_or(Ok((Solution::Unknown, 0))).map_err(info_string).ok()
        });
        let answer = match solved {
            Some((Solution::Mate { line, .. }, _)) if line.is_empty() => {
                info_string("it is mate already");
                "timeout".to_owned()
            }
            Some((Solution::Mate { line, .. }, nodes)) => {
                let moves: Vec<String> = line.iter().map(ToString::to_string).collect();
                // A line of even length starts with the defender's move.
                let score = if moves.len() % 2 == 1 { Score::mate_in } else { Score::mated_in };
                let line = Line::given(line, score(moves.len()));
                send(score_line(&Report { nodes, ..Report::unsearched(line, started.elapsed()) }, 0, false));
                moves.join(" ")
            }
            Some((Solution::NoMate, _)) => "nomate".to_owned(),
            // Of the three answers, this is the one that claims nothing.
            Some((Solution::Unknown, _)) | None => "timeout".to_owned(),
        };
        lock(&self.open).remove(0);
        send(format_args!("checkmate {answer}"));
        self.engine.recover(settings);
    }

    /// Gives a `go` its one `bestmove`, after a score line for that move.
    fn answer(&mut self, turn: Option<&Turn>, pending: &PendingGo, settings: &Settings) {
        let is_first = !std::mem::replace(&mut self.has_answered, true);
        if pending.infinite {
            // Analysis may never be stopped.
            self.tell_in_answer(settings, is_first);
        }
        let mut printer = ProgressPrinter::new(settings.lines > 1);
        let is_hidden = turn.is_some_and(|turn| turn.is_paced(settings));
        let decision = turn.map_or(Decision::Resign(None), |turn| {
            // A remark would hide the warnings that were given before it.
            let warnings = if is_first && pending.infinite { &self.told[..] } else { &[] };
            let say = |sentence: Text| say(&sentence, warnings, settings.language);
            self.engine.think(turn, settings, &pending.control, &mut |event| match event {
                Event::Progress(report) => printer.offer(report),
                Event::Book => info_string("book move"),
                Event::Opening => say(sentences::opening()),
                Event::Styled(style, rating) => say(sentences::styled(style, rating)),
                Event::Difficulty(difficulty) => info_string(difficulty_line(&difficulty)),
                Event::Remark(remark) => say(sentences::remark(&turn.position, remark)),
                Event::Choice { chosen, over, reason } => {
                    say(sentences::choice(&turn.position, [chosen, over], reason, is_hidden));
                }
                Event::GambitAnswered(answered) => say(sentences::trap(answered, is_hidden)),
                Event::Resigning { probability } => {
                    info_string(format_args!("resigning: resign_probability {probability:.2}"));
                }
                Event::Failure(notice) => info_string(notice),
            })
        });
        self.tell_in_answer(settings, is_first);

        let game_over = |mate: i32, word: &str| {
            (format!("info depth 1 seldepth 1 score mate {mate} nodes 0 pv {word}"), word.to_owned())
        };
        let (last_lines, best) = match &decision {
            Decision::Resign(Some(report)) => (line_heading(report, 0, false) + " resign", "resign".into()),
            Decision::Resign(None) => game_over(-1, "resign"),
            Decision::Declare => game_over(1, "win"),
            Decision::Play(report) if is_hidden => {
                (bare_line(report, report.best().moves[0]), report.best().moves[0].to_string())
            }
            Decision::Play(report) => {
                let moves = &report.lines[0].moves;
                let reply = moves.get(1).filter(|_| settings.ponder);
                let ponder = reply.map_or(String::new(), |reply| format!(" ponder {reply}"));
                (printer.closing_lines(report), format!("{}{ponder}", moves[0]))
            }
        };
        if !pending.control.is_stopped() && (pending.infinite || pending.control.is_pondering()) {
            // Analysis reads only `info` lines, and may wait long for the answer.
            send(&last_lines);
            pending.control.wait_for_release(pending.infinite);
        }
        // The `go` is closed first, because a client that has read the answer must find the engine idle.
        lock(&self.open).remove(0);
        send(format_args!("{last_lines}\nbestmove {best}"));
    }
}

/// Prints the perft count under each legal move, then their sum.
fn divide(board: &Board, depth: u8, control: &Control) {
    fn count(board: &Board, depth: u8, control: &Control) -> Option<u64> {
        match depth {
            _ if control.is_stopped() => None,
            ..=3 => Some(perft(board, depth)),
            _ => board.legal_moves().into_iter().map(|mv| count(&board.after(mv), depth - 1, control)).sum(),
        }
    }
    let mut total = u64::from(depth == 0);
    for mv in board.legal_moves().into_iter().filter(|_| depth > 0) {
        let Some(nodes) = count(&board.after(mv), depth - 1, control) else {
            return info_string("perft was stopped");
        };
        send(format_args!("{mv}: {nodes}"));
        total += nodes;
    }
    send(format_args!("Nodes searched: {total}"));
}
