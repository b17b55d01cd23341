//! The branching factor of handicap starts, by depth.

use rayon::prelude::*;

use crate::difficulty::Gauges;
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
    let gauges: Vec<Gauges> = depths.iter().map(|&depth| Gauges::new(Effort::Depth(depth))).collect();
    let row = |handicap: &Handicap| {
        let position = Position::new(handicap.board());
        let cell = |gauges: &Gauges| {
            gauges.with(|gauge| {
                let reading = gauge.read(&position);
                format!(
                    "{:.2} ({})",
                    gauge.count(&position, &reading, window).branching(),
                    reading.line.score.points()
                )
            })
        };
        [handicap.name().to_owned()].into_iter().chain(gauges.iter().map(cell)).collect()
    };
    let heading =
        ["Handicap".to_owned()].into_iter().chain(depths.iter().map(|depth| format!("Depth {depth}")));
    super::table(heading, HANDICAPS.par_iter().map(row).collect::<Vec<_>>())
}
