//! `shobute train`.

mod all;
mod average;
mod errors;
mod eval;
mod output;
mod practical;

use std::fmt::Display;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand, value_parser};
use output::{FitOutput, Fitting};
use serde::Serialize;

use crate::console::bar::Bar;
use crate::console::games::{GameFiles, Inputs};
use crate::console::player_name::find_player;
use crate::lab::fit::{discriminant, human, masterpiece, moves, ordering, probcut, rating, resign};
use crate::lab::positions::dataset::{Dataset, TrainingFile};
use crate::lab::sampling::evenly_spaced;
use crate::platform::ModelFile;
use crate::record::ScoreSheet;
use crate::review::Reviewer;
use crate::search::{Depth, ProbCutModel};

#[derive(Subcommand)]
pub enum Train {
    /// Train the evaluator on scored positions, on games, or on both
    Eval(eval::TrainEvalArgs),
    /// Average several of the evaluator's weights files
    Average(average::AverageArgs),
    /// Fit the search's move-ordering policy to the best moves of scored positions
    Ordering {
        /// Files of scored positions (PackedSfenValue or hcpe), or folders of them
        #[arg(value_name = "FILE", required = true)]
        #[expect(clippy::doc_markdown, reason = "this is help text")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        fitting: Fitting,
    },
    /// Fit a linear evaluator to experts' moves by discriminant analysis
    Discriminant(Common),
    /// Fit the margins of the probabilistic cuts
    Probcut {
        #[command(flatten)]
        common: Common,
        /// Positions to search
        #[arg(long, value_name = "N", default_value_t = probcut::USUAL_POSITIONS as u32)]
        positions: u32,
        /// The greatest depth to fit
        #[arg(long, value_name = "D", default_value_t = probcut::USUAL_DEPTH)]
        #[arg(value_parser = value_parser!(Depth).range(i64::from(ProbCutModel::FIRST_DEPTH)..=40))]
        depth: Depth,
    },
    /// Fit the probabilities of strong players' moves
    Moves {
        #[command(flatten)]
        common: Common,
        /// Passes over the games
        #[arg(long, value_name = "N", default_value_t = moves::USUAL_EPOCHS, value_parser = value_parser!(u16).range(1..))]
        epochs: u16,
    },
    /// Fit the probabilities of rated players' moves, by their rating
    Human {
        #[command(flatten)]
        common: Common,
        /// Passes over the games
        #[arg(long, value_name = "N", default_value_t = human::USUAL_EPOCHS, value_parser = value_parser!(u16).range(1..))]
        epochs: u16,
    },
    /// Fit what people are expected to lose in a position
    Errors(errors::TrainErrorsArgs),
    /// Fit the chance of beating a person, and the bonus that steers the search towards it
    Practical(practical::TrainPracticalArgs),
    /// Fit the probability of resigning
    Resign {
        #[command(flatten)]
        common: Common,
        /// Fit to this player's resignations alone
        #[arg(long, value_name = "NAME")]
        player: Option<String>,
        /// How many resignations to fit to
        #[arg(long, value_name = "N", default_value_t = resign::USUAL_GAMES)]
        games: u32,
        /// How many others to test the fit on, besides leaving one out
        #[arg(long, value_name = "N", default_value_t = 0)]
        held_out: u32,
        /// The effort for each position
        #[arg(long, value_name = "N", default_value_t = resign::USUAL_NODES, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
    },
    /// Fit the rating estimate to games whose records give the players' ratings
    Rating {
        #[command(flatten)]
        common: Common,
        /// A file of professionals' games, to tell them from club players; may be repeated
        #[arg(long, value_name = "FILE")]
        professionals: Vec<PathBuf>,
        /// What to call the ratings' scale
        #[arg(long, value_name = "NAME", default_value = rating::USUAL_SCALE)]
        scale: String,
        /// How many players to fit to; up to a third as many others are held out
        #[arg(long, value_name = "N", default_value_t = rating::USUAL_PLAYERS)]
        players: u32,
        /// The effort for each position
        #[arg(long, value_name = "N", default_value_t = rating::USUAL_NODES, value_parser = value_parser!(u64).range(1..=1 << 30))]
        nodes: u64,
    },
    /// Fit the masterpiece probability, and review games to rank others against
    Masterpiece {
        /// Games to review as the reference for percentiles [default: keep the embedded reference]
        #[arg(value_name = "FILE", requires = "output")]
        files: Vec<PathBuf>,
        /// How many of the games to review, evenly spaced
        #[arg(long, value_name = "N", default_value_t = masterpiece::USUAL_GAMES)]
        games: usize,
        /// The effort for each position
        #[arg(long, value_name = "N", default_value_t = Reviewer::USUAL_NODES, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
        #[command(flatten)]
        output: FitOutput,
    },
    /// Make every embedded file that is made from games
    All(all::TrainAllArgs),
}

