//! `shobute train glance`.

use std::path::PathBuf;

use anyhow::Result;

use super::common::{Bar, Threads, check_output};
use super::train::{Delivery, USUAL_SEED};
use super::train_eval::scored_files;
use crate::train::{Dataset, Source, glance};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of scored positions (PackedSfenValue or hcpe), or folders of them
    #[arg(value_name = "FILE", required = true)]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    files: Vec<PathBuf>,
    /// The model file to write [default: only print the figures]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Seeds the shuffling
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let (files, output) = (scored_files(&arguments.files)?, arguments.output.as_deref());
    output.map(|output| check_output(output, &files)).transpose()?;
    let data = Dataset::open(files.into_iter().map(|path| Source { path, trust_results: false }).collect())?;
    Delivery { output, as_json: arguments.json }.sealed(glance::fit(&data, arguments.seed, &Bar::new())?)
}
