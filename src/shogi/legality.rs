//! Whether one move is legal, and whether it gives check. The move generator shares these masks.

use super::geometry::dead_squares;
use super::{Bitboard, Board, Move, Movement, Origin, Piece, PieceKind, Square, geometry};

impl Board {
    /// Whether the side to move may play `mv`. Repetition is not considered.
    #[inline]
    pub fn is_legal(&self, mv: Move) -> bool {
        let (us, to) = (self.side_to_move(), mv.to());
        let from = match mv.origin() {
            Origin::Hand(kind) => {
                return self.hand(us).has(kind)
                    && self.drop_squares(kind, Bitboard::of(to) & self.evasion_targets()).any();
            }
            Origin::Board(from) => from,
        };
        let Some(piece) = self.piece_on(from).filter(|piece| piece.color() == us) else { return false };
        let is_promotion_valid =
            if mv.is_promotion() { self.can_promote(from, to) } else { !dead_squares(piece).contains(to) };
        is_promotion_valid && self.destinations(piece, from).contains(to)
    }

    /// Whether the mover's piece on `from` may promote by going to `to`.
    #[inline(always)]
    pub(crate) fn can_promote(&self, from: Square, to: Square) -> bool {
        self.piece_on(from).is_some_and(|piece| piece.kind().promoted().is_some())
            && (Bitboard::promotion_zone(self.side_to_move()) & (Bitboard::of(from) | Bitboard::of(to))).any()
    }

    /// Where the mover's `piece` on `from` may go, promoting if it must.
    #[inline(always)]
    pub(crate) fn destinations(&self, piece: Piece, from: Square) -> Bitboard {
        if piece.kind() == PieceKind::King {
            return self.king_moves();
        }
        (geometry::attacks(piece, from, self.occupied()) - self.side(piece.color()))
            & self.evasion_targets()
            & self.pin_line(from)
    }

    /// Whether a legal move gives check.
    #[inline(always)]
    pub(crate) fn gives_check(&self, mv: Move) -> bool {
        let them = !self.side_to_move();
        let Some(king) = self.king(them) else { return false };
        let (kind, to) = (self.landing_piece(mv).kind(), mv.to());
        let mut occupied = self.occupied();
        if let Origin::Board(from) = mv.origin() {
            if self.blockers(them).contains(from) && !geometry::ray(king, from).contains(to) {
                return true;
            }
            occupied -= Bitboard::of(from);
        }
        geometry::open_attacks(Piece::new(them, kind), king).contains(to)
            && (geometry::between(king, to) & occupied).is_empty()
    }

    /// Where a piece other than the king must land. In check, it must take the checker or interpose (合駒).
    #[inline(always)]
    pub(super) fn evasion_targets(&self) -> Bitboard {
        match (self.checkers().first(), self.king(self.side_to_move())) {
            (Some(_), _) if self.checkers().has_many() => Bitboard::EMPTY,
            (Some(checker), Some(king)) => geometry::between(king, checker) | self.checkers(),
            _ => Bitboard::FULL,
        }
    }

    /// Where the mover's piece on `from` can go without exposing its king.
    #[inline(always)]
    pub(crate) fn pin_line(&self, from: Square) -> Bitboard {
        let us = self.side_to_move();
        if self.blockers(us).contains(from)
            && let Some(king) = self.king(us)
        {
            geometry::ray(king, from)
        } else {
            Bitboard::FULL
        }
    }

    #[inline(always)]
    pub(crate) fn king_moves(&self) -> Bitboard {
        let us = self.side_to_move();
        let Some(king) = self.king(us) else { return Bitboard::EMPTY };
        let mut safe = geometry::ring(king) - self.side(us) - self.attacked_by(!us);
        // A slide stops at the king, but would go on once the king steps back along it.
        for checker in self.checkers() {
            if self.piece_on(checker).is_some_and(|piece| !geometry::steps(piece, checker).contains(king)) {
                safe -= geometry::beyond(checker, king);
            }
        }
        safe
    }

    /// Those of `targets`, which must answer any check, on which the mover may drop a `kind`.
    #[inline(always)]
    pub(crate) fn drop_squares(&self, kind: PieceKind, targets: Bitboard) -> Bitboard {
        let us = self.side_to_move();
        let mut squares = targets - self.occupied() - dead_squares(Piece::new(us, kind));
        if kind == PieceKind::Pawn {
            // A file may not have two pawns (二歩).
            squares &= self.pieces(us, Movement::Pawn).free_files();
            if let Some(king) = self.king(!us) {
                // A pawn-drop mate (打ち歩詰め) is illegal. The drop is played out only if the pawn is defended and the
                // king has no flight square, since a drop never takes one away.
                let checking = squares & geometry::steps(Piece::new(!us, kind), king) & self.attacked_by(us);
                if let Some(to) = checking.first()
                    && (geometry::ring(king) - self.side(!us) - self.attacked_by(us)).is_empty()
                    && self.after(Move::drop(kind, to)).is_mated()
                {
                    squares -= checking;
                }
            }
        }
        squares
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::random_boards;
    use super::*;

    #[test]
    fn a_move_is_legal_exactly_when_it_is_generated() {
        let every_move: Vec<Move> = (0..=u16::MAX).filter_map(Move::from_bits).collect();
        for board in random_boards(6, 8) {
            let mut generated = board.legal_moves();
            generated.sort_by_key(|mv| mv.bits());
            let accepted: Vec<Move> = every_move.iter().copied().filter(|&mv| board.is_legal(mv)).collect();
            assert_eq!(accepted, generated, "{board}");
        }
    }

    #[test]
    fn a_check_is_known_before_it_is_played() {
        for board in random_boards(7, 20) {
            for mv in board.legal_moves() {
                assert_eq!(board.gives_check(mv), board.after(mv).in_check(), "{board} {mv}");
            }
        }
    }
}
