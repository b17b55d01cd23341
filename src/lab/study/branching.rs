//! The branching factor of handicap starts, by depth.

use rayon::prelude::*;

use crate::difficulty::AnalyzerPool;
use crate::search::{Depth, Effort, Window};
use crate::shogi::{Handicap, Position};

const HANDICAPS: [Handicap; 7] = [
    Handicap::Lance,
    Handicap::Bishop,
    Handicap::Rook,
    Handicap::RookLance,
    Handicap::TwoPieces,
    Handicap::FourPieces,
    Handicap::SixPieces,
];

/// Each cell is the giver's b*, with its score in brackets.
pub fn branching(depths: &[Depth], window: Window) -> String {
    let analyzers: Vec<AnalyzerPool> =
        depths.iter().map(|&depth| AnalyzerPool::new(Effort::Depth(depth))).collect();
    let row = |handicap: &Handicap| {
        let position = Position::new(handicap.board());
        let cell = |analyzers: &AnalyzerPool| {
            analyzers.with(|analyzer| {
                let analysis = analyzer.analyze(&position);
                let branching = analyzer.count(&position, &analysis, window).branching();
                format!("{branching:.2} ({})", analysis.line.score.points())
            })
        };
        [handicap.name().to_owned()].into_iter().chain(analyzers.iter().map(cell)).collect()
    };
    let heading =
        ["Handicap".to_owned()].into_iter().chain(depths.iter().map(|depth| format!("Depth {depth}")));
    crate::lab::markdown::table(heading, HANDICAPS.par_iter().map(row).collect::<Vec<_>>())
}
