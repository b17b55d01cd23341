//! `shobute difficulty`.

use std::path::PathBuf;

use anyhow::Result;

use crate::console::common::{
    LanguageFlag, load_model, parse_position, parse_rating, print_json, print_text,
};
use crate::console::eval_flags::EvalFlags;
use crate::difficulty::{ErrorModel, PracticalModel, ResignModel};
use crate::eval::EvalModel;
use crate::language::Language;
use crate::policy::Rating;
use crate::review::PositionFigures;
use crate::search::{Depth, Limits, MAX_DEPTH};
use crate::shogi::Position;

#[derive(clap::Args)]
pub struct DifficultyArgs {
    /// The position, perhaps followed by "moves ..."
    #[arg(long, value_name = "SFEN", value_parser = parse_position)]
    sfen: Position,
    /// The depth of the window searches
    #[arg(long, value_name = "D", conflicts_with = "nodes")]
    #[arg(value_parser = clap::value_parser!(Depth).range(1..=i64::from(MAX_DEPTH)))]
    depth: Option<Depth>,
    /// Nodes for the search that scores, and at most for each window search
    #[arg(long, value_name = "N", default_value_t = 500_000, value_parser = clap::value_parser!(u64).range(1..))]
    nodes: u64,
    /// Also say what a person of this rating is expected to lose, and the chance of beating one (Shogi Club 24's scale, 0 to 3000)
    #[arg(long, value_name = "R", value_parser = parse_rating)]
    rating: Option<Rating>,
    /// A file from "train errors" [default: the embedded one]
    #[arg(long, value_name = "FILE", requires = "rating")]
    error_model: Option<PathBuf>,
    /// A file from "train practical" [default: the embedded one]
    #[arg(long, value_name = "FILE", requires = "rating")]
    practical_model: Option<PathBuf>,
    /// A file from "train resign" [default: the embedded one]
    #[arg(long, value_name = "FILE")]
    resign_model: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    eval: EvalFlags,
    #[command(flatten)]
    language: LanguageFlag,
}

pub fn run(arguments: &DifficultyArgs) -> Result<()> {
    let limits = arguments.depth.map_or(Limits::nodes(arguments.nodes), Limits::depth);
    let resignation = load_model(arguments.resign_model.as_deref(), ResignModel::EMBEDDED)?;
    let errors = load_model(arguments.error_model.as_deref(), ErrorModel::EMBEDDED)?;
    let practical = load_model(arguments.practical_model.as_deref(), PracticalModel::EMBEDDED)?;
    let person = arguments.rating.map(|rating| (rating, &errors, &practical));
    let model = arguments.eval.load()?.unwrap_or_else(EvalModel::embedded);
    let figures = PositionFigures::measure(&model, &arguments.sfen, limits, &resignation, person);
    if arguments.json {
        return print_json(&figures);
    }
    print_text(format_args!(
        "{}\n",
        figures.text(arguments.sfen.board()).get(arguments.language.or(Language::En))
    ))
}
