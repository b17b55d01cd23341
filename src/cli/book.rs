//! `shobute book`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output, deliver, name_of};
use crate::console::games::GameFiles;
use crate::lab::fit::book::{BookBuilder, BookPlan};
use crate::platform::WholeFile;

#[derive(clap::Args)]
pub struct BookArgs {
    #[command(flatten)]
    files: GameFiles,
    /// The book to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    plan: BookPlan,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &BookArgs) -> Result<()> {
    arguments.threads.install()?;
    let (inputs, mut builder) = (arguments.files.expand()?, BookBuilder::new(arguments.plan));
    arguments.output.iter().try_for_each(|output| check_output(output, &inputs.0))?;
    let failures = inputs.for_each(|game| builder.add(&(&game).into()))?;
    let book = builder.finish(&Bar::new())?;
    let Some(path) = &arguments.output else {
        io::stdout().write_all(&book)?;
        return failures.finish();
    };
    let mut file = WholeFile::create(path).with_context(|| name_of(path))?;
    file.out().write_all(&book).with_context(|| name_of(path))?;
    deliver([file], failures.finish())
}
