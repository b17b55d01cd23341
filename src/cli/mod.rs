//! The command line: arguments in, text out.

mod analyze;
mod book;
mod convert;
mod copies;
mod difficulty;
mod game_writer;
mod mate;
mod rating;
mod speed;

use std::io::IsTerminal;
use std::process::ExitCode;
use std::{env, io, process, thread};

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::console::common::is_broken_pipe;
use crate::lab::LabCommand;
use crate::platform::{is_unprintable, printable_lines, start_logging};
use crate::search::Searcher;
use crate::usi;

/// A USI shogi engine. With no command, it speaks USI on standard input and output.
#[derive(Parser)]
#[command(name = "shobute", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<CliCommand>,
}

#[derive(Subcommand)]
enum CliCommand {
    #[command(flatten)]
    Player(PlayerCommand),
    #[command(flatten)]
    Tool(EngineTool),
}

#[derive(Subcommand)]
enum PlayerCommand {
    /// Review games: where they went wrong, why, and what was better
    Analyze(analyze::AnalyzeArgs),
    /// Measure how hard one position is
    Difficulty(difficulty::DifficultyArgs),
    /// Estimate a player's rating from a few games
    Rating(rating::RatingArgs),
    /// Solve mate problems
    Mate(mate::MateArgs),
    /// Write games in another format
    Convert(convert::ConvertArgs),
    /// Build an opening book from games
    Book(book::BookArgs),
}

#[derive(Subcommand)]
enum EngineTool {
    #[command(flatten)]
    Lab(LabCommand),
    /// Search fixed positions on one thread; the node count identifies how a build plays
    Bench(speed::Bench),
    /// Count the sequences of legal moves of some length
    Perft(speed::Perft),
}

/// A section of the help that lists the commands of `S`. Clap itself has only one heading for all commands.
fn help_section<S: Subcommand>(heading: &str) -> String {
    let group = clap::Command::new("").disable_help_subcommand(true).help_template("{subcommands}");
    let style = *group.get_styles().get_header();
    format!("{style}{heading}:{style:#}\n{}", S::augment_subcommands(group).render_help().ansi())
}

/// Exits with a message if the arguments are wrong, or if they ask for help.
fn parse_arguments() -> Cli {
    let players = help_section::<PlayerCommand>("Commands");
    let tools = help_section::<EngineTool>("Tools for engine work");
    let cli = Cli::command().after_help("'shobute help COMMAND' describes a command.");
    let style = *cli.get_styles().get_header();
    let options = format!("{style}Options:{style:#}\n{{options}}{{after-help}}");
    let template = format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{players}\n{tools}\n{options}");
    let matches = cli.help_template(template).try_get_matches();
    matches.and_then(|matches| Cli::from_arg_matches(&matches)).unwrap_or_else(|error| {
        // The message quotes the argument, which may be a file's name from a wildcard.
        if error.use_stderr() && env::args_os().any(|word| word.to_string_lossy().contains(is_unprintable)) {
            eprint!("{}", printable_lines(&error.to_string()));
            process::exit(error.exit_code());
        }
        error.exit()
    })
}

fn speak_usi() -> Result<()> {
    if io::stdin().is_terminal() {
        eprint!("Shobute speaks USI: register it in a shogi GUI, or type 'usi'. ");
        eprintln!("'shobute --help' lists commands.");
    }
    Ok(usi::run()?)
}

fn execute(command: CliCommand) -> Result<()> {
    match command {
        CliCommand::Player(command) => match command {
            PlayerCommand::Analyze(arguments) => analyze::run(&arguments),
            PlayerCommand::Difficulty(arguments) => difficulty::run(&arguments),
            PlayerCommand::Rating(arguments) => rating::run(&arguments),
            PlayerCommand::Mate(arguments) => mate::run(&arguments),
            PlayerCommand::Convert(arguments) => convert::run(&arguments),
            PlayerCommand::Book(arguments) => book::run(&arguments),
        },
        CliCommand::Tool(tool) => match tool {
            EngineTool::Lab(command) => command.run(),
            EngineTool::Bench(arguments) => speed::bench(&arguments),
            EngineTool::Perft(arguments) => speed::perft(&arguments),
        },
    }
}

/// Runs the `shobute` program with the process's arguments.
pub fn run() -> ExitCode {
    start_logging();
    let result = parse_arguments().command.map_or_else(speak_usi, |command| {
        // The main thread's stack is too small to search on under Windows.
        let thread = thread::Builder::new().stack_size(Searcher::STACK_SIZE).spawn(|| execute(command))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    match result {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading has seen enough, as with `| head`.
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("shobute: {}", printable_lines(&format!("{error:#}")));
            ExitCode::FAILURE
        }
    }
}
