//! `shobute train all`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::common::{Bar, Threads, check_output};
use super::games::{GameFiles, Inputs};
use super::train::{Delivery, USUAL_SCALE, USUAL_SEED};
use super::train_masterpiece::{self, REFERENCE_GAMES};
use crate::record::{Game, ScoreSheet};
use crate::review::Reviewer;
use crate::shogi::Handicap;
use crate::train::{book, human, moves, probcut, rating, resign, spread};

const FILES: [&str; 7] =
    ["book.db", "masterpiece.toml", "moves.bin", "probcut.toml", "resign.toml", "human.bin", "rating.toml"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    professional: GameFiles,
    /// A further file whose handicap games alone are used, for the book; may be repeated
    #[arg(long, value_name = "FILE")]
    handicap_games: Vec<PathBuf>,
    /// A file of games with the players' ratings, for the human and rating models; may be repeated
    #[arg(long, value_name = "FILE")]
    rated_games: Vec<PathBuf>,
    /// What to call the scale of those ratings
    #[arg(long, value_name = "NAME", default_value = USUAL_SCALE)]
    scale: String,
    /// The folder to write the models in
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    threads: Threads,
}

fn make_book(games: &[Game], handicap: &Inputs, output: &Path) -> Result<()> {
    let mut builder = book::Builder::new(book::Plan::USUAL);
    for game in games {
        builder.add(game);
    }
    let tally = handicap.read(|_, game| {
        if Handicap::of(&game.start).is_some_and(|start| start != Handicap::Even) {
            builder.add(&game);
        }
        Ok(())
    })?;
    tally.finish()?;
    super::book::finish(&builder, Some(output))
}

/// Games that do for a book may not do for every model, so a fit that fails only warns.
fn attempt<'a, T>(
    output: &'a Path,
    fitted: Result<T>,
    deliver: fn(Delivery<'a>, T) -> Result<()>,
) -> Result<()> {
    match fitted {
        Ok(fitted) => deliver(Delivery { output: Some(output), as_json: false }, fitted)?,
        Err(cause) => log::warn!("{} is left as it was: {cause:#}", output.display()),
    }
    Ok(())
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let (professional, handicap, rated) = (
        arguments.professional.expand()?,
        Inputs::new(&arguments.handicap_games)?,
        Inputs::new(&arguments.rated_games)?,
    );
    let (inputs, outputs) = (
        [&professional.0[..], &handicap.0, &rated.0].concat(),
        FILES.map(|name| arguments.output.join(name)),
    );
    outputs.iter().try_for_each(|output| check_output(output, &inputs))?;
    let [book, masterpiece, moves, probcut, resign, human, rating] = &outputs;

    let (games, rated) = (professional.read_all(|game| game)?, rated.score_sheets()?);
    let sheets: Vec<ScoreSheet> = games.iter().map(ScoreSheet::from).collect();
    make_book(&games, &handicap, book)?;
    train_masterpiece::fit(
        Some(&spread(games, REFERENCE_GAMES)),
        Reviewer::USUAL_NODES,
        Some(masterpiece),
        false,
    )?;

    let fitted = moves::fit(&sheets, moves::USUAL_EPOCHS, USUAL_SEED, &Bar::new());
    attempt(moves, fitted, Delivery::sealed)?;
    let fitted =
        probcut::fit(&sheets, probcut::USUAL_POSITIONS, probcut::USUAL_DEPTH, USUAL_SEED, &Bar::new());
    attempt(probcut, fitted, Delivery::toml)?;
    let fitted =
        resign::fit(&sheets, None, [resign::USUAL_GAMES as usize, 0], resign::USUAL_NODES, &Bar::new());
    attempt(resign, fitted, Delivery::toml)?;
    if !rated.is_empty() {
        let fitted = human::fit(&rated, human::USUAL_EPOCHS, USUAL_SEED, &Bar::new());
        attempt(human, fitted, Delivery::sealed)?;
        let fitted = rating::fit(
            &rated,
            &arguments.scale,
            rating::USUAL_PLAYERS as usize,
            rating::USUAL_NODES,
            &Bar::new(),
        );
        attempt(rating, fitted, Delivery::toml)?;
    }
    Ok(())
}
