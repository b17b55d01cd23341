//! The USI session: it reads the client's commands, and hands anything slow to the engine's thread.

use std::env::consts::{ARCH, OS};
use std::io::{self, BufRead};
use std::sync::Arc;
use std::time::Instant;

use super::command::{Command, Go};
use super::diagram::diagram;
use super::options;
use super::output::{info_string, send};
use super::runner::{Job, PendingGo, Runner};
use crate::platform::{decode_line, log_to_file};
use crate::play::{Settings, Turn};
use crate::search::Control;
use crate::shogi::{Board, Color, Move, Position};

const VERSION: &str = env!("CARGO_PKG_VERSION");

struct Session {
    settings: Settings,
    /// None after a `position` that failed, so that an older one is never searched in its place.
    position: Option<Position>,
    runner: Runner,
    /// Stops the perft counts that have been asked for so far.
    counting: Arc<Control>,
}

/// Speaks USI on standard input and output, until `quit` or the end of input.
pub fn run() -> io::Result<()> {
    let (position, runner) = (Some(Position::new(Board::start())), Runner::start()?);
    let mut session = Session { settings: Settings::default(), position, runner, counting: Arc::default() };
    let read = session.read_commands(io::stdin().lock());
    session.stop_searches(|_| true);
    session.runner.finish();
    read
}

impl Session {
    fn read_commands(&mut self, input: impl BufRead) -> io::Result<()> {
        for line in input.split(b'\n') {
            let line = line?;
            let line = decode_line(&line);
            log::debug!("> {}", line.trim_end());
            match Command::parse(&line) {
                Some(Ok(Command::Quit)) => break,
                Some(Ok(command)) => self.execute(command),
                Some(Err(cause)) => info_string(cause),
                None => {}
            }
        }
        Ok(())
    }

    fn execute(&mut self, command: Command) {
        match command {
            Command::Usi => {
                send(format_args!("id name Shobute {VERSION}\nid author the Shobute developers"));
                options::declarations().for_each(send);
                send("usiok");
            }
            // During a search, `isready` only asks whether the engine is alive. A stopped search is about to end.
            Command::IsReady if self.runner.pending_gos().iter().any(|go| !go.control.is_stopped()) => {
                send("readyok");
            }
            Command::IsReady => self.submit(Job::Prepare { answer: true }),
            Command::NewGame => self.submit(Job::Prepare { answer: false }),
            Command::SetOption { name, value } => self.set_option(name, value),
            Command::Position(text) => {
                self.position =
                    text.parse().inspect_err(|cause| info_string(format_args!("bad position: {cause}"))).ok();
            }
            Command::Go(go) => self.go(&go),
            Command::PonderHit(clock) => {
                report_faults("ponderhit", &clock);
                for pending in self.runner.pending_gos() {
                    pending.control.ponder_hit(clock.limits(pending.mover).time);
                }
            }
            Command::Stop => {
                self.stop_searches(|_| true);
                std::mem::take(&mut self.counting).stop();
            }
            Command::Diagram => self.submit_for_board(|board| Job::Send(diagram(&board))),
            Command::Eval => self.submit_for_board(Job::Evaluate),
            Command::Bench => self.submit(Job::Bench),
            #[cfg(feature = "tuning")]
            Command::Tunables => send(super::tuning::manifest()),
            Command::Quit => {}
        }
    }

    fn set_option(&mut self, name: &str, value: &str) {
        let old_log = self.settings.log_file.clone();
        options::set(&mut self.settings, name, value).unwrap_or_else(info_string);
        if self.settings.log_file != old_log {
            match log_to_file(self.settings.log_file.as_deref()) {
                // The options that came before this one are not in the log.
                Ok(()) => log::debug!("Shobute {VERSION} on {OS} {ARCH}, with {:?}", self.settings),
                Err(cause) => {
                    info_string(format_args!("DebugLogFile {value}: {cause}"));
                    self.settings.log_file = old_log;
                }
            }
        }
    }

    fn submit(&self, job: Job) {
        self.runner.submit(job, &self.settings);
    }

    fn valid_position(&self) -> Option<&Position> {
        if self.position.is_none() {
            info_string("no valid position: the last position command failed");
        }
        self.position.as_ref()
    }

    fn submit_for_board(&self, job: impl FnOnce(Box<Board>) -> Job) {
        if let Some(position) = self.valid_position() {
            self.submit(job(Box::new(position.board().clone())));
        }
    }

    fn stop_searches(&self, which: impl Fn(&PendingGo) -> bool) {
        self.runner.pending_gos().iter().filter(|go| which(go)).for_each(|go| go.control.stop());
    }

    fn go(&self, go: &Go) {
        let started = Instant::now();
        report_faults("go", go);
        // This `go` waits its turn, which would never come behind a search that only the client can end.
        self.stop_searches(|pending| pending.infinite || pending.control.is_pondering());
        if let Some(depth) = go.perft {
            let control = Arc::clone(&self.counting);
            return self.submit_for_board(|board| Job::Perft { board, depth, control });
        }
        let position = self.valid_position();
        let mover = position.map_or(Color::Black, |position| position.board().side_to_move());
        if go.mate {
            let pending =
                Arc::new(PendingGo { control: Control::default(), infinite: go.move_time.is_none(), mover });
            let board = position.map(|position| Box::new(position.board().clone()));
            return self.submit(Job::Solve { board, time: go.move_time, pending });
        }
        let turn = position.map(|position| Turn {
            position: position.clone(),
            limits: go.limits(mover),
            infinite: go.infinite,
            candidates: legal_candidates(position.board(), &go.moves),
            started,
        });
        let control = if go.ponder { Control::pondering() } else { Control::default() };
        let pending = Arc::new(PendingGo { control, infinite: go.infinite, mover });
        self.submit(Job::Think { turn: turn.map(Box::new), pending });
    }
}

fn report_faults(command: &str, arguments: &Go) {
    if !arguments.faults.is_empty() {
        info_string(format_args!("{command}: {}", arguments.faults.join("; ")));
    }
}

fn legal_candidates(board: &Board, moves: &[Move]) -> Vec<Move> {
    let (mut legal, mut illegal) = (Vec::new(), Vec::new());
    for &mv in moves {
        if !board.is_legal(mv) {
            illegal.push(mv.to_string());
        } else if !legal.contains(&mv) {
            legal.push(mv);
        }
    }
    if !illegal.is_empty() {
        info_string(format_args!("searchmoves: ignoring illegal {}", illegal.join(" ")));
    }
    legal
}
