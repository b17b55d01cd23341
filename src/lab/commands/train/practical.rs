//! `shobute train practical`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::FitOutput;
use crate::console::games::Inputs;
use crate::lab::fit::practical::{USUAL_NODES, fit};
use crate::lab::game_lines;

#[derive(clap::Args)]
pub struct TrainPracticalArgs {
    /// Files that "spar" has written
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A file with handicap games that rated people took, for the win rate; may be repeated
    #[arg(long, value_name = "FILE")]
    rated_games: Vec<PathBuf>,
    /// The effort for each position of those games
    #[arg(long, value_name = "N", default_value_t = USUAL_NODES, value_parser = clap::value_parser!(u64).range(1..=1 << 30))]
    nodes: u64,
    #[command(flatten)]
    output: FitOutput,
}

pub fn run(arguments: &TrainPracticalArgs) -> Result<()> {
    let (files, rated) = (&arguments.files, Inputs::new(&arguments.rated_games)?);
    arguments.output.run(&[&files[..], &rated.0].concat(), |bar| {
        fit(&game_lines::read(files)?, &rated.score_sheets()?, arguments.nodes, bar)
    })
}