#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    files: GameFiles,
    #[command(flatten)]
    fitting: Fitting,
}

impl Common {
    /// `fit` is given the games and the seed.
    fn run<M: ModelFile, F: Display + Serialize>(
        &self,
        fit: impl FnOnce(&[ScoreSheet], u64, &Bar) -> Result<(M, F)>,
    ) -> Result<()> {
        let inputs = self.files.expand()?;
        self.fitting.output.run(&inputs.0, |bar| fit(&inputs.score_sheets()?, self.fitting.seed, bar))
    }
}

pub fn run(command: &Train) -> Result<()> {
    match *command {
        Train::Eval(ref arguments) => eval::run(arguments),
        Train::Average(ref arguments) => average::run(arguments),
        Train::Errors(ref arguments) => errors::run(arguments),
        Train::Practical(ref arguments) => practical::run(arguments),
        Train::All(ref arguments) => all::run(arguments),
        Train::Ordering { ref files, fitting: Fitting { seed, ref output } } => {
            let files = eval::scored_files(files)?;
            let sources = files.iter().cloned().map(|path| TrainingFile { path, trust_results: false });
            output.run(&files, |bar| ordering::fit(&Dataset::open(sources.collect())?, seed, bar))
        }
        Train::Discriminant(Common { ref files, ref fitting }) => {
            let inputs = files.expand()?;
            fitting.output.run(&inputs.0, |_| {
                let mut analysis = discriminant::DiscriminantFit::new();
                inputs.for_each(|game| analysis.add(ScoreSheet::from(&game)))?.finish()?;
                analysis.finish()
            })
        }
        Train::Probcut { ref common, positions, depth } => {
            common.run(|games, seed, bar| probcut::fit(games, positions as usize, depth, seed, bar))
        }
        Train::Moves { ref common, epochs } => {
            common.run(|games, seed, bar| moves::fit(games, epochs, seed, bar))
        }
        Train::Human { ref common, epochs } => {
            common.run(|games, seed, bar| human::fit(games, epochs, seed, bar))
        }
        Train::Resign { ref common, ref player, games: wanted, held_out, nodes } => {
            common.run(|games, _, bar| {
                let names = games.iter().flat_map(|game| game.names.0.iter().flatten());
                let player = player.as_deref().map(|query| find_player(query, names)).transpose()?;
                resign::fit(games, player, [wanted as usize, held_out as usize], nodes, bar)
            })
        }
        Train::Rating {
            common: Common { ref files, ref fitting },
            ref professionals,
            ref scale,
            players,
            nodes,
        } => {
            let (rated, professional) = (files.expand()?, Inputs::new(professionals)?);
            fitting.output.run(&[&rated.0[..], &professional.0].concat(), |bar| {
                rating::fit(
                    [&rated.score_sheets()?, &professional.score_sheets()?],
                    scale,
                    players as usize,
                    nodes,
                    bar,
                )
            })
        }
        Train::Masterpiece { ref files, games, nodes, ref output } => {
            let inputs = Inputs::new(files)?;
            output.run(&inputs.0, |bar| {
                let reference = evenly_spaced(inputs.read_all(|game| game)?, games);
                masterpiece::fit((!files.is_empty()).then_some(&reference), nodes, bar)
            })
        }
    }
}
