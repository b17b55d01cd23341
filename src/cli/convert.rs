//! `shobute convert`.

use std::path::PathBuf;

use anyhow::Result;

use super::games::{GameFiles, GameWriter};
use crate::record::Format;

#[derive(clap::Args)]
pub struct ConvertArgs {
    #[command(flatten)]
    files: GameFiles,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// A file, or a folder for a file of each game [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &ConvertArgs) -> Result<()> {
    let inputs = arguments.files.expand()?;
    let mut writer = GameWriter::new(arguments.to, arguments.output.as_deref(), &inputs)?;
    let failures = inputs.read(|source, game| writer.write(source, &game))?;
    writer.finish()?;
    failures.finish()
}
