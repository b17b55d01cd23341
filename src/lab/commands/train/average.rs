//! `shobute train average`.

use std::path::PathBuf;

use anyhow::Result;

use super::eval::named_weights;
use crate::console::common::check_output;
use crate::eval::Weights;
use crate::platform::ModelFile;

#[derive(clap::Args)]
pub struct AverageArgs {
    /// Weights files, or "embedded" for the engine's own; they must descend from the same weights
    #[arg(value_name = "FILE", required = true, num_args = 2..)]
    files: Vec<PathBuf>,
    /// The weights file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(AverageArgs { files, output }: &AverageArgs) -> Result<()> {
    check_output(output, files)?;
    let weights = files.iter().map(|path| named_weights(path)).collect::<Result<Vec<_>>>()?;
    Weights::mean(&weights).save(output)
}
