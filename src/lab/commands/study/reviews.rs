//! The experiment on what a review says.

use anyhow::Result;
use clap::value_parser;

use crate::console::bar::Bar;
use crate::console::games::GameFiles;
use crate::lab::commands::other_engine::JudgeArgs;
use crate::lab::study;
use crate::review::{ReviewModels, Reviewer};

#[derive(clap::Args)]
pub struct ReviewsArgs {
    #[command(flatten)]
    files: GameFiles,
    /// How many games of held-out players to review
    #[arg(long, value_name = "N", default_value_t = 24, value_parser = value_parser!(u32).range(1..=1 << 24))]
    games: u32,
    /// Seeds the choice of them
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The review's effort for each position
    #[arg(long, value_name = "N", default_value_t = Reviewer::USUAL_NODES, value_parser = value_parser!(u64).range(1..))]
    nodes: u64,
    #[command(flatten)]
    judge: JudgeArgs,
}

impl ReviewsArgs {
    pub fn run(&self) -> Result<String> {
        let games = self.files.expand()?.read_all(|game| game)?;
        let reviewer = Reviewer::new(self.nodes, ReviewModels::embedded());
        study::reviews(&games, self.games as usize, &reviewer, &self.judge.setup(), self.seed, &Bar::new())
    }
}
