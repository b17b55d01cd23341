//! Commands in any order, at any moment: each `go` gets exactly one answer, and a move is legal where it was asked for.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use shobute::shogi::Position;

use crate::client::{Client, field};

const POSITIONS: [&str; 7] = [
    "startpos",
    "startpos moves 7g7f 3c3d 8h2b+",
    "sfen l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1",
    "sfen 4k4/9/4P4/9/9/9/9/9/4K4 b G 1",
    "sfen 4k4/9/4P4/9/9/9/9/9/4K4 b G 1 moves G*5b",
    "sfen 4k4/9/9/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w 9P 1",
    "startpos moves 7g7e",
];

const SEARCHES: [&str; 11] = [
    "go depth 3",
    "go nodes 3000",
    "go nodes 1",
    "go movetime 5",
    "go btime 0 wtime 0 byoyomi 10",
    "go btime 200 wtime 200 binc 5 winc 5",
    "go ponder btime 0 wtime 0 byoyomi 10",
    "go infinite",
    "go searchmoves 7g7f 3a2b depth 2",
    "go mate 5",
    "go mate infinite",
];

const OTHERS: [&str; 12] = [
    "stop",
    "stop",
    "ponderhit",
    "ponderhit byoyomi 5",
    "gameover lose",
    "isready",
    "usinewgame",
    "usi",
    "d",
    "eval",
    "",
    "?",
];

const OPTIONS: [(&str, &[&str]); 11] = [
    ("Threads", &["1", "3"]),
    ("USI_Hash", &["1", "2"]),
    ("MultiPV", &["1", "1", "3"]),
    ("USI_Ponder", &["true", "false"]),
    ("USI_OwnBook", &["true", "false"]),
    ("Style", &["Strongest", "Strongest", "Human", "Entertain"]),
    ("Resign", &["Cautious", "Master", "Never"]),
    ("Gambit", &["true", "false"]),
    ("Opening", &["Any", "Any", "RangingRook", "BishopExchange"]),
    ("OpponentRating", &["0", "1", "3000"]),
    ("Reduction", &["Lmr", "Realization", "RealizationHistory"]),
];

fn converse(seed: u64) {
    let (mut rng, mut client) = (ChaCha8Rng::seed_from_u64(seed), Client::ready());
    let (mut position, mut asked, mut sent) = (POSITIONS[0], Vec::new(), Vec::new());
    for _ in 0..250 {
        let command = match rng.random_range(0..10) {
            0..2 => {
                position = POSITIONS.choose(&mut rng).unwrap();
                format!("position {position}")
            }
            2..5 => {
                let search = *SEARCHES.choose(&mut rng).unwrap();
                asked.push((position, search));
                search.to_owned()
            }
            5 => {
                let (name, values) = OPTIONS.choose(&mut rng).unwrap();
                format!("setoption name {name} value {}", values.choose(&mut rng).unwrap())
            }
            _ => (*OTHERS.choose(&mut rng).unwrap()).to_owned(),
        };
        client.send(&command);
        sent.push(command);
        std::thread::sleep(Duration::from_millis(*[0, 0, 1, 15].choose(&mut rng).unwrap()));
    }

    let lines = client.finish();
    let count = |lines: &[String], word: &str| lines.iter().filter(|line| *line == word).count();
    assert_eq!(count(&lines, "readyok"), count(&sent, "isready"), "seed {seed}");
    let answers: Vec<_> =
        lines.iter().filter(|line| line.starts_with("bestmove") || line.starts_with("checkmate")).collect();
    assert_eq!(answers.len(), asked.len(), "seed {seed}");
    let is_move = |answer: &str| answer.starts_with("bestmove") && answer != "bestmove resign";
    assert!(answers.iter().any(|answer| is_move(answer)), "seed {seed}");
    for (answer, (position, search)) in answers.into_iter().zip(asked) {
        assert_eq!(answer.starts_with("checkmate"), search.starts_with("go mate"), "seed {seed}");
        if is_move(answer) {
            let mv = field(answer, "bestmove").parse().unwrap();
            assert!(
                position.parse::<Position>().unwrap().play(mv).is_ok(),
                "seed {seed}: {answer} in {position}"
            );
        }
    }
}

#[test]
fn each_go_gets_one_answer() {
    (1..=4).for_each(converse);
}
