//! The arguments that choose positions from games.

use anyhow::Result;
use clap::value_parser;

use crate::console::games::GameFiles;
use crate::record::ScoreSheet;

#[derive(clap::Args)]
pub struct SampleArgs {
    #[command(flatten)]
    files: GameFiles,
    /// How many positions to take from the games
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1 << 24))]
    positions: u32,
    /// Seeds the choice of them
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl SampleArgs {
    pub fn read(&self) -> Result<(Vec<ScoreSheet>, usize, u64)> {
        Ok((self.files.expand()?.score_sheets()?, self.positions as usize, self.seed))
    }
}
