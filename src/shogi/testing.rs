//! Positions for unit tests.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::{Board, Handicap, Move};

pub fn board(sfen: &str) -> Board {
    sfen.parse().unwrap()
}

pub fn mv(text: &str) -> Move {
    text.parse().unwrap()
}

/// Every board of some random games of up to 250 plies. Every other game has a handicap.
pub fn random_boards(seed: u64, games: usize) -> impl Iterator<Item = Board> {
    (0..games).flat_map(move |game| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed << 32 | game as u64);
        let start =
            if game % 2 == 0 { Board::start() } else { Handicap::STANDARD.choose(&mut rng).unwrap().board() };
        let play = move |board: &Board| board.legal_moves().choose(&mut rng).map(|&mv| board.after(mv));
        std::iter::successors(Some(start), play).take(250)
    })
}
