//! `shobute bench` and `shobute perft`.

use std::io::{self, Write};
use std::time::Instant;

use anyhow::Result;

use super::common::parse_position;
use crate::shogi::{self, Position};
use crate::usi::bench::{self, Speed};

#[derive(clap::Args)]
pub struct Bench {
    /// Count the leaves as well, to see what that costs
    #[arg(long)]
    count_leaves: bool,
}

#[derive(clap::Args)]
pub struct Perft {
    /// The length of the move sequences to count
    #[arg(value_parser = clap::value_parser!(u8).range(..=32))]
    depth: u8,
    /// The position, perhaps followed by "moves ..."
    #[arg(long, value_name = "SFEN", default_value = "startpos", value_parser = parse_position)]
    sfen: Position,
}

pub fn bench(arguments: &Bench) -> Result<()> {
    let mut written = Ok(());
    bench::run(arguments.count_leaves, &mut |line| written = writeln!(io::stdout(), "{line}"));
    Ok(written?)
}

pub fn perft(arguments: &Perft) -> Result<()> {
    let started = Instant::now();
    let nodes = shogi::perft(arguments.sfen.board(), arguments.depth);
    Ok(writeln!(io::stdout(), "{}", Speed { nodes, elapsed: started.elapsed() })?)
}
