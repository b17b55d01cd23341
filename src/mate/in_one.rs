//! Mate in one (一手詰め), found from the attack counts cheaply enough to ask at every leaf.

use crate::shogi::geometry::{attacks, beyond, ring, steps};
use crate::shogi::{Bitboard, Board, Move, Movement, Origin, Piece, PieceKind, Square};

/// The attack counts around the enemy king.
struct KingZone<'a> {
    board: &'a Board,
    king: Square,
    /// The flight squares: where the king could go now.
    flights: Bitboard,
    /// Squares beside the king that the mover attacks and that only the king defends.
    weak_squares: Bitboard,
}

/// A move that mates at once, if there is one that no defender but the king could take: a check from beside the
/// king, or a knight's. The answer is always a mate. Distant and discovered checks, and mates that rest on a pin,
/// are left to the search.
#[inline(always)]
pub fn mate_in_one(board: &Board) -> Option<Move> {
    let us = board.side_to_move();
    let king = board.king(!us).filter(|_| !board.in_check())?;
    let flights = ring(king) - board.side(!us) - board.attacked_by(us);
    let attacked = (ring(king) & board.attacked_by(us)) - board.side(us);
    let weak_squares = attacked - board.attack_counts(!us).at_least_two();
    let zone = KingZone { board, king, flights, weak_squares };
    if zone.weak_squares.any()
        && let Some(mv) = zone.by_drop()
    {
        return Some(mv);
    }
    for to in zone.weak_squares & board.attack_counts(us).at_least_two() {
        let pieces = board.attackers_to(us, to, board.occupied()) - board.all(Movement::King);
        if let Some(mv) = zone.by_move(to, pieces) {
            return Some(mv);
        }
    }
    if zone.flights.is_empty() { zone.by_knight() } else { None }
}

/// Whether a check is sure to leave the king a square to go to. It is much cheaper than playing the check out.
#[inline(always)]
pub fn leaves_a_flight(board: &Board, check: Move) -> bool {
    let us = board.side_to_move();
    let Some(king) = board.king(!us) else { return false };
    let mut occupied = board.occupied() - Bitboard::of(king);
    let mut flights = ring(king) - board.side(!us) - board.attacked_by(us);
    if let Origin::Board(from) = check.origin() {
        occupied -= Bitboard::of(from);
        for slider in board.sliders_to(from, board.occupied()) & board.side(us) {
            flights -= beyond(slider, from);
        }
    }
    (flights - attacks(board.landing_piece(check), check.to(), occupied)).any()
}

/// The attack counts do not show what a move uncovers or blocks, so a promising one is played out.
#[inline(never)]
fn mates(board: &Board, mv: Move) -> bool {
    board.is_legal(mv) && board.after(mv).is_mated()
}

impl KingZone<'_> {
    /// Whether `piece` on `to` would check the king and cover every flight.
    #[inline(always)]
    fn covers_escapes(&self, piece: Piece, to: Square) -> bool {
        let king = Bitboard::of(self.king);
        ((self.flights | king) - attacks(piece, to, self.board.occupied() - king)).is_empty()
    }

    #[inline(always)]
    fn by_drop(&self) -> Option<Move> {
        let (board, us) = (self.board, self.board.side_to_move());
        for kind in [PieceKind::Gold, PieceKind::Silver, PieceKind::Rook, PieceKind::Bishop, PieceKind::Lance]
        {
            if board.hand(us).has(kind) {
                for to in self.weak_squares - board.occupied() {
                    if self.covers_escapes(Piece::new(us, kind), to) && mates(board, Move::drop(kind, to)) {
                        return Some(Move::drop(kind, to));
                    }
                }
            }
        }
        None
    }

    #[inline(always)]
    fn by_move(&self, to: Square, pieces: Bitboard) -> Option<Move> {
        for from in pieces {
            let piece = self.board.piece_on(from)?;
            for (promote, landing) in [(true, piece.promote()), (false, piece)] {
                let mv = Move::new(from, to, promote);
                if (!promote || piece != landing) && self.covers_escapes(landing, to) && mates(self.board, mv)
                {
                    return Some(mv);
                }
            }
        }
        None
    }

    #[inline(always)]
    fn by_knight(&self) -> Option<Move> {
        let (board, us) = (self.board, self.board.side_to_move());
        let backwards = Piece::new(!us, PieceKind::Knight);
        for to in steps(backwards, self.king) - board.side(us) - board.attacked_by(!us) {
            let drop = board.hand(us).has(PieceKind::Knight).then(|| Move::drop(PieceKind::Knight, to));
            let jumps = (steps(backwards, to) & board.pieces(us, Movement::Knight)).into_iter();
            let mut checks = jumps.map(|from| Move::new(from, to, false)).chain(drop);
            if let Some(mv) = checks.find(|&mv| mates(board, mv)) {
                return Some(mv);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{board, mv, random_boards};

    #[test]
    fn finds_each_kind_of_mate() {
        for (sfen, mate) in [
            ("k8/9/1S7/9/9/9/9/9/9 b G 1", "G*8b"),
            ("k8/9/1P7/2N6/9/9/9/9/9 b - 1", "7d8b+"),
            ("kl7/pb7/9/9/9/9/9/9/9 b N 1", "N*8c"),
            ("9/9/9/9/6n2/9/9/7BP/7LK w - 1", "3e2g"),
        ] {
            assert_eq!(mate_in_one(&board(sfen)), Some(mv(mate)), "{sfen}");
        }
    }

    #[test]
    fn a_check_that_is_said_to_leave_a_flight_does() {
        for board in random_boards(5, 40) {
            board.generate_checks(&mut |check| {
                assert!(
                    !leaves_a_flight(&board, check) || board.after(check).king_moves().any(),
                    "{board} {check}"
                );
            });
        }
    }

    #[test]
    fn never_drops_a_pawn_to_mate() {
        assert_eq!(mate_in_one(&board("kn7/9/1G7/9/9/9/9/9/9 b P 1")), None);
    }

    #[test]
    fn every_answer_mates_and_most_mates_are_found() {
        let (mut there, mut found) = (0, 0);
        for board in random_boards(11, 150).filter(|board| !board.in_check()) {
            let mates: Vec<Move> =
                board.legal_moves().into_iter().filter(|&mv| board.after(mv).is_mated()).collect();
            let answer = mate_in_one(&board);
            assert!(answer.is_none_or(|mv| mates.contains(&mv)), "{board}");
            there += usize::from(!mates.is_empty());
            found += usize::from(answer.is_some());
        }
        assert!(there > 200 && found * 100 > there * 80, "{found} of {there}");
    }
}
