//! Writing games out: to standard output, to one file, or to a file each.

use std::collections::HashSet;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};

use crate::console::common::{check_output, name_of};
use crate::console::games::{GameSource, Inputs};
use crate::platform::{Encoding, WholeFile, printable_lines, same_file, write_whole};
use crate::record::{Format, Game, Omission};

enum Destination {
    Stdout(io::BufWriter<io::Stdout>),
    File(WholeFile),
    /// With the files that hold a game of this run.
    Folder(PathBuf, HashSet<PathBuf>),
}

pub struct GameWriter {
    format: Format,
    target: Destination,
    written: usize,
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|held| held == bytes)
}

/// Nobody has named the files in a folder, so none is replaced. One that is already as it should be is not written
/// again under another name, or the folder would grow with every run.
fn place(
    names: impl Iterator<Item = PathBuf>,
    taken: &mut HashSet<PathBuf>,
    source: &Path,
    bytes: &[u8],
) -> Result<()> {
    let mut kept = None;
    for path in names {
        if path.symlink_metadata().is_err() {
            kept.inspect(|kept| log::warn!("{kept} is kept, and {} written beside it", name_of(&path)));
            write_whole(&path, |out| out.write_all(bytes)).with_context(|| name_of(&path))?;
            taken.insert(path);
            break;
        }
        if holds(&path, bytes) && (same_file(&path, source) || taken.insert(path.clone())) {
            break;
        }
        kept = kept.or_else(|| (!taken.contains(&path)).then(|| name_of(&path)));
    }
    Ok(())
}

impl GameWriter {
    pub fn new(format: Format, output: Option<&Path>, inputs: &Inputs) -> Result<Self> {
        let target = match output.filter(|&path| path != Path::new("-")) {
            None => Destination::Stdout(io::BufWriter::new(io::stdout())),
            Some(path) if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) => {
                fs::create_dir_all(path).with_context(|| name_of(path))?;
                Destination::Folder(path.to_owned(), HashSet::new())
            }
            Some(path) => {
                check_output(path, &inputs.0)?;
                Destination::File(WholeFile::create(path).with_context(|| name_of(path))?)
            }
        };
        Ok(Self { format, target, written: 0 })
    }

    pub fn write(&mut self, source: GameSource, game: &Game) -> Result<()> {
        let encoding = match &self.target {
            Destination::File(file) => self.format.encoding_for(file.path()),
            _ => Encoding::Utf8,
        };
        let (bytes, omission) = self.format.write(game, encoding);
        omission.inspect(|omission: &Omission| log::warn!("{source}: {omission}"));
        let separator = if self.written > 0 { self.format.separator() } else { "" };
        let append =
            |out: &mut dyn Write| out.write_all(separator.as_bytes()).and_then(|()| out.write_all(&bytes));
        self.written += 1;
        match &mut self.target {
            Destination::Stdout(out) if out.get_ref().is_terminal() => {
                Ok(write!(out, "{separator}{}", printable_lines(&String::from_utf8_lossy(&bytes)))?)
            }
            Destination::Stdout(out) => Ok(append(out)?),
            Destination::File(file) => {
                let name = name_of(file.path());
                if self.written == 2 && !matches!(self.format, Format::Csa | Format::Usi) {
                    log::warn!("{name}: GUIs read one game to a file; name a folder to get a file for each");
                }
                append(file.out()).context(name)
            }
            Destination::Folder(folder, taken) => {
                let stem = source.path.file_stem().filter(|&stem| stem != "-");
                let stem = stem.map_or("game".into(), |stem| stem.to_string_lossy());
                let name = |number| if number == 1 { stem.to_string() } else { format!("{stem}-{number}") };
                let names = (source.number..)
                    .map(|number| folder.join(format!("{}.{}", name(number), self.format.extension())));
                place(names, taken, source.path, &bytes)
            }
        }
    }

    /// The file that is still to be put in place, if the games went to one and there were any.
    pub fn finish(self) -> Result<Option<WholeFile>> {
        Ok(match self.target {
            Destination::Stdout(mut out) => out.flush().map(|()| None)?,
            Destination::File(file) => (self.written > 0).then_some(file),
            Destination::Folder(..) => None,
        })
    }
}
