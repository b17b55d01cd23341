//! `shobute train masterpiece`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::common::{Threads, check_output, name_of, print_json, progress_bar};
use super::games::Inputs;
use crate::platform::write_whole;
use crate::record::Game;
use crate::record::fitted::Fitted;
use crate::review::Reviewer;
use crate::review::masterpiece::Masterpiece;
use crate::train::masterpiece::{self, LeftOut};
use crate::train::spread;

pub const REFERENCE_GAMES: usize = 200;
const FEWEST_REFERENCE_GAMES: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// Games to review as the reference for percentiles [default: keep the embedded reference]
    #[arg(value_name = "FILE", requires = "output")]
    files: Vec<PathBuf>,
    /// The model file to write [default: only print the figures]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many of the games to review, evenly spaced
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

/// The correlations of the games that have one.
fn review(games: &[Game], nodes: u64) -> Result<Vec<f64>> {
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
    Ok(correlations)
}

/// `games` are the reference; with none, the embedded one stays.
pub fn fit(games: Option<&[Game]>, nodes: u64, output: Option<&Path>, as_json: bool) -> Result<()> {
    let (logistic, found) = masterpiece::fit()?;
    let model = match games {
        Some(games) => Masterpiece::new(logistic, nodes, &review(games, nodes)?),
        None => Masterpiece::embedded().with_logistic(logistic),
    };
    if let Some(path) = output {
        let text = model.to_toml()?;
        write_whole(path, |out| out.write_all(text.as_bytes())).with_context(|| name_of(path))?;
    }
    if as_json {
        return print_json(&json!({ "reference_games": model.reference_games(), "leave_one_out": found }));
    }
    let mut out = io::stdout();
    writeln!(out, "Leave-one-out on the thesis's games:\ncorrelation  chosen  probability  in the thesis")?;
    for LeftOut { correlation, was_chosen, percentage, thesis_percentage } in found.games {
        let chosen = if was_chosen { "yes" } else { "no" };
        writeln!(out, "{correlation:11.3}  {chosen:>6}  {percentage:10.1}%  {thesis_percentage:12.1}%")?;
    }
    let (precision, recall) = (100.0 * found.precision, 100.0 * found.recall);
    Ok(writeln!(
        out,
        "precision {precision:.1}%, recall {recall:.1}%; {} reference games",
        model.reference_games()
    )?)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let (inputs, output) = (Inputs::new(&arguments.files)?, arguments.output.as_deref());
    output.map(|output| check_output(output, &inputs.0)).transpose()?;
    let games =
        if inputs.0.is_empty() { None } else { Some(spread(inputs.read_all(|game| game)?, arguments.games)) };
    fit(games.as_deref(), arguments.nodes, output, arguments.json)
}
