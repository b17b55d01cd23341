//! `shobute book`.

use std::io;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::bar::Bar;
use super::common::{Threads, check_output, name_of};
use super::games::GameFiles;
use crate::lab::fit::book::{Builder, Plan};
use crate::platform::write_whole;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: GameFiles,
    /// The book to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    plan: Plan,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let (inputs, mut builder) = (arguments.files.expand()?, Builder::new(arguments.plan));
    arguments.output.iter().try_for_each(|output| check_output(output, &inputs.0))?;
    let tally = inputs.for_each(|game| builder.add(&game))?;
    let book = builder.finish(&Bar::new())?;
    match &arguments.output {
        Some(path) => write_whole(path, |out| out.write_all(&book)).with_context(|| name_of(path))?,
        None => io::stdout().write_all(&book)?,
    }
    tally.finish()
}
