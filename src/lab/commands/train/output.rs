//! The flags that the small fits share, and the saving and printing of their results.

use std::fmt::Display;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output, print_figures};
use crate::lab::sampling::USUAL_SEED;
use crate::platform::ModelFile;

#[derive(Args)]
pub struct Fitting {
    /// Seeds any sampling and shuffling
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    pub seed: u64,
    #[command(flatten)]
    pub output: FitOutput,
}

#[derive(Args)]
pub struct FitOutput {
    /// The model file to write [default: only print the figures]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl FitOutput {
    /// Checks the output before the work starts, then runs `fit`, saves its model and prints its figures.
    pub fn run<M: ModelFile, F: Display + Serialize>(
        &self,
        inputs: &[PathBuf],
        fit: impl FnOnce(&Bar) -> Result<(M, F)>,
    ) -> Result<()> {
        self.threads.install()?;
        self.output.iter().try_for_each(|output| check_output(output, inputs))?;
        let (model, figures) = fit(&Bar::new())?;
        self.output.as_ref().map_or_else(|| model.to_bytes().map(drop), |output| model.save(output))?;
        print_figures(&figures, self.json)
    }
}
