//! `shobute study`.

use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::common::{Threads, name_of, open, progress_bar};
use crate::search::{Depth, Window};
use crate::study::{self, Odds, Reviewed};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    experiment: Experiment,
    #[command(flatten)]
    threads: Threads,
}

#[derive(clap::Subcommand)]
enum Experiment {
    /// The branching factor of seven handicap starts, by depth
    Branching {
        /// The depths of the window search
        #[arg(long, value_name = "D,...", value_delimiter = ',', default_value = "8,10,12,14")]
        #[arg(value_parser = clap::value_parser!(Depth).range(1..=40))]
        depths: Vec<Depth>,
        /// The window, from the giver's side
        #[arg(long, default_value = "above")]
        window: Window,
    },
    /// The correlation in handicap self-play, by the odds in nodes
    Odds(Odds),
    /// Whether the measures foretell errors and comebacks better than the score alone
    Prediction {
        /// The output of "analyze --json" for a few hundred games, or - for standard input
        file: PathBuf,
        /// Seeds the resampling that gives the intervals
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
    },
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let table = match &arguments.experiment {
        Experiment::Branching { depths, window } => study::branching(depths, *window),
        Experiment::Odds(odds) => {
            let bar = progress_bar(odds.all_games(), "games");
            odds.run(&|| bar.inc(1))
        }
        Experiment::Prediction { file, seed } => {
            let reviews = serde_json::Deserializer::from_reader(BufReader::new(
                open(file).with_context(|| name_of(file))?,
            ));
            let games: Vec<Reviewed> =
                reviews.into_iter().collect::<Result<_, _>>().with_context(|| name_of(file))?;
            study::prediction(&games, *seed)?
        }
    };
    Ok(write!(io::stdout(), "{table}")?)
}
