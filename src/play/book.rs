//! Choosing among a book's moves.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::book::BookMove;
use crate::search::Line;
use crate::shogi::Position;

/// Draws one of the legal moves within `margin` of the best score, in proportion to how often it has been played.
pub(super) fn choose(
    mut moves: Vec<BookMove>,
    position: &Position,
    margin: i32,
    rng: &mut impl Rng,
) -> Option<Line> {
    let board = position.board();
    moves.retain(|entry| board.is_legal(entry.mv));
    let best = moves.iter().filter_map(|entry| entry.score).max();
    // A book does not know the game so far, so whether to repeat is left to the search.
    moves.retain(|entry| {
        entry.score.zip(best).is_none_or(|(score, best)| best - score <= margin)
            && !position.has_occurred(&board.after(entry.mv))
    });
    let chosen = moves.choose_weighted(rng, |entry| entry.count.max(1) as f64).ok()?;
    let reply = chosen.reply.filter(|&reply| board.after(chosen.mv).is_legal(reply));
    let line = Line::given([chosen.mv].into_iter().chain(reply).collect(), chosen.score.unwrap_or_default());
    Some(Line { depth: chosen.depth.map_or(0, Into::into), ..line })
}
