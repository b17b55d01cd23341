//! The branching factor of handicap starts, by depth.

use rayon::prelude::*;

use crate::difficulty::AnalyzerPool;
use crate::search::{Depth, Limits, Window, WindowCount};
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
    let analyzers = AnalyzerPool::embedded();
    let row = |handicap: &Handicap| {
        let position = Position::new(handicap.board());
        let cell = |&depth: &Depth| {
            analyzers.with(|analyzer| {
                let score = analyzer.analyze(&position, Limits::depth(depth - 1)).best().score;
                let count = WindowCount::deepest(&analyzer.counts(&position, Limits::depth(depth), window));
                format!("{:.2} ({})", count.branching(), score.points())
            })
        };
        [handicap.name().to_owned()].into_iter().chain(depths.iter().map(cell)).collect()
    };
    let heading =
        ["Handicap".to_owned()].into_iter().chain(depths.iter().map(|depth| format!("Depth {depth}")));
    crate::lab::markdown::table(heading, HANDICAPS.par_iter().map(row).collect::<Vec<_>>())
}
