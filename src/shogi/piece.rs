//! Pieces, their kinds and their ways of moving.

use std::fmt;
use std::num::NonZeroU8;

use super::Color;

/// A piece without its owner. A promoted kind is eight places after its plain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PieceKind {
    Pawn,
    Lance,
    Knight,
    Silver,
    Bishop,
    Rook,
    Gold,
    King,
    ProPawn,
    ProLance,
    ProKnight,
    ProSilver,
    Horse,
    Dragon,
}

/// How a piece moves. The four small promoted pieces all move as a gold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Movement {
    Pawn,
    Lance,
    Knight,
    Silver,
    Bishop,
    Rook,
    Gold,
    King,
    Horse,
    Dragon,
}

impl Movement {
    pub const COUNT: usize = 10;

    #[inline(always)]
    pub const fn index(self) -> usize {
        self as usize
    }
}

impl PieceKind {
    pub const COUNT: usize = 14;
    pub const ALL: [Self; Self::COUNT] = {
        use PieceKind::*;
        [
            Pawn, Lance, Knight, Silver, Bishop, Rook, Gold, King, ProPawn, ProLance, ProKnight, ProSilver,
            Horse, Dragon,
        ]
    };
    /// The kinds that can be held, in index order.
    pub const IN_HAND: [Self; 7] =
        [Self::Pawn, Self::Lance, Self::Knight, Self::Silver, Self::Bishop, Self::Rook, Self::Gold];
    /// The kinds that can be held, in the order that records list them.
    pub const BY_RANK: [Self; 7] =
        [Self::Rook, Self::Bishop, Self::Gold, Self::Silver, Self::Knight, Self::Lance, Self::Pawn];

    const LETTERS: [u8; 8] = *b"PLNSBRGK";

    #[inline(always)]
    pub const fn index(self) -> usize {
        self as usize
    }

    /// For indices that come out of a piece or a move. The match compiles to a comparison.
    #[inline(always)]
    pub(super) const fn from_valid_index(index: u8) -> Self {
        match index {
            0 => Self::Pawn,
            1 => Self::Lance,
            2 => Self::Knight,
            3 => Self::Silver,
            4 => Self::Bishop,
            5 => Self::Rook,
            6 => Self::Gold,
            7 => Self::King,
            8 => Self::ProPawn,
            9 => Self::ProLance,
            10 => Self::ProKnight,
            11 => Self::ProSilver,
            12 => Self::Horse,
            _ => Self::Dragon,
        }
    }

    /// The unpromoted kind with this upper-case SFEN letter.
    pub fn from_letter(letter: u8) -> Option<Self> {
        Self::LETTERS.iter().position(|&known| known == letter).map(|index| Self::ALL[index])
    }

    /// The upper-case SFEN letter of the unpromoted kind.
    pub fn letter(self) -> char {
        char::from(Self::LETTERS[self.unpromoted().index()])
    }

    /// The English name of the unpromoted kind.
    pub fn name(self) -> &'static str {
        ["pawn", "lance", "knight", "silver", "bishop", "rook", "gold", "king"][self.unpromoted().index()]
    }

    /// How many pieces of the unpromoted kind a set has.
    pub const fn in_set(self) -> u32 {
        [18, 4, 4, 4, 2, 2, 4, 2][self.unpromoted().index()]
    }

    #[inline(always)]
    pub const fn promoted(self) -> Option<Self> {
        if self as u8 <= Self::Rook as u8 { Some(Self::from_valid_index(self as u8 + 8)) } else { None }
    }

    #[inline(always)]
    pub const fn unpromoted(self) -> Self {
        Self::from_valid_index(self as u8 & 7)
    }

    #[inline(always)]
    pub const fn is_promoted(self) -> bool {
        self as u8 > Self::King as u8
    }

    #[inline(always)]
    pub const fn slides(self) -> bool {
        matches!(self, Self::Lance | Self::Bishop | Self::Rook | Self::Horse | Self::Dragon)
    }

    #[inline(always)]
    pub const fn movement(self) -> Movement {
        match self {
            Self::Pawn => Movement::Pawn,
            Self::Lance => Movement::Lance,
            Self::Knight => Movement::Knight,
            Self::Silver => Movement::Silver,
            Self::Bishop => Movement::Bishop,
            Self::Rook => Movement::Rook,
            Self::Gold | Self::ProPawn | Self::ProLance | Self::ProKnight | Self::ProSilver => Movement::Gold,
            Self::King => Movement::King,
            Self::Horse => Movement::Horse,
            Self::Dragon => Movement::Dragon,
        }
    }
}

/// A kind and its owner.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Piece(NonZeroU8);

impl Piece {
    /// One more than the largest [`Self::code`], rounded up so that masking replaces a bounds check.
    pub const CODES: usize = 32;

    #[inline(always)]
    pub const fn new(color: Color, kind: PieceKind) -> Self {
        Self(NonZeroU8::new(2 + 2 * kind as u8 + color as u8).expect("codes start at 2"))
    }

    /// Zero is an empty square.
    #[inline(always)]
    pub(super) const fn from_code(code: u8) -> Option<Self> {
        match NonZeroU8::new(code) {
            Some(code) => Some(Self(code)),
            None => None,
        }
    }

    /// A number from 2 to 29 whose lowest bit is the owner.
    #[inline(always)]
    pub const fn code(self) -> usize {
        self.0.get() as usize % Self::CODES
    }

    #[inline(always)]
    pub const fn color(self) -> Color {
        if self.0.get() & 1 == 0 { Color::Black } else { Color::White }
    }

    #[inline(always)]
    pub const fn kind(self) -> PieceKind {
        PieceKind::from_valid_index(self.0.get() / 2 - 1)
    }

    /// The piece after promoting, or itself if it cannot.
    #[inline(always)]
    pub const fn promote(self) -> Self {
        match self.kind().promoted() {
            Some(kind) => Self::new(self.color(), kind),
            None => self,
        }
    }
}

/// The piece as SFEN writes it, such as `+r`.
impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self.color() {
            Color::Black => self.kind().letter(),
            Color::White => self.kind().letter().to_ascii_lowercase(),
        };
        write!(f, "{}{letter}", if self.kind().is_promoted() { "+" } else { "" })
    }
}

impl fmt::Debug for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
