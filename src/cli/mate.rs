//! `shobute mate`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use super::common::{FailureCount, parse_position, print_json};
use super::games::Inputs;
use crate::mate::{MateLimits, NoKing, Solution, Solver};
use crate::record::Game;
use crate::shogi::{Board, Handicap, Move, Position};

#[derive(clap::Args)]
pub struct MateArgs {
    /// Problems in any game format or as SFEN lines, folders of them, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "sfen", conflicts_with = "sfen")]
    files: Vec<PathBuf>,
    /// One position, perhaps followed by "moves ..."
    #[arg(long, value_name = "SFEN", value_parser = parse_position)]
    sfen: Option<Position>,
    /// Milliseconds for each problem
    #[arg(long, value_name = "MS", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    time: u64,
    /// How much of that may go on shortening a mate once it is proved
    #[arg(long, value_name = "MS", default_value_t = MateLimits::USUAL_SHORTENING.as_millis() as u64)]
    shorten: u64,
    /// Megabytes of memory
    #[arg(long, value_name = "MB", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..))]
    hash: u32,
    /// Print one JSON object for each problem
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Answer {
    sfen: String,
    result: &'static str,
    moves: Vec<Move>,
    shortest: bool,
    nodes: u64,
    time_ms: f64,
}

/// The position to solve. A problem's file may hold its solution, so its start is taken. Of a whole game, it is the
/// end.
fn problem(game: &Game) -> Board {
    let moves = if Handicap::of(&game.start).is_some() { usize::MAX } else { 0 };
    game.position(moves).board().clone()
}

impl MateArgs {
    fn solve(&self, board: &Board) -> Result<Answer, NoKing> {
        let [time, shortening] = [self.time, self.shorten].map(|ms| Some(Duration::from_millis(ms)));
        let (started, mut has_room) = (Instant::now(), || {});
        let limits = MateLimits { time, nodes: None, shortening };
        let mut solver = Solver::new(board, limits, self.hash as usize, &mut has_room, &|| false)?;
        let (result, moves, shortest) = match solver.solve() {
            Solution::Mate { line, is_shortest } => ("mate", line, is_shortest),
            Solution::NoMate => ("nomate", Vec::new(), false),
            Solution::Unknown => ("timeout", Vec::new(), false),
        };
        let time_ms = started.elapsed().as_micros() as f64 / 1e3;
        Ok(Answer { sfen: board.to_string(), result, moves, shortest, nodes: solver.nodes(), time_ms })
    }

    fn print(&self, answer: &Answer) -> Result<()> {
        if self.json {
            return print_json(answer);
        }
        let moves: Vec<String> = answer.moves.iter().map(Move::to_string).collect();
        let caveat = if answer.shortest { "" } else { " (length not proved)" };
        let text = match answer.result {
            "mate" => format!("mate in {}{caveat}: {}", moves.len(), moves.join(" ")),
            "nomate" => "no mate".to_owned(),
            _ => "time out".to_owned(),
        };
        Ok(writeln!(io::stdout(), "{text}")?)
    }
}

pub fn run(arguments: &MateArgs) -> Result<()> {
    if let Some(position) = &arguments.sfen {
        return arguments.print(&arguments.solve(position.board())?);
    }
    let mut kingless = FailureCount::default();
    let unread = Inputs::new(&arguments.files)?.read(|source, game| {
        let answer =
            arguments.solve(&problem(&game)).map_err(|cause| format!("problem {}: {cause}", source.number));
        kingless.check(source.path, answer).map_or(Ok(()), |answer| arguments.print(&answer))
    })?;
    unread.finish().and(kingless.finish())
}
