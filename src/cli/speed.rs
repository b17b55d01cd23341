//! `shobute bench` and `shobute perft`.

use std::io::{self, Write};
use std::time::Instant;

use anyhow::Result;
use fearless_simd::Level;

use crate::console::common::parse_position;
use crate::platform::kernels;
use crate::shogi::{self, Position};
use crate::usi::bench::{self, Speed};

#[derive(clap::Args)]
pub struct Bench {
    /// Run it in each instruction set that this CPU has
    #[arg(long)]
    kernels: bool,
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
    if arguments.kernels {
        return kernels().into_iter().try_for_each(|(name, kernel)| {
            Ok(writeln!(io::stdout(), "{name}: {}", bench::run(kernel, &mut drop))?)
        });
    }
    // If these cannot be written, neither can the last line.
    let total = bench::run(Level::new(), &mut |line| _ = writeln!(io::stdout(), "{line}"));
    Ok(writeln!(io::stdout(), "{total}")?)
}

pub fn perft(arguments: &Perft) -> Result<()> {
    let started = Instant::now();
    let nodes = shogi::perft(arguments.sfen.board(), arguments.depth);
    Ok(writeln!(io::stdout(), "{}", Speed { nodes, elapsed: started.elapsed() })?)
}
