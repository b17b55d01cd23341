//! Move generation beside the `rsshogi` crate's. Both count the last ply's moves without playing them.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use shobute::shogi::{Board, perft};

const POSITIONS: [(&str, &str, u8); 2] = [
    ("startpos", "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1", 4),
    ("matsuri", "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1", 3),
];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (name, sfen, depth) in POSITIONS {
        let ours: Board = sfen.parse().unwrap();
        let mut theirs = rsshogi::board::position_from_sfen(sfen).unwrap();
        theirs.init_stack();
        let mut count_theirs = || rsshogi::board::perft::compute_perft(black_box(&mut theirs), depth);
        let leaves = perft(&ours, depth);
        assert_eq!(leaves, count_theirs());

        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(leaves));
        group.bench_function("shobute", |bencher| bencher.iter(|| perft(black_box(&ours), depth)));
        group.bench_function("rsshogi", |bencher| bencher.iter(&mut count_theirs));
        group.finish();
    }
    criterion.final_summary();
}
