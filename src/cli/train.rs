//! `shobute train`: the fits that read games and write one small model.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, Subcommand, value_parser};
use serde::Serialize;

use super::common::{Bar, Threads, check_output, name_of, print_findings};
use super::games::{GameFiles, Inputs, check_player};
use super::{train_all, train_eval, train_glance, train_masterpiece};
use crate::platform::{Sealed, write_whole};
use crate::record::ScoreSheet;
use crate::record::fitted::Fitted;
use crate::search::{Depth, Margins};
use crate::train::{discriminant, human, moves, probcut, rating, resign};

#[derive(Subcommand)]
pub enum Train {
    /// Train the evaluator on scored positions, or on games
    Eval(train_eval::Arguments),
    /// Fit the quick move model that orders the search, to the best moves of scored positions
    Glance(train_glance::Arguments),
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
        #[arg(value_parser = value_parser!(Depth).range(i64::from(Margins::FIRST_DEPTH)..=40))]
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
    /// Fit the probability of resigning
    Resign {
        #[command(flatten)]
        common: Common,
        /// Fit to this player's resignations alone
        #[arg(long, value_name = "NAME")]
        player: Option<String>,
        /// How many resignations to fit to, evenly spaced
        #[arg(long, value_name = "N", default_value_t = resign::USUAL_GAMES)]
        games: u32,
        /// How many others to judge the fit on, besides leaving one out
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
        /// What to call the ratings' scale
        #[arg(long, value_name = "NAME", default_value = USUAL_SCALE)]
        scale: String,
        /// How many players to fit to; up to a third as many others are held out
        #[arg(long, value_name = "N", default_value_t = rating::USUAL_PLAYERS)]
        players: u32,
        /// The effort for each position
        #[arg(long, value_name = "N", default_value_t = rating::USUAL_NODES, value_parser = value_parser!(u64).range(1..=1 << 30))]
        nodes: u64,
    },
    /// Fit the masterpiece probability, and review games to rank others against
    Masterpiece(train_masterpiece::Arguments),
    /// Make every embedded file that is made from games
    All(train_all::Arguments),
}

#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    files: GameFiles,
    #[command(flatten)]
    fitting: Fitting,
}

// The flags of any small fit, whatever it reads. A doc comment here would become help text.
#[derive(Args)]
pub struct Fitting {
    /// The model file to write [default: only print the figures]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Seeds any sampling and shuffling
    #[arg(long, value_name = "N", default_value_t = USUAL_SEED)]
    pub seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub const USUAL_SEED: u64 = 1;
pub const USUAL_SCALE: &str = "the training games' ratings";

/// Where a fit's model and figures go.
#[derive(Clone, Copy)]
pub struct Delivery<'a> {
    pub output: Option<&'a Path>,
    pub as_json: bool,
}

impl Delivery<'_> {
    pub fn bytes(self, model: &[u8], findings: &(impl Display + Serialize)) -> Result<()> {
        if let Some(path) = self.output {
            write_whole(path, |out| out.write_all(model)).with_context(|| name_of(path))?;
        }
        print_findings(findings, self.as_json)
    }

    pub fn sealed(self, (model, findings): (impl Sealed, impl Display + Serialize)) -> Result<()> {
        self.bytes(&model.to_bytes(), &findings)
    }

    pub fn toml(self, (model, findings): (impl Fitted, impl Display + Serialize)) -> Result<()> {
        self.bytes(model.to_toml().context("the fit is not usable")?.as_bytes(), &findings)
    }
}

impl Fitting {
    pub fn start(&self, inputs: &[PathBuf]) -> Result<Delivery<'_>> {
        self.threads.install()?;
        let output = self.output.as_deref();
        output.map(|output| check_output(output, inputs)).transpose()?;
        Ok(Delivery { output, as_json: self.json })
    }
}

impl Common {
    fn open(&self) -> Result<(Inputs, Delivery<'_>)> {
        let inputs = self.files.expand()?;
        let delivery = self.fitting.start(&inputs.0)?;
        Ok((inputs, delivery))
    }

    fn read(&self) -> Result<(Vec<ScoreSheet>, Delivery<'_>)> {
        let (inputs, delivery) = self.open()?;
        Ok((inputs.score_sheets()?, delivery))
    }
}

fn fit_discriminant(common: &Common) -> Result<()> {
    let ((inputs, delivery), mut analysis) = (common.open()?, discriminant::Analysis::new());
    let tally = inputs.read(|_, game| {
        analysis.add(ScoreSheet::from(&game));
        Ok(())
    })?;
    tally.finish()?;
    delivery.sealed(analysis.finish()?)
}

pub fn run(command: &Train) -> Result<()> {
    match command {
        Train::Eval(arguments) => train_eval::run(arguments),
        Train::Glance(arguments) => train_glance::run(arguments),
        Train::Discriminant(common) => fit_discriminant(common),
        Train::Probcut { common, positions, depth } => {
            let (games, delivery) = common.read()?;
            let fitted = probcut::fit(&games, *positions as usize, *depth, common.fitting.seed, &Bar::new())?;
            delivery.toml(fitted)
        }
        Train::Moves { common, epochs } => {
            let (games, delivery) = common.read()?;
            let fitted = moves::fit(&games, *epochs, common.fitting.seed, &Bar::new())?;
            delivery.sealed(fitted)
        }
        Train::Human { common, epochs } => {
            let (games, delivery) = common.read()?;
            let fitted = human::fit(&games, *epochs, common.fitting.seed, &Bar::new())?;
            delivery.sealed(fitted)
        }
        Train::Resign { common, player, games: wanted, held_out, nodes } => {
            let (games, delivery) = common.read()?;
            player.iter().try_for_each(|player| {
                check_player(player, games.iter().flat_map(|game| game.names.0.iter().flatten()))
            })?;
            let fitted = resign::fit(
                &games,
                player.as_deref(),
                [*wanted as usize, *held_out as usize],
                *nodes,
                &Bar::new(),
            )?;
            delivery.toml(fitted)
        }
        Train::Rating { common, scale, players, nodes } => {
            let (games, delivery) = common.read()?;
            let fitted = rating::fit(&games, scale, *players as usize, *nodes, &Bar::new())?;
            delivery.toml(fitted)
        }
        Train::Masterpiece(arguments) => train_masterpiece::run(arguments),
        Train::All(arguments) => train_all::run(arguments),
    }
}
