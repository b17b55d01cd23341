//! The command line.

mod analyze;
mod bar;
mod book;
mod common;
mod convert;
mod difficulty;
mod games;
mod mate;
mod other_engine;
mod rating;
mod selfplay;
mod speed;
mod study;
mod train;

use std::io::IsTerminal;
use std::process::ExitCode;
use std::{io, thread};

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::platform::start_logging;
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
    /// Review games: how hard they were to judge, and where they turned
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
    /// Make training positions by self-play
    Selfplay(selfplay::SelfplayArgs),
    /// Rerun one of the manual's experiments
    Study(study::StudyArgs),
    /// Search fixed positions on one thread; the node count identifies how a build plays
    Bench(speed::Bench),
    /// Count the sequences of legal moves of some length
    Perft(speed::Perft),
    /// Fit a model, and judge it on data that it was not fitted to
    #[command(subcommand)]
    Train(train::Train),
}

fn execute(command: Option<CliCommand>) -> Result<()> {
    match command {
        None => {
            if io::stdin().is_terminal() {
                eprintln!(
                    "Shobute speaks USI: register it in a shogi GUI, or type 'usi'. 'shobute --help' lists commands."
                );
            }
            Ok(usi::run()?)
        }
        Some(CliCommand::Analyze(arguments)) => analyze::run(&arguments),
        Some(CliCommand::Difficulty(arguments)) => difficulty::run(&arguments),
        Some(CliCommand::Rating(arguments)) => rating::run(&arguments),
        Some(CliCommand::Mate(arguments)) => mate::run(&arguments),
        Some(CliCommand::Convert(arguments)) => convert::run(&arguments),
        Some(CliCommand::Book(arguments)) => book::run(&arguments),
        Some(CliCommand::Selfplay(arguments)) => selfplay::run(&arguments),
        Some(CliCommand::Study(arguments)) => study::run(&arguments),
        Some(CliCommand::Bench(arguments)) => speed::bench(&arguments),
        Some(CliCommand::Perft(arguments)) => speed::perft(&arguments),
        Some(CliCommand::Train(command)) => train::run(&command),
    }
}

/// Runs the `shobute` program with the process's arguments.
pub fn run() -> ExitCode {
    start_logging();
    let command = Cli::parse().command;
    // The main thread's stack is too small to search on under Windows.
    let result = (thread::Builder::new().stack_size(Searcher::STACK_SIZE).spawn(|| execute(command)))
        .map_err(anyhow::Error::from)
        .and_then(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    match result {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading has seen enough, as with `| head`.
        Err(error) if common::is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("shobute: {error:#}");
            ExitCode::FAILURE
        }
    }
}
