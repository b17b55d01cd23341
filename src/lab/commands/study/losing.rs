//! Experiments on what the engine does when it is behind.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::value_parser;

use super::sample::SampleArgs;
use crate::console::bar::Bar;
use crate::console::common::{load_model, parse_rating};
use crate::console::games::GameFiles;
use crate::difficulty::PracticalModel;
use crate::lab::commands::other_engine::OtherEngine;
use crate::lab::sampling::evenly_spaced;
use crate::lab::study::{self, Arm, GambitStudy};
use crate::play::Resign;
use crate::policy::Rating;
use crate::record::ScoreSheet;

#[derive(clap::Subcommand)]
pub enum LosingExperiment {
    /// Print positions in which the side to move is behind, for "study gambit"
    Losing {
        #[command(flatten)]
        sample: SampleArgs,
        /// The least and the most points that it is behind
        #[arg(long, value_names = ["LEAST", "MOST"], num_args = 2, default_values_t = [400, 1800])]
        #[arg(action = clap::ArgAction::Set, value_parser = value_parser!(i32).range(0..=20_000))]
        deficit: Vec<i32>,
    },
    /// What gambits gain against a weaker opponent
    #[command(mut_arg("engine", |flag| flag.help("Another USI engine as the opponent")))]
    Gambit(GambitArgs),
    /// What becomes of games that the engine would have resigned
    Resign {
        /// Games whose first 24 moves are the openings
        #[command(flatten)]
        files: GameFiles,
        /// Games to play
        #[arg(long, value_name = "N", default_value_t = 600)]
        games: u32,
        /// The nodes for each move
        #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
        /// Start this many plies before the end of each game instead
        #[arg(long, value_name = "N")]
        before_end: Option<usize>,
        /// Resign as Master does, not as Cautious does
        #[arg(long)]
        master: bool,
    },
}

#[derive(clap::Args)]
pub struct GambitArgs {
    /// Games to play on from their last positions, with the side to move
    #[command(flatten)]
    files: GameFiles,
    /// What to compare
    #[arg(long, value_name = "ARM,...", value_delimiter = ',', default_value = "off,all")]
    arms: Vec<Arm>,
    /// The nodes for each move
    #[arg(long, value_name = "N", default_value_t = 20_000, value_parser = value_parser!(u64).range(1..))]
    nodes: u64,
    /// The opponent's
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(1..))]
    opponent_nodes: u64,
    #[command(flatten)]
    opponent: OtherEngine,
    /// What the engine is told of its opponent [default: it judges by the moves]
    #[arg(long, value_name = "R", value_parser = parse_rating)]
    opponent_rating: Option<Rating>,
    /// A file from "train practical" [default: the embedded one]
    #[arg(long, value_name = "FILE")]
    practical_model: Option<PathBuf>,
}

impl GambitArgs {
    fn run(&self) -> Result<String> {
        let Self { ref arms, nodes, opponent_nodes, opponent_rating, .. } = *self;
        let positions = &self.files.expand()?.read_all(|game| game.position(game.moves().count()))?;
        let opponent = self.opponent.program();
        let study = GambitStudy {
            positions,
            arms,
            nodes,
            opponent: opponent.as_ref(),
            opponent_nodes,
            opponent_rating,
        };
        // The engine would only warn of a bad file, and play on without it.
        load_model::<PracticalModel>(self.practical_model.as_deref(), PracticalModel::EMBEDDED)?;
        study.games(self.practical_model.as_deref(), &Bar::new())
    }
}

impl LosingExperiment {
    pub fn run(&self) -> Result<String> {
        Ok(match self {
            Self::Losing { sample, deficit } => {
                let deficit = [deficit[0], deficit[1]];
                ensure!(
                    deficit[1] - deficit[0] >= 100,
                    "the most deficit must be at least 100 above the least"
                );
                let (games, positions, seed) = sample.read()?;
                let boards = study::losing_positions(&games, positions, deficit, seed, &Bar::new());
                boards.iter().map(|board| format!("position sfen {board}\n")).collect::<Vec<_>>().concat()
            }
            Self::Gambit(arguments) => arguments.run()?,
            Self::Resign { files, games, nodes, before_end, master } => {
                let openings = evenly_spaced(files.expand()?.score_sheets()?, *games as usize);
                let start =
                    |game: &ScoreSheet| before_end.map_or(24, |plies| game.moves.len().saturating_sub(plies));
                let openings: Vec<_> = openings.iter().map(|game| game.position(start(game))).collect();
                let resign = if *master { Resign::Master } else { Resign::Cautious };
                study::resignations(&openings, resign, *nodes, &Bar::new())?
            }
        })
    }
}
