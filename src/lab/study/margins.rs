//! What each `ProbCut` model saves, and what it overlooks, at a fixed depth.

use rayon::prelude::*;

use crate::difficulty::AnalyzerPool;
use crate::lab::fit::probcut;
use crate::lab::markdown::table;
use crate::lab::sampling::{Split, sample_positions};
use crate::platform::ProgressSink;
use crate::record::ScoreSheet;
use crate::search::{Depth, Limits, Methods, ProbCut, Reduction, Request};
use crate::stats::{Proportion, mean_with_margin};

/// Searches positions of the games that `train probcut` holds out, and compares each model with `ProbCut=Off`.
pub fn margins(
    games: &[ScoreSheet],
    wanted: usize,
    depth: Depth,
    seed: u64,
    progress: &dyn ProgressSink,
) -> anyhow::Result<String> {
    let chosen = sample_positions(&Split::games(games, probcut::HOLD_OUT_EVERY, 6)?.held_out, wanted, seed);
    let analyzers = AnalyzerPool::embedded();
    let methods = ProbCut::ALL.map(|cut| Methods::embedded((cut, Reduction::Lmr)));
    progress.begin(chosen.len(), "positions");
    let search = |&(game, plies): &(&ScoreSheet, usize)| {
        let position = game.position(plies);
        progress.advance();
        methods.each_ref().map(|methods| {
            let request = Request { methods, ..Request::new(&position, Limits::depth(depth)) };
            let report = analyzers.with(|analyzer| analyzer.search(&request, &mut |_| {}));
            (report.nodes as f64, report.lines[0].moves[0])
        })
    };
    let found: Vec<_> = chosen.par_iter().map(search).collect();
    let row = |(nth, name): (usize, &str)| {
        let ratios: Vec<f64> = found.iter().map(|each| libm::log(each[nth].0 / each[0].0)).collect();
        let nodes = mean_with_margin(&ratios).map_or("not defined".to_owned(), |(mean, margin)| {
            format!("{:.1}% ± {:.1}", 100.0 * libm::exp(mean), 100.0 * libm::exp(mean) * margin)
        });
        let same = Proportion::of(found.iter().map(|each| each[nth].1 == each[0].1));
        let played = chosen.iter().map(|(game, plies)| game.moves[*plies]);
        let played = Proportion::of(found.iter().zip(played).map(|(each, mv)| each[nth].1 == mv));
        vec![name.to_owned(), nodes, same.to_string(), played.to_string()]
    };
    let heading = ["ProbCut", "Nodes", "Same move as Off", "The game's move"];
    Ok(table(heading, ProbCut::NAMES.into_iter().enumerate().map(row)))
}
