//! A standard net's input features: one for each of the 38 pieces that are not kings, and the kings' squares.

use arrayvec::ArrayVec;
use fearless_simd::Simd;

use crate::eval::features::SquareStates;
use crate::shogi::{Board, ByColor, Color, Hand, Piece, PieceKind, Square};

/// The pieces of a set, without the kings.
pub(super) const PIECES: usize = 38;
/// The piece features (Bonanza's P). The first stands for a piece that is not in the game, as in a handicap.
const PIECE_FEATURES: usize = 1548;
const MISSING: u16 = 0;
/// By kind: the first feature of the own hand, and of the other. A hand has a feature for each piece in it.
const IN_HAND: [[u16; 2]; 7] = [[1, 20], [39, 44], [49, 54], [59, 64], [79, 82], [85, 88], [69, 74]];
/// By code, with the own pieces as Black's: the feature of the first square. Kings and empty squares have none.
const ON_BOARD: [u16; Piece::CODES] = {
    use PieceKind::*;
    let (mut table, mut index) = ([MISSING; Piece::CODES], 0);
    while index < 2 * PieceKind::COUNT {
        let (kind, owner) = (PieceKind::ALL[index / 2], Color::ALL[index % 2]);
        index += 1;
        let block = match kind {
            Pawn => 0,
            Lance => 1,
            Knight => 2,
            Silver => 3,
            Gold | ProPawn | ProLance | ProKnight | ProSilver => 4,
            Bishop => 5,
            Horse => 6,
            Rook => 7,
            Dragon => 8,
            King => continue,
        };
        table[Piece::new(owner, kind).code()] = (90 + (2 * block + owner.index()) * Square::COUNT) as u16;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FeatureSet {
    /// The piece features, and then the own king's square and the other's.
    KingsAndPieces,
    /// The piece features for each square of the own king.
    HalfKp,
}

impl FeatureSet {
    pub fn count(self) -> usize {
        match self {
            Self::KingsAndPieces => PIECE_FEATURES + 2 * Square::COUNT,
            Self::HalfKp => PIECE_FEATURES * Square::COUNT,
        }
    }

    /// Where `side`'s piece features start.
    #[inline(always)]
    pub fn first(self, side: Color, kings: ByColor<Square>) -> usize {
        if self == Self::HalfKp { PIECE_FEATURES * kings[side].seen_by(side).index() } else { 0 }
    }

    /// K+P's feature for `owner`'s king, as `side` sees it.
    #[inline(always)]
    pub fn king(side: Color, owner: Color, square: Square) -> usize {
        PIECE_FEATURES + usize::from(owner != side) * Square::COUNT + square.seen_by(side).index()
    }
}

/// All of a board that a net sees, but for the turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Placement {
    squares: SquareStates,
    hands: ByColor<Hand>,
    /// A side with no king is taken to have it at home.
    pub kings: ByColor<Square>,
}

/// A piece feature, as each side sees it.
type PieceFeature = ByColor<u16>;

/// The piece features that go, and as many that come.
#[derive(Default)]
pub(super) struct PieceChanges {
    pub removed: ArrayVec<PieceFeature, PIECES>,
    pub added: ArrayVec<PieceFeature, PIECES>,
}

impl Placement {
    #[inline(always)]
    pub fn of(board: &Board) -> Self {
        let kings = ByColor::from_fn(|side| board.king_or_home(side));
        Self { squares: SquareStates::pieces(board), hands: board.hands(), kings }
    }

    /// With every piece missing.
    pub fn bare(kings: ByColor<Square>) -> Self {
        Self { squares: SquareStates::BLANK, hands: ByColor([Hand::EMPTY; 2]), kings }
    }

    /// Adds to `changes`, which are empty, those that lead to `new`.
    #[inline(always)]
    pub fn compare<S: Simd>(&self, simd: S, new: &Self, changes: &mut PieceChanges) {
        let PieceChanges { removed, added } = changes;
        for square in self.squares.changes(simd, &new.squares) {
            for (list, code) in
                [(&mut *removed, self.squares.on(square)), (&mut *added, new.squares.on(square))]
            {
                if ON_BOARD[code % Piece::CODES] != MISSING {
                    let first = |side: Color| ON_BOARD[(code ^ side.index()) % Piece::CODES];
                    list.push(ByColor::from_fn(|side| first(side) + square.seen_by(side).index() as u16));
                }
            }
        }
        for owner in Color::ALL {
            for kind in self.hands[owner].differences(new.hands[owner]) {
                let (before, after) = (self.hands[owner].count(kind), new.hands[owner].count(kind));
                let list = if before < after { &mut *added } else { &mut *removed };
                for nth in before.min(after)..before.max(after) {
                    list.push(ByColor::from_fn(|side| {
                        IN_HAND[kind.index()][usize::from(side != owner)] + nth as u16
                    }));
                }
            }
        }
        while removed.len() != added.len() {
            if removed.len() < added.len() { &mut *removed } else { &mut *added }.push(ByColor([MISSING; 2]));
        }
    }
}
