//! The fixed searches by which builds are compared.

use std::fmt;
use std::time::{Duration, Instant};

use fearless_simd::Level;

use super::output::nodes_per_second;
use crate::eval::EvalModel;
use crate::search::{Control, Depth, Limits, Methods, Request, Searcher, TranspositionTable};
use crate::shogi::Position;

const DEPTH: Depth = 13;
const HASH_MEGABYTES: usize = 16;

/// Openings, middle games, endings, a handicap game and an entering king.
const POSITIONS: [&str; 8] = [
    "startpos",
    "startpos moves 7g7f 3c3d 2g2f 4c4d 3i4h 8b4b 5i6h 5a6b 6h7h 6b7b 5g5f 7b8b 4i5h 7a7b 9g9f 9c9d 2f2e 2b3c",
    "startpos moves 2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 2e2d 2c2d 2h2d P*2c 2d2f 7a7b 3i3h 3c3d 7g7f 8e8f 8g8f 8b8f",
    "sfen l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1",
    "sfen ln1g4l/1ks1g1+R2/1pp1sp2p/p2pp1p2/7n1/P1P1P1P2/1PSP1P2P/1KG1G2+r1/LN6L b BSN2Pb 61",
    "sfen l2g3nl/2s2+R3/1kn1pp2p/pppp2p2/4b4/P1PS1PP2/1P1PP3P/1KG1G1+r2/LN6L w BGSPsnp 78",
    "sfen lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1 moves 7a6b 7g7f 5c5d 4g4f 6b5c 4f4e",
    "sfen +L+P5nl/1K+S6/+P+PG2p2p/4p1p2/2+B6/6P2/4+p1s1P/3+r2gk1/7+nL b GS2N4Prbgsl4p 141",
];

/// A count of nodes and the time that it took, written as runners such as `OpenBench` read it.
#[derive(Clone, Copy, Debug)]
pub struct Speed {
    pub nodes: u64,
    pub elapsed: Duration,
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} nodes {} nps", self.nodes, nodes_per_second(self.nodes, self.elapsed))
    }
}

/// Searches each position on one thread with the embedded weights, and passes on a line for each.
pub fn run(kernel: Level, print: &mut dyn FnMut(String)) -> Speed {
    let mut searcher = Searcher::new(&EvalModel::embedded(), TranspositionTable::small(HASH_MEGABYTES), 1);
    searcher.kernel = kernel;
    let methods = Methods::embedded(Methods::USUAL);
    let mut total = Speed { nodes: 0, elapsed: Duration::ZERO };
    for (text, number) in POSITIONS.iter().zip(1..) {
        let position: Position = text.parse().expect("the bench positions are valid");
        searcher.clear();
        let request = Request { methods: &methods, ..Request::new(&position, Limits::depth(DEPTH)) };
        let started = Instant::now();
        let report = searcher.search(&request, &Control::default(), &mut |_| {});
        total = Speed { nodes: total.nodes + report.nodes, elapsed: total.elapsed + started.elapsed() };
        print(format!("position {number}: {} after {} moves made", report.lines[0].moves[0], report.nodes));
    }
    total
}
