//! `shobute book`.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::common::{Threads, check_output, name_of, progress_bar};
use super::games::GameFiles;
use crate::platform::write_whole;
use crate::record::book;
use crate::train::book::{Builder, Plan};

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

/// Checks the moves that `builder` has gathered, and writes the book.
pub fn finish(builder: &Builder, output: Option<&Path>) -> Result<()> {
    let candidates = builder.candidates();
    let bar = progress_bar(candidates.len() as u64, "positions");
    let positions = builder.check(candidates, &|| bar.inc(1));
    bar.finish_and_clear();
    ensure!(
        !positions.is_empty(),
        "no sound move was played often enough; give more games, or a lower --min-games"
    );
    match output {
        Some(path) => write_whole(path, |out| book::write(out, &builder.remark(), &positions))
            .with_context(|| name_of(path)),
        None => Ok(book::write(&mut io::stdout(), &builder.remark(), &positions)?),
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let (inputs, mut builder) = (arguments.files.expand()?, Builder::new(arguments.plan));
    arguments.output.iter().try_for_each(|output| check_output(output, &inputs.0))?;
    let tally = inputs.read(|_, game| {
        builder.add(&game);
        Ok(())
    })?;
    finish(&builder, arguments.output.as_deref())?;
    tally.finish()
}
