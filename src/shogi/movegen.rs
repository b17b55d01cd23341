//! Legal move generation. Captures and quiet moves can be generated apart, for a staged move picker.

use super::geometry::dead_squares;
use super::moves::Origin;
use super::{Bitboard, Board, Color, Move, Movement, Piece, PieceKind, Square, geometry};

/// Room for any position's legal moves: 593 in a game, and a few more with a king off the board.
pub(crate) const MAX_MOVES: usize = 640;

/// Which of the legal moves to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MoveClass {
    Captures,
    /// Drops, and moves that capture nothing.
    Quiets,
    All,
}

/// Whether to generate the non-promotions (不成) that give up moves for nothing: a pawn's, a bishop's, a rook's, and a
/// lance's on the second rank. They matter only to avoid a pawn-drop mate (打ち歩詰め).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Promotions {
    #[default]
    Sensible,
    Every,
}

impl Promotions {
    /// The squares on which `piece`, if it may promote, is not offered the choice.
    #[inline(always)]
    fn forced(self, piece: Piece) -> Bitboard {
        match (self, piece.kind()) {
            (Self::Sensible, PieceKind::Pawn | PieceKind::Bishop | PieceKind::Rook) => Bitboard::FULL,
            (Self::Sensible, PieceKind::Lance) => Bitboard::far_ranks(piece.color(), 2),
            _ => dead_squares(piece),
        }
    }
}

/// Takes generated moves a set at a time, so that counting them needs no loop.
pub(crate) trait MoveSink {
    fn push(&mut self, mv: Move);

    #[inline(always)]
    fn push_moves(&mut self, from: Square, targets: Bitboard, promote: bool) {
        for to in targets {
            self.push(Move::new(from, to, promote));
        }
    }

    #[inline(always)]
    fn push_pawn_moves(&mut self, color: Color, targets: Bitboard, promote: bool) {
        for (from, to) in targets.advanced(!color).into_iter().zip(targets) {
            self.push(Move::new(from, to, promote));
        }
    }

    #[inline(always)]
    fn push_drops(&mut self, kind: PieceKind, targets: Bitboard) {
        for to in targets {
            self.push(Move::drop(kind, to));
        }
    }
}

impl<F: FnMut(Move)> MoveSink for F {
    #[inline(always)]
    fn push(&mut self, mv: Move) {
        self(mv);
    }
}

struct MoveCounter(u32);

impl MoveSink for MoveCounter {
    fn push(&mut self, _: Move) {
        self.0 += 1;
    }

    #[inline(always)]
    fn push_moves(&mut self, _: Square, targets: Bitboard, _: bool) {
        self.0 += targets.count();
    }

    #[inline(always)]
    fn push_pawn_moves(&mut self, _: Color, targets: Bitboard, _: bool) {
        self.0 += targets.count();
    }

    #[inline(always)]
    fn push_drops(&mut self, _: PieceKind, targets: Bitboard) {
        self.0 += targets.count();
    }
}

impl Board {
    /// Every legal move, including those that decline a promotion. Repetition is not considered.
    pub fn legal_moves(&self) -> Vec<Move> {
        let mut moves = Vec::with_capacity(128);
        self.generate(MoveClass::All, Promotions::Every, &mut |mv| moves.push(mv));
        moves
    }

    #[inline(always)]
    /// Whether a legal move is one that [`Promotions::Sensible`] leaves out.
    pub(crate) fn is_pointless_non_promotion(&self, mv: Move) -> bool {
        let is_forced = || Promotions::Sensible.forced(self.moving_piece(mv)).contains(mv.to());
        matches!(mv.origin(), Origin::Board(from) if !mv.is_promotion() && self.can_promote(from, mv.to()) && is_forced())
    }

    pub(crate) fn count_legal_moves(&self) -> u32 {
        let mut count = MoveCounter(0);
        self.generate(MoveClass::All, Promotions::Every, &mut count);
        count.0
    }

    /// Whether the side to move has lost by having no legal move, in check or not.
    #[inline(never)]
    pub(crate) fn is_mated(&self) -> bool {
        self.king_moves().is_empty() && self.count_legal_moves() == 0
    }

    #[inline(always)]
    pub(crate) fn generate(&self, class: MoveClass, promotions: Promotions, sink: &mut impl MoveSink) {
        let us = self.side_to_move();
        let wanted = match class {
            MoveClass::Captures => self.side(!us),
            MoveClass::Quiets => !self.occupied(),
            MoveClass::All => !self.side(us),
        };
        let targets = wanted & self.evasion_targets();
        if class == MoveClass::Captures {
            self.generate_captures(targets, promotions, sink);
        } else if targets.any() {
            self.generate_pawn_moves(targets, promotions, sink);
            self.generate_piece_moves(targets, promotions, sink);
        }
        if let Some(king) = self.king(us) {
            sink.push_moves(king, self.king_moves() & wanted, false);
        }
        if class != MoveClass::Captures {
            for kind in self.hand(us).kinds() {
                sink.push_drops(kind, self.drop_squares(kind, targets));
            }
        }
    }

