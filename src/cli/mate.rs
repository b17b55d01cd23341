//! `shobute mate`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;

use crate::console::common::{FailureCount, LanguageFlag, name_of, parse_position, print_json, print_text};
use crate::console::eval_flags::EvalFlags;
use crate::console::input::{expand_with_archives, read_file};
use crate::language::Language;
use crate::mate::{MateLimits, NoKing, PrintedSolution, Solver};
use crate::platform::{LineError, has_extension};
use crate::record::notation::running_move;
use crate::record::problem_list::ProblemList;
use crate::record::{Format, Game, Reader};
use crate::shogi::{Board, Color, Handicap, Move, Position};

#[derive(clap::Args)]
pub struct MateArgs {
    /// Problems in any game format, as SFEN lines or as lists of names and SFENs, folders or zip archives of them, or - for standard input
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
    #[command(flatten)]
    eval: EvalFlags,
    #[command(flatten)]
    language: LanguageFlag,
}

#[derive(Serialize)]
struct Answer {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    sfen: String,
    attacker: Color,
    result: &'static str,
    moves: Vec<Move>,
    japanese: Vec<String>,
    full_moves: Vec<Move>,
    shortest: bool,
    nodes: u64,
    time_ms: f64,
}

impl Answer {
    fn in_japanese(&self) -> String {
        let caveat = if self.shortest { "" } else { "（手数は未確認）" };
        match self.result {
            "mate" if self.moves.is_empty() => "すでに詰んでいます".to_owned(),
            "mate" => format!("{}手詰{caveat}：{}", self.moves.len(), self.japanese.join(" ")),
            "nomate" => "不詰".to_owned(),
            _ => "時間切れ".to_owned(),
        }
    }

    fn in_english(&self) -> String {
        let moves: Vec<String> = self.moves.iter().map(Move::to_string).collect();
        let caveat = if self.shortest { "" } else { " (length not proved)" };
        match self.result {
            "mate" if moves.is_empty() => "mate in 0: it is mate already".to_owned(),
            "mate" => {
                format!("mate in {}{caveat}: {} ({})", moves.len(), moves.join(" "), self.japanese.join(" "))
            }
            "nomate" => "no mate".to_owned(),
            _ => "time out".to_owned(),
        }
    }
}

/// The position to solve. A problem's file may hold its solution, so its start is taken. Of a whole game, it is the
/// end.
fn problem(game: &Game) -> Board {
    let moves = if Handicap::of(&game.start).is_some() { usize::MAX } else { 0 };
    game.position(moves).board().clone()
}

/// The moves as a book writes them.
fn in_japanese(start: &Board, moves: &[Move]) -> Vec<String> {
    let (mut board, mut last) = (start.clone(), None);
    let write = |&mv: &Move| {
        // The space that pads 同 in a column would look like the end of a move in a running line.
        let text = running_move(&board, mv, last);
        (board, last) = (board.after(mv), Some(mv.to()));
        text
    };
    moves.iter().map(write).collect()
}

impl MateArgs {
    fn solve(&self, board: &Board, name: Option<String>) -> Result<Answer, NoKing> {
        let [time, shortening] = [self.time, self.shorten].map(|ms| Some(Duration::from_millis(ms)));
        let (started, mut has_room) = (Instant::now(), || {});
        let limits = MateLimits { time, nodes: None, shortening };
        let solver = Solver::for_problem(board, limits, self.hash as usize, &mut has_room, &|| false)?;
        let attacker = solver.attacker();
        let (solution, nodes) = solver.solve_as_printed();
        let (result, moves, full_moves, shortest) = match solution {
            PrintedSolution::Mate { moves, full_moves, is_shortest } => {
                ("mate", moves, full_moves, is_shortest)
            }
            PrintedSolution::NoMate => ("nomate", Vec::new(), Vec::new(), false),
            PrintedSolution::Unknown => ("timeout", Vec::new(), Vec::new(), false),
        };
        let time_ms = started.elapsed().as_micros() as f64 / 1e3;
        let (sfen, japanese) = (board.to_string(), in_japanese(board, &moves));
        Ok(Answer { name, sfen, attacker, result, moves, japanese, full_moves, shortest, nodes, time_ms })
    }

    fn print(&self, answer: &Answer) -> Result<()> {
        if self.json {
            return print_json(answer);
        }
        let text = self.language.or(Language::En).pick(answer.in_japanese(), answer.in_english());
        let name = answer.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
        print_text(format_args!("{name}{text}\n"))
    }

    /// Answers each problem in a file, and reports those that cannot be read or solved as they come.
    fn solve_file(&self, path: &Path, input: &mut dyn Read, failures: &mut FailureCount) -> Result<()> {
        let Some((is_list, input)) = failures.check(path, ProblemList::detect(input)) else {
            return Ok(());
        };
        let has_list_name = has_extension(path, &ProblemList::EXTENSIONS);
        if has_list_name && !is_list && !self.files.iter().any(|named| named == path) {
            // A folder of games may well hold a spreadsheet about something else.
            log::warn!("{}: passed over, since it does not open as a list of problems does", name_of(path));
            return Ok(());
        }
        let Some(problems) = failures.check(path, read_problems(input, is_list || has_list_name)) else {
            return Ok(());
        };
        let mut is_empty = true;
        for read in problems {
            is_empty = false;
            let Some(PlacedProblem { place, name, game }) = failures.check(path, read) else { continue };
            game.warnings.iter().for_each(|warning| log::warn!("{}: {warning}", name_of(path)));
            let answer = self.solve(&problem(&game), name).map_err(|cause| format!("{place}: {cause}"));
            failures.check(path, answer).map_or(Ok(()), |answer| self.print(&answer))?;
        }
        if is_empty {
            let wanted = if has_list_name { "SFEN" } else { "game" };
            failures.check::<()>(path, Err(format!("there is no {wanted} in it")));
        }
        Ok(())
    }
}

/// A problem, and where it stands in its file.
struct PlacedProblem {
    place: String,
    name: Option<String>,
    game: Game,
}

type Problems<'a> = Box<dyn Iterator<Item = Result<PlacedProblem, LineError>> + 'a>;

fn read_problems<'a>(input: impl Read + 'a, is_list: bool) -> io::Result<Problems<'a>> {
    Ok(if is_list {
        Box::new(ProblemList::new(input)?.map(|row| {
            row.map(|row| PlacedProblem {
                place: format!("line {}", row.line),
                name: row.name,
                game: row.game,
            })
        }))
    } else {
        Box::new(Reader::new(input)?.zip(1..).map(|(game, number)| {
            game.map(|game| PlacedProblem { place: format!("problem {number}"), name: None, game })
        }))
    })
}

pub fn run(arguments: &MateArgs) -> Result<()> {
    // A proof needs no evaluator. The flags are taken, and checked, so that one set of them serves every command.
    arguments.eval.load()?;
    if let Some(position) = &arguments.sfen {
        return arguments.print(&arguments.solve(position.board(), None)?);
    }
    let is_wanted = |path: &Path| {
        has_extension(path, &Format::EXTENSIONS) || has_extension(path, &ProblemList::EXTENSIONS)
    };
    let mut failures = FailureCount::default();
    for path in expand_with_archives(&arguments.files, &is_wanted)? {
        read_file(&path, &is_wanted, &mut failures, |path, input, failures| {
            arguments.solve_file(path, input, failures)
        })?;
    }
    failures.finish()
}
