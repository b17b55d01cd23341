//! Position and move features: the facts that the categories and the softmax models are computed from.

use crate::eval::Progress;
use crate::shogi::{
    Bitboard, Board, Color, Material, Move, MoveClass, Movement, Origin, Piece, PieceKind, Position,
    Promotions, Square, geometry,
};

/// A move's static exchange evaluation (SEE), in seven classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SeeClass {
    LosesMajor,
    LosesPiece,
    LosesPawn,
    Even,
    WinsPawn,
    WinsPiece,
    WinsMajor,
}

impl SeeClass {
    pub fn of(board: &Board, mv: Move) -> Self {
        const STEPS: [(i32, SeeClass); 6] = [
            (-1100, SeeClass::LosesPiece),
            (-300, SeeClass::LosesPawn),
            (0, SeeClass::Even),
            (1, SeeClass::WinsPawn),
            (500, SeeClass::WinsPiece),
            (1400, SeeClass::WinsMajor),
        ];
        // Most moves are drops that nothing attacks or nothing defends, and those need no SEE.
        let is_attacked = |by| board.attacked_by(by).contains(mv.to());
        let known = match mv.origin() {
            Origin::Hand(_) if !is_attacked(!board.side_to_move()) => return Self::Even,
            Origin::Hand(kind) if !is_attacked(board.side_to_move()) => Some(-Material::of_capture(kind)),
            _ => None,
        };
        let reaches = |least| known.map_or_else(|| board.see_ge(mv, least), |known| known >= least);
        let (steps, floor) =
            if reaches(Material::ZERO) { (&STEPS[3..], Self::Even) } else { (&STEPS[..2], Self::LosesMajor) };
        steps.iter().take_while(|(least, _)| reaches(Material(*least))).last().map_or(floor, |&(_, see)| see)
    }

    /// Whether it gives away more than a pawn.
    pub fn is_sacrifice(self) -> bool {
        self <= Self::LosesPiece
    }
}

/// The pieces of `side` that could be taken with gain.
pub(super) fn threatened(board: &Board, side: Color) -> Bitboard {
    let value = |square| board.piece_on(square).map(|piece| Material::of_capture(piece.kind()));
    let is_threatened = |&square: &Square| {
        let attackers = || board.attackers_to(!side, square, board.occupied()).into_iter();
        !board.attacked_by(side).contains(square) || attackers().any(|by| value(by) < value(square))
    };
    let attacked = (board.side(side) & board.attacked_by(!side)) - board.all(Movement::King);
    attacked.into_iter().filter(is_threatened).collect()
}

/// The attacks on a square of the other side and of `us`, each capped at two, as one number.
#[inline(always)]
pub(super) fn control(board: &Board, us: Color, square: Square) -> usize {
    let count = |color: Color| {
        usize::from(board.attacked_by(color).contains(square))
            + usize::from(board.attack_counts(color).at_least_two().contains(square))
    };
    3 * count(!us) + count(us)
}

/// What the moves of one position share.
pub struct PositionFeatures<'a> {
    pub(super) position: &'a Position,
    pub board: &'a Board,
    pub(super) us: Color,
    /// A missing king is taken to be at home.
    pub(super) own_king: Square,
    pub(super) enemy_king: Square,
    pub(super) last: Option<Move>,
    pub(super) last_captured: bool,
    pub(super) own_last: Option<Move>,
    /// The mover's pieces that could be taken with gain.
    pub(super) threatened: Bitboard,
    /// The file of the mover's rook, and of the other: what an opening is known by.
    pub(super) rook_files: [Option<i32>; 2],
    pub progress: Progress,
}

/// A legal move, and what it does.
#[derive(Clone, Copy)]
pub struct MoveFeatures {
    pub mv: Move,
    pub see: SeeClass,
    pub checks: bool,
    pub(super) from: Option<Square>,
    /// Before any promotion.
    pub(super) kind: PieceKind,
    pub(super) captured: Option<PieceKind>,
    /// The squares that the piece attacks from where it lands.
    pub(super) attacks: Bitboard,
}

impl<'a> PositionFeatures<'a> {
    pub fn of(position: &'a Position) -> Self {
        let (board, us) = (position.board(), position.board().side_to_move());
        let rook_file =
            |color| board.pieces(color, Movement::Rook).first().map(|rook| rook.seen_by(us).file());
        Self {
            position,
            board,
            us,
            own_king: board.king_or_home(us),
            enemy_king: board.king_or_home(!us),
            last: position.earlier(1).map(|(_, mv)| mv),
            last_captured: position.earlier(1).is_some_and(|(before, mv)| before.is_capture(mv)),
            own_last: position.earlier(2).map(|(_, mv)| mv),
            threatened: threatened(board, us),
            rook_files: [us, !us].map(rook_file),
            progress: Progress::of(board),
        }
    }

    /// `mv` must be legal.
    pub fn of_move(&self, mv: Move) -> MoveFeatures {
        let board = self.board;
        let from = if let Origin::Board(from) = mv.origin() { Some(from) } else { None };
        let occupied = board.occupied() - from.map_or(Bitboard::EMPTY, Bitboard::of);
        MoveFeatures {
            mv,
            see: SeeClass::of(board, mv),
            checks: board.gives_check(mv),
            from,
            kind: board.moving_piece(mv).kind(),
            captured: board.captured(mv).map(Piece::kind),
            attacks: geometry::attacks(board.landing_piece(mv), mv.to(), occupied),
        }
    }

    /// The features of every legal move but the pointless non-promotions.
    pub fn of_moves(&self) -> Vec<MoveFeatures> {
        let mut moves = Vec::with_capacity(128);
        self.board.generate(MoveClass::All, Promotions::Sensible, &mut |mv| moves.push(mv));
        moves.into_iter().map(|mv| self.of_move(mv)).collect()
    }

    /// [`Self::of_moves`], and the index of `mv` among them. It is added if it is a pointless non-promotion.
    pub fn of_moves_with(&self, mv: Move) -> (Vec<MoveFeatures>, usize) {
        let mut candidates = self.of_moves();
        let index = candidates.iter().position(|candidate| candidate.mv == mv).unwrap_or_else(|| {
            candidates.push(self.of_move(mv));
            candidates.len() - 1
        });
        (candidates, index)
    }
}
