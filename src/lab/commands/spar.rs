//! `shobute spar`.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::value_parser;

use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output, load_model};
use crate::console::games::GameFiles;
use crate::difficulty::PracticalModel;
use crate::lab::game_lines::GameLineWriter;
use crate::lab::sampling::USUAL_SEED;
use crate::lab::sparring::{Sparring, SparringGame, USUAL_GAMES, USUAL_NODES};

#[derive(clap::Args)]
pub struct SparArgs {
    #[command(flatten)]
    files: GameFiles,
    /// The file to write, or to go on with
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Games to play
    #[arg(long, value_name = "N", default_value_t = USUAL_GAMES)]
    games: u32,
    /// The nodes for the engine's score; its move has twice as many, and the level's three times
    #[arg(long, value_name = "N", default_value_t = USUAL_NODES, value_parser = value_parser!(u64).range(1..=1 << 32))]
    nodes: u64,
    /// Seeds the starts, the ratings and the levels' moves
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    seed: u64,
    /// A file from "train practical" to steer by [default: the embedded one]
    #[arg(long, value_name = "FILE")]
    practical_model: Option<PathBuf>,
    /// Play with no bonus
    #[arg(long, conflicts_with = "practical_model")]
    plain: bool,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &SparArgs) -> Result<()> {
    let SparArgs { ref output, nodes, seed, .. } = *arguments;
    arguments.threads.install()?;
    let (inputs, name) = (arguments.files.expand()?, || output.display().to_string());
    check_output(output, &inputs.0)?;
    let (games, model) =
        (inputs.score_sheets()?, load_model(arguments.practical_model.as_deref(), PracticalModel::EMBEDDED)?);
    let mut done = HashSet::new();
    let note = |game: SparringGame| done.extend((game.seed == seed).then_some(game.number));
    let writer = GameLineWriter::open(output, note).with_context(name)?;
    let sparring = Sparring { games: &games, model: (!arguments.plain).then_some(&model), nodes, seed };
    sparring.run(arguments.games, &done, &Bar::new(), |game| writer.add(&game).with_context(name))
}
