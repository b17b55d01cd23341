//! `shobute train glance`.

use std::path::PathBuf;

use anyhow::Result;

use super::common::Bar;
use super::train::Fitting;
use super::train_eval::scored_files;
use crate::train::{Dataset, Source, glance};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of scored positions (PackedSfenValue or hcpe), or folders of them
    #[arg(value_name = "FILE", required = true)]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    fitting: Fitting,
}

pub fn run(Arguments { files, fitting }: &Arguments) -> Result<()> {
    let files = scored_files(files)?;
    let delivery = fitting.start(&files)?;
    let data = Dataset::open(files.into_iter().map(|path| Source { path, trust_results: false }).collect())?;
    delivery.sealed(glance::fit(&data, fitting.seed, &Bar::new())?)
}
