//! Generating only the moves that give check (王手), direct or discovered.

use super::geometry::{attacks, ray};
use super::{Bitboard, Board, Move, MoveClass, MoveSink, Piece, PieceKind, Promotions, Square};

/// A filter that passes only the checks on to `sink`.
struct Checks<'a, S> {
    board: &'a Board,
    king: Square,
    sink: &'a mut S,
}

impl<S> Checks<'_, S> {
    /// The squares from which the mover's `kind` attacks the king.
    #[inline(always)]
    fn check_squares(&self, kind: PieceKind) -> Bitboard {
        attacks(Piece::new(!self.board.side_to_move(), kind), self.king, self.board.occupied())
    }
}

impl<S: MoveSink> MoveSink for Checks<'_, S> {
    #[inline(always)]
    fn push(&mut self, mv: Move) {
        if self.board.gives_check(mv) {
            self.sink.push(mv);
        }
    }

    #[inline(always)]
    fn push_moves(&mut self, from: Square, targets: Bitboard, promote: bool) {
        let Some(piece) = self.board.piece_on(from).filter(|_| targets.any()) else { return };
        let mut checking = self.check_squares(if promote { piece.promote() } else { piece }.kind());
        if self.board.blockers(!piece.color()).contains(from) {
            checking |= !ray(self.king, from);
        }
        self.sink.push_moves(from, targets & checking, promote);
    }

    #[inline(always)]
    fn push_pawn_moves(&mut self, color: super::Color, targets: Bitboard, promote: bool) {
        let discovering = (self.board.blockers(!color) - Bitboard::far_ranks(color, 1)).advanced(color);
        let likely = targets & (discovering | self.check_squares(PieceKind::Gold));
        for (from, to) in likely.advanced(!color).into_iter().zip(likely) {
            self.push(Move::new(from, to, promote));
        }
    }

    #[inline(always)]
    fn push_drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.sink.push_drops(kind, targets & self.check_squares(kind));
    }
}

impl Board {
    /// Every legal check, including those that decline a promotion.
    #[inline(always)]
    pub(crate) fn generate_checks(&self, sink: &mut impl MoveSink) {
        if let Some(king) = self.king(!self.side_to_move()) {
            self.generate(MoveClass::All, Promotions::Every, &mut Checks { board: self, king, sink });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::random_boards;

    #[test]
    fn the_checks_are_the_legal_moves_that_check() {
        for board in random_boards(14, 40) {
            let (mut checks, mut expected) = (Vec::new(), board.legal_moves());
            board.generate_checks(&mut |mv| checks.push(mv));
            expected.retain(|&mv| board.after(mv).in_check());
            assert_eq!(checks, expected, "{board}");
        }
    }
}
