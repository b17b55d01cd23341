//! `shobute train masterpiece` and `shobute train all`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::common::{Threads, check_output, name_of, print_json, progress_bar};
use super::games::{GameFiles, Inputs, spread};
use crate::platform::write_whole;
use crate::record::Game;
use crate::review::Reviewer;
use crate::review::masterpiece::Masterpiece;
use crate::shogi::Handicap;
use crate::train::{book, masterpiece};

const REFERENCE_GAMES: usize = 200;
const FEWEST_REFERENCE_GAMES: usize = 10;

#[derive(clap::Args)]
pub struct MasterpieceArguments {
    #[command(flatten)]
    files: GameFiles,
    /// The model file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many of the games to review, evenly spaced, as the reference for percentiles
    #[arg(long, value_name = "N", default_value_t = REFERENCE_GAMES)]
    games: usize,
    /// The effort for each position
    #[arg(long, value_name = "N", default_value_t = Reviewer::USUAL_NODES, value_parser = clap::value_parser!(u64).range(1..))]
    nodes: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub struct AllArguments {
    #[command(flatten)]
    professional: GameFiles,
    /// A further file whose handicap games alone are used, for the book; may be repeated
    #[arg(long, value_name = "FILE")]
    handicap_games: Vec<PathBuf>,
    /// The folder to write the models in
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    threads: Threads,
}

/// A model is fitted to all of its data or not at all.
fn read_all(inputs: &Inputs) -> Result<Vec<Game>> {
    let mut games = Vec::new();
    let tally = inputs.read(|_, game| {
        games.push(game);
        Ok(())
    })?;
    tally.finish().map(|()| games)
}

fn fit_masterpiece(games: &[Game], nodes: u64, output: &Path, as_json: bool) -> Result<()> {
    let bar = progress_bar(games.iter().map(|game| game.moves().count() as u64 + 1).sum(), "positions");
    let reviewer = Reviewer::new(nodes);
    let correlations: Vec<f64> =
        games.iter().filter_map(|game| reviewer.correlation(game, &|| bar.inc(1))).collect();
    bar.finish_and_clear();
    let count = correlations.len();
    ensure!(
        count >= FEWEST_REFERENCE_GAMES,
        "{count} games have a correlation, and percentiles need {FEWEST_REFERENCE_GAMES}"
    );
    let (logistic, found) = masterpiece::fit()?;
    let text = Masterpiece::new(logistic, nodes, &correlations).to_toml()?;
    write_whole(output, |out| out.write_all(text.as_bytes())).with_context(|| name_of(output))?;
    if as_json {
        return print_json(&json!({ "reference_games": count, "leave_one_out": found }));
    }
    let (precision, recall, gap) = (100.0 * found.precision, 100.0 * found.recall, found.largest_difference);
    Ok(writeln!(
        io::stdout(),
        "{count} reference games. Leave-one-out on the thesis's 22 games: precision {precision:.1}%, recall {recall:.1}%, \
         at most {gap:.2} points from its table"
    )?)
}

pub fn masterpiece(arguments: &MasterpieceArguments) -> Result<()> {
    arguments.threads.install()?;
    let inputs = arguments.files.expand()?;
    check_output(&arguments.output, &inputs.0)?;
    fit_masterpiece(
        &spread(read_all(&inputs)?, arguments.games)?,
        arguments.nodes,
        &arguments.output,
        arguments.json,
    )
}

pub fn all(arguments: &AllArguments) -> Result<()> {
    arguments.threads.install()?;
    let (professional, handicap) =
        (arguments.professional.expand()?, Inputs::new(&arguments.handicap_games)?);
    let [book_file, masterpiece_file] =
        ["book.db", "masterpiece.toml"].map(|name| arguments.output.join(name));
    for output in [&book_file, &masterpiece_file] {
        check_output(output, &[&professional.0[..], &handicap.0].concat())?;
    }
    let (games, mut builder) = (read_all(&professional)?, book::Builder::new(book::Plan::USUAL));
    for game in &games {
        builder.add(game);
    }
    let tally = handicap.read(|_, game| {
        if Handicap::of(&game.start).is_some_and(|start| start != Handicap::Even) {
            builder.add(&game);
        }
        Ok(())
    })?;
    tally.finish()?;
    super::book::finish(&builder, Some(&book_file))?;
    fit_masterpiece(&spread(games, REFERENCE_GAMES)?, Reviewer::USUAL_NODES, &masterpiece_file, false)
}
