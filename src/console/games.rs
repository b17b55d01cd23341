//! Reading the games that a command is given.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::common::{FailureCount, name_of};
use super::input::{expand_with_archives, read_file};
use crate::platform::has_extension;
use crate::record::{Format, Game, Reader, ScoreSheet};

#[derive(clap::Args)]
pub struct GameFiles {
    /// Game files (KIF, KI2, BOD, CSA, JKF, PSN or USI lines), folders or zip archives of them, or - for standard input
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

/// Game files and archives, with no folder among them.
pub struct Inputs(pub Vec<PathBuf>);

impl GameFiles {
    pub fn expand(&self) -> Result<Inputs> {
        Inputs::new(&self.files)
    }
}

fn has_game_name(path: &Path) -> bool {
    has_extension(path, &Format::EXTENSIONS)
}

impl Inputs {
    pub fn new(paths: &[PathBuf]) -> Result<Self> {
        Ok(Self(expand_with_archives(paths, &has_game_name)?))
    }

    /// Passes on each game that can be read, and reports the others as they come. Only `take` can end this early.
    pub fn read(&self, mut take: impl FnMut(GameSource, Game) -> Result<()>) -> Result<FailureCount> {
        let mut failures = FailureCount::default();
        for path in &self.0 {
            read_file(path, &has_game_name, &mut failures, |path, input, failures| {
                let Some(games) = failures.check(path, Reader::new(input)) else { return Ok(()) };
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
                Ok(())
            })?;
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
