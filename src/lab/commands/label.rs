//! `shobute label`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::value_parser;

use super::other_engine::JudgeArgs;
use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output, name_of, parse_rating, print_text};
use crate::console::games::GameFiles;
use crate::lab::labels::Labelling;
use crate::lab::rated_players::{Cohort, games_of};
use crate::policy::Rating;
use crate::shogi::Handicap;

const GAMES_FOR_EACH: usize = 30;

#[derive(clap::Args)]
pub struct LabelArgs {
    #[command(flatten)]
    files: GameFiles,
    /// The file to write, or to go on with
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many of the games to label [default: all]
    #[arg(long, value_name = "N")]
    games: Option<usize>,
    /// How many games to pass over first, which another file has
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: usize,
    /// Seeds the order of the games
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Label the players who are kept for tests, and not the rest
    #[arg(long)]
    held_out: bool,
    /// Take only the handicap games, in which weaker players are ahead
    #[arg(long)]
    handicaps: bool,
    /// The rating of players whose records give none [default: leave them out]
    #[arg(long, value_name = "R", value_parser = parse_rating)]
    rating: Option<Rating>,
    /// The fewest and the most nodes of the evidence's main search
    #[arg(long, value_name = "N", num_args = 2, default_values_t = [3000, 50_000])]
    #[arg(value_parser = value_parser!(u64).range(1..=1 << 32))]
    nodes: Vec<u64>,
    /// The percentage of positions that are measured without the moves that led to them
    #[arg(long, value_name = "P", default_value_t = 20, value_parser = value_parser!(u8).range(..=100))]
    bare: u8,
    #[command(flatten)]
    judge: JudgeArgs,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &LabelArgs) -> Result<()> {
    let LabelArgs { ref output, ref nodes, .. } = *arguments;
    arguments.threads.install()?;
    let inputs = arguments.files.expand()?;
    check_output(output, &inputs.0)?;
    let mut sheets = inputs.score_sheets()?;
    sheets.retain(|game| {
        !arguments.handicaps || Handicap::of(&game.start).is_some_and(|start| start != Handicap::Even)
    });
    let cohort = if arguments.held_out { Cohort::HeldOut } else { Cohort::Fitted };
    let games = games_of(cohort, &sheets, arguments.rating, GAMES_FOR_EACH, arguments.seed);
    ensure!(
        !games.is_empty(),
        "no game has a player to label; players need a name, and a rating or --rating"
    );
    let games: Vec<_> =
        games.into_iter().skip(arguments.skip).take(arguments.games.unwrap_or(usize::MAX)).collect();

    let (nodes, bare_share) = ([nodes[0], nodes[1]], f64::from(arguments.bare) / 100.0);
    let moves =
        Labelling { nodes, bare_share, judge: arguments.judge.setup() }.run(&games, output, &Bar::new())?;
    print_text(format_args!("{}: {moves} labelled moves\n", name_of(output)))
}
