//! Experiments on the search and on its measures of difficulty.

use std::io::BufReader;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::sample::SampleArgs;
use crate::console::bar::Bar;
use crate::console::common::{load_model, name_of};
use crate::console::games::GameFiles;
use crate::console::input::open;
use crate::difficulty::ErrorModel;
use crate::lab::calibration::ErrorFigures;
use crate::lab::game_lines;
use crate::lab::study::{self, Odds, Reviewed};
use crate::search::{Depth, Window};

#[derive(clap::Subcommand)]
pub enum MeasureExperiment {
    /// The branching factor of seven handicap starts, by depth
    Branching {
        /// The depths of the window search
        #[arg(long, value_name = "D,...", value_delimiter = ',', default_value = "8,10,12,14")]
        #[arg(value_parser = value_parser!(Depth).range(1..=40))]
        depths: Vec<Depth>,
        /// The window, from the giver's side
        #[arg(long, default_value = "above", value_parser = window_parser())]
        window: Window,
    },
    /// The leaf-level score in level openings and just before resignations
    Leaves {
        #[command(flatten)]
        files: GameFiles,
        /// How many of the games to use
        #[arg(long, value_name = "N", default_value_t = 500, value_parser = value_parser!(u32).range(1..=1 << 24))]
        games: u32,
        /// The nodes for each position
        #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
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
    /// How well the error model foretells what people's moves lost
    Errors {
        /// Files that "label --held-out" has written
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// A file from "train errors" [default: the embedded one]
        #[arg(long, value_name = "FILE")]
        error_model: Option<PathBuf>,
    },
    /// The nodes and moves of each ProbCut model at a fixed depth
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    Margins {
        #[command(flatten)]
        sample: SampleArgs,
        /// The depth of the searches
        #[arg(long, value_name = "D", default_value_t = 11, value_parser = value_parser!(Depth).range(1..=40))]
        depth: Depth,
    },
}

fn window_parser() -> impl TypedValueParser<Value = Window> {
    let names = [("above", "[0, +inf]"), ("below", "[-inf, 0]"), ("null", "[0, 1]")];
    let values = PossibleValuesParser::new(names.map(|(name, help)| PossibleValue::new(name).help(help)));
    values.map(|name| match name.as_str() {
        "above" => Window::ABOVE,
        "below" => Window::BELOW,
        _ => Window::NULL,
    })
}

impl MeasureExperiment {
    pub fn run(&self) -> Result<String> {
        Ok(match self {
            Self::Branching { depths, window } => study::branching(depths, *window),
            Self::Leaves { files, games, nodes } => {
                study::leaves(&files.expand()?.score_sheets()?, *games as usize, *nodes, &Bar::new())
            }
            Self::Odds(odds) => odds.run(&Bar::new())?,
            Self::Prediction { file, seed } => {
                let input = BufReader::new(open(file).with_context(|| name_of(file))?);
                let reviews = serde_json::Deserializer::from_reader(input);
                let games: Vec<Reviewed> =
                    reviews.into_iter().collect::<Result<_, _>>().with_context(|| name_of(file))?;
                study::prediction(&games, *seed)?
            }
            Self::Errors { files, error_model } => {
                let (model, games) =
                    (load_model(error_model.as_deref(), ErrorModel::EMBEDDED)?, game_lines::read(files)?);
                ErrorFigures::of(&model, &games.iter().collect::<Vec<_>>()).to_string()
            }
            Self::Margins { sample, depth } => {
                let (games, positions, seed) = sample.read()?;
                study::margins(&games, positions, *depth, seed, &Bar::new())?
            }
        })
    }
}
