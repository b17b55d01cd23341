//! `shobute selfplay`.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::value_parser;

use super::other_engine::OtherEngine;
use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output, name_of, print_json};
use crate::console::eval_flags::EvalFlags;
use crate::console::games::Inputs;
use crate::eval::{EvalModel, Weights};
use crate::lab::openings::Openings;
use crate::lab::player::Effort;
use crate::lab::player::{Player, SearchPlayer};
use crate::lab::selfplay::{Selfplay, SelfplayPlan, Shard, Totals};
use crate::lab::usi_client::UsiClient;
use crate::platform::{ModelFile, read_model};
use crate::search::Depth;

#[derive(clap::Args)]
#[command(mut_arg("eval_file", |flag| flag.conflicts_with("engine")))]
#[expect(clippy::doc_markdown, reason = "this is help text")]
pub struct SelfplayArgs {
    /// The PackedSfenValue file to write. The same command goes on with one that was not finished
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The games to play, over all shards. It may be raised later
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(1..1 << 40))]
    games: u64,
    /// The nodes for each move
    #[arg(long, value_name = "N", default_value_t = 5000, value_parser = value_parser!(u64).range(1..))]
    nodes: u64,
    /// The depth for each move, in place of --nodes
    #[arg(long, value_name = "D", conflicts_with = "nodes", value_parser = value_parser!(Depth).range(1..=40))]
    depth: Option<Depth>,
    /// Between the positions that are kept, play at least this many moves by a search of one ply
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u32).range(0..=100))]
    quick_moves: u32,
    /// End a game when one side is this many points ahead
    #[arg(long, value_name = "POINTS", default_value_t = 3000, value_parser = value_parser!(i32).range(1..))]
    winning_lead: i32,
    /// Start from positions of these games [default: the move model plays the openings]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    openings: Vec<PathBuf>,
    /// Play only the I-th of every N games
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Seeds the openings
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    eval: EvalFlags,
    #[command(flatten)]
    engine: OtherEngine,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
}

type PlayerFactory = Box<dyn Fn() -> Result<Box<dyn Player>> + Sync>;

impl SelfplayArgs {
    fn effort(&self) -> Effort {
        self.depth.map_or(Effort::Nodes(self.nodes), Effort::Depth)
    }

    /// A description of the player for the resume note, and a way to make one for each thread.
    fn player(&self) -> Result<(String, PlayerFactory)> {
        if let Some(program) = self.engine.program() {
            let options = program.options.iter().map(|(name, value)| format!("{name}={value}"));
            let words: Vec<String> =
                [UsiClient::start(&program)?.name.clone()].into_iter().chain(options).collect();
            return Ok((words.join("; "), Box::new(move || Ok(Box::new(UsiClient::start(&program)?)))));
        }
        let model = self.eval.load()?.unwrap_or_else(EvalModel::embedded);
        let file = match self.eval.path() {
            Some(path) => read_model(File::open(path)?)?,
            None => Weights::embedded().to_bytes()?,
        };
        let scale = if let EvalModel::Standard(net, _) = &model {
            format!(" / {}", net.scale.0)
        } else {
            String::new()
        };
        let description = format!("weights file {:08x}{scale}", crc32fast::hash(&file));
        let effort = self.effort();
        Ok((description, Box::new(move || Ok(Box::new(SearchPlayer::new(&model, effort))))))
    }
}

pub fn run(arguments: &SelfplayArgs) -> Result<()> {
    let SelfplayArgs { ref output, games, seed, shard, quick_moves, winning_lead, .. } = *arguments;
    arguments.threads.install()?;
    let inputs = Inputs::new(&arguments.openings)?;
    check_output(output, &[&inputs.0, arguments.eval.path().as_slice()].concat())?;
    let (openings, (player, new_player)) = (Openings(inputs.score_sheets()?), arguments.player()?);
    let effort = arguments.effort();
    let plan = SelfplayPlan {
        seed,
        shard,
        effort,
        quick_moves,
        winning_lead,
        player,
        openings: openings.checksum(),
    };
    let totals =
        Selfplay { plan, games, openings: &openings, new_player: &new_player }.run(output, &Bar::new())?;
    if arguments.json {
        return print_json(&totals);
    }
    let (Totals { games, positions, dropped }, name) = (totals, name_of(output));
    Ok(writeln!(
        io::stdout(),
        "{name}: {positions} positions from {games} games; {dropped} dropped with no score"
    )?)
}
