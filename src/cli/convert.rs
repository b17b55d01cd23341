//! `shobute convert`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::game_writer::GameWriter;
use crate::console::common::deliver;
use crate::console::games::GameFiles;
use crate::record::Format;

#[derive(clap::Args)]
pub struct ConvertArgs {
    #[command(flatten)]
    files: GameFiles,
    /// The format to write [default: the one that the output's extension names]
    #[arg(long, value_name = "FORMAT", ignore_case = true, required_unless_present = "output")]
    to: Option<Format>,
    /// A file, or a folder for a file of each game [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

/// The format that a file's extension names, in any letter case.
fn format_named_by(path: &Path) -> Result<Format> {
    let extension = path.extension().filter(|_| !path.is_dir()).unwrap_or_default().to_ascii_lowercase();
    Ok(match extension.to_str() {
        Some("kif" | "kifu") => Format::Kif,
        Some("ki2" | "ki2u") => Format::Ki2,
        Some("csa") => Format::Csa,
        Some("jkf" | "json") => Format::Jkf,
        Some("usi" | "sfen") => Format::Usi,
        _ => {
            bail!("{}: its name does not give a format that is written; choose one with --to", path.display())
        }
    })
}

pub fn run(arguments: &ConvertArgs) -> Result<()> {
    let inputs = arguments.files.expand()?;
    let output = arguments.output.as_deref();
    let format = arguments.to.map_or_else(|| format_named_by(output.unwrap_or(Path::new("-"))), Ok)?;
    let mut writer = GameWriter::new(format, output, &inputs)?;
    let failures = inputs.read(|source, game| writer.write(source, &game))?;
    deliver(writer.finish()?, failures.finish())
}
