//! Choosing among a book's moves.

use std::hash::{BuildHasher, RandomState};

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::Settings;
use crate::record::book::BookMove;
use crate::search::Line;
use crate::shogi::Position;

pub(super) struct Opener(ChaCha8Rng);

impl Default for Opener {
    /// Seeded by the system, because the point of a book is that games differ.
    fn default() -> Self {
        Self(ChaCha8Rng::seed_from_u64(RandomState::new().hash_one(())))
    }
}

impl Opener {
    /// One of the sound moves near the best score, as often as it has been played.
    pub fn choose(
        &mut self,
        mut moves: Vec<BookMove>,
        position: &Position,
        settings: &Settings,
    ) -> Option<Line> {
        let board = position.board();
        moves.retain(|entry| board.is_legal(entry.mv));
        let best = moves.iter().filter_map(|entry| entry.score).max();
        // A book does not know the game so far, so whether to repeat is left to the search.
        moves.retain(|entry| {
            entry.score.zip(best).is_none_or(|(score, best)| best - score <= settings.book_margin)
                && !position.has_been(&board.after(entry.mv))
        });
        let chosen = moves.choose_weighted(&mut self.0, |entry| entry.count.max(1) as f64).ok()?;
        let reply = chosen.reply.filter(|&reply| board.after(chosen.mv).is_legal(reply));
        let line =
            Line::given([chosen.mv].into_iter().chain(reply).collect(), chosen.score.unwrap_or_default());
        Some(Line { depth: chosen.depth.map_or(0, Into::into), ..line })
    }
}
