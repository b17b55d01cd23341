//! `shobute train errors`.

use std::path::PathBuf;

use anyhow::Result;

use super::output::Fitting;
use crate::lab::fit::errors::{USUAL_EPOCHS, fit};
use crate::lab::game_lines;

#[derive(clap::Args)]
pub struct TrainErrorsArgs {
    /// Files that "label" has written
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Passes over the moves
    #[arg(long, value_name = "N", default_value_t = USUAL_EPOCHS, value_parser = clap::value_parser!(u16).range(1..))]
    epochs: u16,
    #[command(flatten)]
    fitting: Fitting,
}

pub fn run(arguments: &TrainErrorsArgs) -> Result<()> {
    let TrainErrorsArgs { ref files, epochs, fitting: Fitting { seed, ref output } } = *arguments;
    output.run(files, |bar| fit(&game_lines::read(files)?, epochs, seed, bar))
}
