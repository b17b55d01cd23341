//! Choosing among a book's moves.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::resources::Resources;
use super::settings::{Settings, Style};
use crate::book::BookMove;
use crate::search::{Line, Request};
use crate::shogi::Handicap;

/// The book's move, if it has one that the settings allow.
pub(super) fn choose(
    resources: &mut Resources,
    request: &Request,
    settings: &Settings,
    rng: &mut impl Rng,
) -> Option<Line> {
    let (position, board) = (request.position, request.position.board());
    // People of a rank do not follow professionals' lines, but they do know the textbook of a handicap.
    let is_known = settings.style_and_rating().0 == Style::Strongest
        || settings.book.path().is_some()
        || Handicap::missing_from(board).is_some();
    if !is_known || board.move_number() > settings.last_book_move {
        return None;
    }
    let mut moves = resources.book_moves(board, settings);
    moves.retain(|entry| board.is_legal(entry.mv));
    let best = *moves.iter().max_by_key(|entry| (entry.score, entry.depth))?;
    if best.depth.is_some_and(|depth| u32::from(depth) < settings.book_depth_limit) {
        return None;
    }
    moves.retain(|entry| {
        entry.score.zip(best.score).is_none_or(|(score, best)| best - score <= settings.book_margin)
    });
    // In a checked book a low score is the position's fault, and the usual limit is only meant to catch blunders.
    let limit = settings.book_score_limit[board.side_to_move()];
    if limit > Settings::USUAL_BOOK_SCORE_LIMIT || !resources.is_book_checked(settings) {
        let offset = resources.analyzer(settings).offset(position);
        moves.retain(|entry| entry.score.is_none_or(|score| offset.adjust(score).points() >= limit));
    }
    moves.retain(|entry| request.allows(entry.mv));
    // A count of 0 may only mean that the move was added by hand, so it never outweighs a score.
    if moves.iter().any(|entry| entry.count > 0) {
        moves.retain(|entry| entry.count > 0);
    }
    // A book does not know the game so far, so whether to repeat is left to the search.
    moves.retain(|entry| !position.has_occurred(&board.after(entry.mv)));
    let &BookMove { mv, reply, score, depth, .. } =
        moves.choose_weighted(rng, |entry| entry.count.max(1) as f64).ok()?;
    let reply = reply.filter(|&reply| board.after(mv).is_legal(reply));
    let line = Line::given([mv].into_iter().chain(reply).collect(), score.unwrap_or_default());
    Some(Line { depth: depth.map_or(0, Into::into), ..line })
}
