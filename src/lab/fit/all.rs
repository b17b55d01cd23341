//! Remaking every embedded file that is made from games, each with its default settings.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Result};

use super::{book, human, masterpiece, moves, practical, probcut, rating, resign};
use crate::lab::sampling::{USUAL_SEED, evenly_spaced};
use crate::lab::sparring::is_handicap;
use crate::platform::{ModelFile, ProgressSink, write_whole};
use crate::record::{Game, ScoreSheet};
use crate::review::Reviewer;
use crate::shogi::Handicap;

pub const FILES: [&str; 8] = [
    "book.db",
    "masterpiece.toml",
    "moves.bin",
    "probcut.toml",
    "resign.toml",
    "human.bin",
    "rating.toml",
    "practical.toml",
];

const MOST_RATED_IN_BOOK: usize = 40_000;

type Printer<'a> = &'a dyn Fn(&dyn Display) -> Result<()>;

pub struct Refit {
    book: book::BookBuilder,
    professional: Vec<Game>,
    rated: Vec<ScoreSheet>,
}

/// Games that do for a book may not do for every model, so a fit that fails only warns.
fn save(fitted: Result<(impl ModelFile, impl Display)>, path: &Path, print: Printer) -> Result<()> {
    let fitted = fitted.inspect_err(|cause| log::warn!("{} is left as it was: {cause:#}", path.display()));
    fitted.map_or(Ok(()), |(model, figures)| model.save(path).and_then(|()| print(&figures)))
}

impl Refit {
    pub fn new(professional: Vec<Game>, rated: Vec<ScoreSheet>) -> Self {
        let mut book = book::BookBuilder::new(book::BookPlan::USUAL);
        for game in &professional {
            book.add(&game.into());
        }
        // Amateurs soon leave the professionals' lines.
        let even = rated.iter().filter(|game| !is_handicap(game)).collect();
        for game in evenly_spaced(even, MOST_RATED_IN_BOOK) {
            book.add(game);
        }
        Self { book, professional, rated }
    }

    /// Professionals seldom play handicap games, so the book takes those from anyone.
    pub fn add_if_handicap(&mut self, game: &Game) {
        if Handicap::of(&game.start).is_some_and(|start| Handicap::STANDARD[1..].contains(&start)) {
            self.book.add(&game.into());
        }
    }

    /// Writes the [`FILES`] in `folder`, and prints each fit's figures as it ends.
    pub fn run(self, folder: &Path, scale: &str, progress: &dyn ProgressSink, print: Printer) -> Result<()> {
        let [book, masterpiece, moves, probcut, resign, human, rating, practical] =
            &FILES.map(|name| folder.join(name));
        let (games, seed): (Vec<_>, _) =
            (self.professional.iter().map(ScoreSheet::from).collect(), USUAL_SEED);
        let text = self.book.finish(progress)?;
        write_whole(book, |out| out.write_all(&text)).with_context(|| book.display().to_string())?;
        let reference = evenly_spaced(self.professional, masterpiece::USUAL_GAMES);
        save(Ok(masterpiece::fit(Some(&reference), Reviewer::USUAL_NODES, progress)?), masterpiece, print)?;
        save(moves::fit(&games, moves::USUAL_EPOCHS, seed, progress), moves, print)?;
        let (positions, depth) = (probcut::USUAL_POSITIONS, probcut::USUAL_DEPTH);
        save(probcut::fit(&games, positions, depth, seed, progress), probcut, print)?;
        let counts = [resign::USUAL_GAMES as usize, 0];
        save(resign::fit(&games, None, counts, resign::USUAL_NODES, progress), resign, print)?;
        if !self.rated.is_empty() {
            save(human::fit(&self.rated, human::USUAL_EPOCHS, seed, progress), human, print)?;
            let players = rating::USUAL_PLAYERS as usize;
            save(
                rating::fit([&self.rated, &games], scale, players, rating::USUAL_NODES, progress),
                rating,
                print,
            )?;
            // As many games start from a handicap as from a lost position.
            let handicaps = self.rated.iter().filter(|game| is_handicap(game)).cloned().collect();
            let starts = [evenly_spaced(handicaps, games.len()), games].concat();
            save(practical::fit_afresh(&starts, &self.rated, progress), practical, print)?;
        }
        Ok(())
    }
}