    /// Every capture but the king's. Few pieces are attacked, so it is quicker to start from the victims than from the
    /// attackers.
    #[inline(always)]
    fn generate_captures(&self, victims: Bitboard, promotions: Promotions, sink: &mut impl MoveSink) {
        let (us, zone) = (self.side_to_move(), Bitboard::promotion_zone(self.side_to_move()));
        for to in victims & self.attacked_by(us) {
            for from in self.attackers_to(us, to, self.occupied()) - self.all(Movement::King) {
                let Some(piece) = self.piece_on(from).filter(|_| self.pin_line(from).contains(to)) else {
                    continue;
                };
                let may_promote =
                    piece.kind().promoted().is_some() && (zone.contains(from) || zone.contains(to));
                if may_promote {
                    sink.push(Move::new(from, to, true));
                }
                if !(may_promote && promotions.forced(piece).contains(to)) {
                    sink.push(Move::new(from, to, false));
                }
            }
        }
    }

    #[inline(always)]
    fn generate_pawn_moves(&self, targets: Bitboard, promotions: Promotions, sink: &mut impl MoveSink) {
        let us = self.side_to_move();
        let mut pawns = self.pieces(us, Movement::Pawn) - Bitboard::far_ranks(us, 1);
        if let Some(king) = self.king(us) {
            let on_kings_file = geometry::ahead(us, king) | geometry::ahead(!us, king);
            pawns -= self.blockers(us) - on_kings_file;
        }
        let (targets, zone) = (pawns.advanced(us) & targets, Bitboard::promotion_zone(us));
        let must_promote = zone & promotions.forced(Piece::new(us, PieceKind::Pawn));
        sink.push_pawn_moves(us, targets & zone, true);
        sink.push_pawn_moves(us, targets - must_promote, false);
    }

    #[inline(always)]
    fn generate_piece_moves(&self, targets: Bitboard, promotions: Promotions, sink: &mut impl MoveSink) {
        // Spelled out, so that each kind gets a loop with its own attack pattern and no branch on the kind.
        self.generate_kind(PieceKind::Lance, targets, promotions, sink);
        self.generate_kind(PieceKind::Knight, targets, promotions, sink);
        self.generate_kind(PieceKind::Silver, targets, promotions, sink);
        self.generate_kind(PieceKind::Gold, targets, promotions, sink);
        self.generate_kind(PieceKind::Bishop, targets, promotions, sink);
        self.generate_kind(PieceKind::Rook, targets, promotions, sink);
        self.generate_kind(PieceKind::Horse, targets, promotions, sink);
        self.generate_kind(PieceKind::Dragon, targets, promotions, sink);
    }

    /// The moves of every piece that moves as `kind` does.
    #[inline(always)]
    fn generate_kind(
        &self,
        kind: PieceKind,
        targets: Bitboard,
        promotions: Promotions,
        sink: &mut impl MoveSink,
    ) {
        let us = self.side_to_move();
        let (piece, zone) = (Piece::new(us, kind), Bitboard::promotion_zone(us));
        for from in self.pieces(us, kind.movement()) {
            let reach = geometry::attacks(piece, from, self.occupied()) & targets & self.pin_line(from);
            if kind.promoted().is_none() {
                sink.push_moves(from, reach, false);
                continue;
            }
            let promoting = if zone.contains(from) { reach } else { reach & zone };
            sink.push_moves(from, promoting, true);
            sink.push_moves(from, reach - (promoting & promotions.forced(piece)), false);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{board, random_boards};
    use super::*;

    fn spelled(board: &Board, classes: &[MoveClass], promotions: Promotions) -> Vec<String> {
        let mut moves = Vec::new();
        for &class in classes {
            board.generate(class, promotions, &mut |mv: Move| moves.push(mv.to_string()));
        }
        moves.sort();
        moves
    }

    #[test]
    fn the_stages_share_out_all_moves() {
        for board in random_boards(5, 10) {
            for promotions in [Promotions::Sensible, Promotions::Every] {
                let staged = spelled(&board, &[MoveClass::Captures, MoveClass::Quiets], promotions);
                assert_eq!(staged, spelled(&board, &[MoveClass::All], promotions));
            }
            assert_eq!(board.count_legal_moves() as usize, board.legal_moves().len());
        }
    }

    #[test]
    fn a_pointless_non_promotion_is_known_when_it_is_seen() {
        for board in random_boards(18, 5) {
            let mut sensible = Vec::new();
            board.generate(MoveClass::All, Promotions::Sensible, &mut |mv| sensible.push(mv));
            for mv in board.legal_moves() {
                assert_ne!(board.is_pointless_non_promotion(mv), sensible.contains(&mv), "{board} {mv}");
            }
        }
    }

    #[test]
    fn only_pointless_non_promotions_are_left_out() {
        let board = board("9/9/9/P1L1S4/6N2/9/9/9/8R b - 1");
        let sensible = spelled(&board, &[MoveClass::All], Promotions::Sensible);
        let mut left_out = spelled(&board, &[MoveClass::All], Promotions::Every);
        left_out.retain(|mv| !sensible.contains(mv));
        assert_eq!(left_out, ["1i1a", "1i1b", "1i1c", "7d7b", "9d9c"]);
    }
}
