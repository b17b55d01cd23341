//! Reading the game files that a command is given, and writing games out.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use anyhow::{Context, Result};

use super::common::{FailureCount, check_output, expand_folders, name_of, open};
use crate::platform::{Encoding, WholeFile, has_extension, resolve, write_whole};
use crate::record::{Format, Game, Omission, Reader, ScoreSheet};

#[derive(clap::Args)]
pub struct GameFiles {
    /// Game files (KIF, KI2, BOD, CSA, JKF, PSN or USI lines), folders of them, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

/// Where a game came from.
#[derive(Clone, Copy)]
pub struct GameSource<'a> {
    pub path: &'a Path,
    /// Within its file, from 1.
    pub number: usize,
}

impl fmt::Display for GameSource<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name_of(self.path))?;
        if self.number > 1 { write!(f, " #{}", self.number) } else { Ok(()) }
    }
}

/// Game files, with no folder among them.
pub struct Inputs(pub Vec<PathBuf>);

impl GameFiles {
    pub fn expand(&self) -> Result<Inputs> {
        Inputs::new(&self.files)
    }
}

impl Inputs {
    pub fn new(paths: &[PathBuf]) -> Result<Self> {
        Ok(Self(expand_folders(paths, &|path| has_extension(path, &Format::EXTENSIONS))?))
    }

    /// Passes on each game that can be read, and reports the others as they come. Only `take` can end this early.
    pub fn read(&self, mut take: impl FnMut(GameSource, Game) -> Result<()>) -> Result<FailureCount> {
        let mut failures = FailureCount::default();
        for path in &self.0 {
            let Some(games) = failures.check(path, open(path).and_then(Reader::new)) else { continue };
            let mut number = 0;
            for game in games {
                number += 1;
                if let Some(game) = failures.check(path, game) {
                    game.warnings.iter().for_each(|warning| log::warn!("{}: {warning}", name_of(path)));
                    take(GameSource { path, number }, game)?;
                }
            }
            if number == 0 {
                failures.check::<()>(path, Err("there is no game in it"));
            }
        }
        Ok(failures)
    }

    /// The same, for a `take` that cannot fail.
    pub fn for_each(&self, mut take: impl FnMut(Game)) -> Result<FailureCount> {
        self.read(|_, game| {
            take(game);
            Ok(())
        })
    }

    /// All the games. A model is fitted to all of its data or not at all.
    pub fn read_all<T>(&self, keep: impl Fn(Game) -> T) -> Result<Vec<T>> {
        let mut games = Vec::new();
        self.for_each(|game| games.push(keep(game)))?.finish().map(|()| games)
    }

    pub fn score_sheets(&self) -> Result<Vec<ScoreSheet>> {
        self.read_all(|game| ScoreSheet::from(&game))
    }
}

enum Destination {
    Stdout(io::BufWriter<io::Stdout>),
    File(PathBuf, WholeFile),
    /// With the files that must not be written: the inputs, and those written already.
    Folder(PathBuf, HashSet<PathBuf>),
}

/// Writes games to standard output, to one file, or to a file each.
pub struct GameWriter {
    format: Format,
    target: Destination,
    written: usize,
}

impl GameWriter {
    pub fn new(format: Format, output: Option<&Path>, inputs: &Inputs) -> Result<Self> {
        let target = match output.filter(|&path| path != Path::new("-")) {
            None => Destination::Stdout(io::BufWriter::new(io::stdout())),
            Some(path) if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) => {
                std::fs::create_dir_all(path).with_context(|| name_of(path))?;
                let taken = inputs.0.iter().filter_map(|input| resolve(input).ok()).collect();
                Destination::Folder(resolve(path)?, taken)
            }
            Some(path) => {
                check_output(path, &inputs.0)?;
                Destination::File(path.to_owned(), WholeFile::create(path).with_context(|| name_of(path))?)
            }
        };
        Ok(Self { format, target, written: 0 })
    }

    pub fn write(&mut self, source: GameSource, game: &Game) -> Result<()> {
        let encoding = match &self.target {
            Destination::File(path, _) => self.format.encoding_for(path),
            _ => Encoding::Utf8,
        };
        let (bytes, omission) = self.format.write(game, encoding);
        omission.inspect(|omission: &Omission| log::warn!("{source}: {omission}"));
        let separator = if self.written > 0 { self.format.separator() } else { "" };
        let append =
            |out: &mut dyn Write| out.write_all(separator.as_bytes()).and_then(|()| out.write_all(&bytes));
        self.written += 1;
        match &mut self.target {
            Destination::Stdout(out) => Ok(append(out)?),
            Destination::File(path, file) => {
                if self.written == 2 && !matches!(self.format, Format::Csa | Format::Usi) {
                    let name = path.display();
                    log::warn!("{name}: GUIs read one game to a file; name a folder to get a file for each");
                }
                append(file.out()).with_context(|| name_of(path))
            }
            Destination::Folder(folder, taken) => {
                let stem = source.path.file_stem().filter(|&stem| stem != "-");
                let stem = stem.map_or("game".into(), |stem| stem.to_string_lossy());
                let name = |number| if number == 1 { stem.to_string() } else { format!("{stem}-{number}") };
                let mut paths = (source.number..)
                    .map(|number| folder.join(format!("{}.{}", name(number), self.format.extension())));
                let path = paths.find(|path| taken.insert(resolve(path).unwrap_or_else(|_| path.clone())));
                let path = path.context("no name is free")?;
                write_whole(&path, |out| out.write_all(&bytes)).with_context(|| name_of(&path))
            }
        }
    }

    /// With no game written, an existing file is left as it was.
    pub fn finish(self) -> Result<()> {
        match self.target {
            Destination::Stdout(mut out) => Ok(out.flush()?),
            Destination::File(path, file) if self.written > 0 => {
                file.finish().with_context(|| name_of(&path))
            }
            Destination::File(..) | Destination::Folder(..) => Ok(()),
        }
    }
}
