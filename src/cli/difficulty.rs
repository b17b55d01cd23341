//! `shobute difficulty`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::common::{load_model, parse_position, print_json};
use crate::difficulty::{Analyzer, ResignModel};
use crate::eval::EvalModel;
use crate::search::{Depth, Effort, MAX_DEPTH, Window};
use crate::shogi::{Move, Position};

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
    /// A file from "train resign" [default: the embedded one]
    #[arg(long, value_name = "FILE")]
    resign_model: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// All is the mover's.
#[derive(Serialize)]
struct DifficultyFigures {
    score: i32,
    mate: Option<i32>,
    best: Option<Move>,
    /// Of [0, +inf].
    #[serde(flatten)]
    above: WindowFigures,
    leaf_ratio: f64,
    leaf_score: i32,
    leaves: u64,
    stability: f64,
    resign_probability: f64,
    /// Of [-inf, 0], and of [0, 1].
    dual: WindowFigures,
    null: WindowFigures,
    /// The moves that the search looked at most first.
    moves: Vec<MoveLeaves>,
}

#[derive(Clone, Copy, Serialize)]
struct WindowFigures {
    depth: Depth,
    window_nodes: u64,
    branching: f64,
}

#[derive(Serialize)]
struct MoveLeaves {
    #[serde(rename = "move")]
    mv: Move,
    leaves: u64,
    leaf_ratio: f64,
}

fn measure(position: &Position, effort: Effort, resignation: &ResignModel) -> DifficultyFigures {
    let (mut analyzer, us) = (Analyzer::new(&EvalModel::embedded(), effort), position.board().side_to_move());
    let analysis = analyzer.analyze(position);
    let counts = [Window::Above, Window::Below, Window::Null]
        .map(|window| analyzer.count(position, &analysis, window));
    let [above, dual, null] = counts.map(|count| WindowFigures {
        depth: count.depth,
        window_nodes: count.nodes,
        branching: count.branching(),
    });
    let by_move = analysis.leaves_by_move.iter().map(|&(mv, leaves)| MoveLeaves {
        mv,
        leaves: leaves.total(),
        leaf_ratio: leaves.ratio(us),
    });
    let mut moves: Vec<_> = by_move.collect();
    moves.sort_by_key(|entry| std::cmp::Reverse(entry.leaves));
    DifficultyFigures {
        score: analysis.line.score.graphed(),
        mate: analysis.line.score.mate_plies(),
        best: analysis.line.moves.first().copied(),
        above,
        leaf_ratio: analysis.leaf_score(us).win_rate(),
        leaf_score: analysis.leaf_score(us).points(),
        leaves: analysis.leaves.total(),
        stability: analysis.stability.deviation(),
        resign_probability: resignation
            .probability(analyzer.adjusted_score(position, analysis.line.score), Some(counts[0])),
        dual,
        null,
        moves,
    }
}

pub fn run(arguments: &DifficultyArgs) -> Result<()> {
    let effort = arguments.depth.map_or(Effort::Nodes(arguments.nodes), Effort::Depth);
    let figures = measure(
        &arguments.sfen,
        effort,
        &load_model(arguments.resign_model.as_deref(), ResignModel::EMBEDDED)?,
    );
    if arguments.json {
        return print_json(&figures);
    }
    let DifficultyFigures { score, leaf_ratio, leaf_score, leaves, stability, .. } = figures;
    let (mut out, us) = (io::stdout(), arguments.sfen.board().side_to_move());
    let best = figures.best.map_or("the game is over".to_owned(), |best| format!("best {best}"));
    writeln!(out, "For {us}, who is to move:\nscore       {score} ({best}), stability {stability:.0}")?;
    writeln!(out, "leaf_score  {leaf_score}, leaf_ratio {leaf_ratio:.3} of {leaves} leaves")?;
    for (window, count) in
        [("[0, +inf]", figures.above), ("[-inf, 0]", figures.dual), ("[0, 1]", figures.null)]
    {
        writeln!(
            out,
            "{window:11} branching {:.2}, window_nodes {} at depth {}",
            count.branching, count.window_nodes, count.depth
        )?;
    }
    Ok(writeln!(out, "resign_probability {:.2}", figures.resign_probability)?)
}
