//! The moves that decide whether an interposition (合駒) is futile (無駄合): it is, if it can be captured with check and
//! the mate then goes through without the captured piece, in no more moves.

use crate::shogi::geometry::between;
use crate::shogi::{Bitboard, Board, Move, MoveClass, Piece, Promotions, Setup};

/// Where the side to move could block a distant check.
#[inline(always)]
pub fn blocking_squares(board: &Board) -> Bitboard {
    let ends = board.king(board.side_to_move()).zip(board.checkers().first());
    ends.map_or(Bitboard::EMPTY, |(king, checker)| between(king, checker))
}

/// Whether the side to move is in a distant check that it can only block.
#[inline(always)]
pub fn can_only_interpose(board: &Board) -> bool {
    let squares = blocking_squares(board);
    let mut can_only_block = squares.any() && board.king_moves().is_empty();
    if can_only_block {
        board.generate(MoveClass::All, Promotions::Every, &mut |mv: Move| {
            can_only_block &= squares.contains(mv.to());
        });
    }
    can_only_block
}

/// The evasions that are not interpositions, and those that are, from the farthest from the king to the nearest.
pub fn evasions(board: &Board) -> (Vec<Move>, Vec<Move>) {
    let (squares, king) = (blocking_squares(board), board.king_or_home(board.side_to_move()));
    let (mut interpositions, others): (Vec<_>, Vec<_>) =
        board.legal_moves().into_iter().partition(|mv| squares.contains(mv.to()));
    interpositions.sort_by_key(|mv| std::cmp::Reverse(king.distance(mv.to())));
    (others, interpositions)
}

/// The checks that capture the piece which has just been interposed.
pub fn captures(board: &Board, interposition: Move) -> Vec<Move> {
    let mut captures = Vec::new();
    board.generate_checks(&mut |mv: Move| captures.extend((mv.to() == interposition.to()).then_some(mv)));
    captures
}

/// The board after `capture`, with the captured piece kept from the attacker. A dropped piece goes back to the
/// defender's hand, so that all drops on a square lead to one position. A piece from the board is set aside, since in
/// hand it would be a defence that the defender never had.
pub fn after_free_capture(board: &Board, interposition: Move, capture: Move) -> Board {
    let (attacker, kind) = (board.side_to_move(), board.captured(capture).map(Piece::kind));
    let mut setup = Setup::from(&board.after(capture));
    setup.hands[attacker] = board.hand(attacker);
    if let Some(kind) = kind.filter(|_| interposition.is_drop()) {
        setup.give(!attacker, kind, 1);
    }
    setup.build().expect("only a hand has changed, and no piece was added")
}

/// The boards on which a mate would show that `interposition`, a legal move on `board`, is futile.
pub fn trials(board: &Board, interposition: Move) -> impl Iterator<Item = Board> + use<> {
    let blocked = board.after(interposition);
    let captures = captures(&blocked, interposition).into_iter();
    captures.map(move |capture| after_free_capture(&blocked, interposition, capture))
}
