//! Bitboards: sets of squares, in one 128-bit integer each.

use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

use super::{Color, Square};

/// A set of squares, one bit each in [`Square`] order. The upper 47 bits are always clear.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bitboard(u128);

impl Bitboard {
    pub const EMPTY: Self = Self(0);
    pub const FULL: Self = Self((1 << Square::COUNT) - 1);
    const RANK_A: u128 = Self::FULL.0 / 0x1ff;

    /// Bits beyond the board are ignored.
    #[inline(always)]
    pub const fn from_bits(bits: u128) -> Self {
        Self(bits & Self::FULL.0)
    }

    #[inline(always)]
    pub const fn bits(self) -> u128 {
        self.0
    }

    #[inline(always)]
    pub const fn of(square: Square) -> Self {
        // A load beats a 128-bit shift.
        static SQUARES: [Bitboard; 128] = {
            let mut table = [Bitboard::EMPTY; 128];
            let mut index = 0;
            while index < Square::COUNT {
                table[index] = Bitboard(1 << index);
                index += 1;
            }
            table
        };
        SQUARES[square.index() % 128]
    }

    /// The `count` ranks farthest from `color`.
    #[inline(always)]
    pub const fn far_ranks(color: Color, count: u32) -> Self {
        let ranks = (1 << count) - 1;
        Self(match color {
            Color::Black => Self::RANK_A * ranks,
            Color::White => Self::RANK_A * (ranks << (9 - count)),
        })
    }

    #[inline(always)]
    pub const fn promotion_zone(color: Color) -> Self {
        Self::far_ranks(color, 3)
    }

    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub const fn any(self) -> bool {
        self.0 != 0
    }

    #[inline(always)]
    pub const fn has_many(self) -> bool {
        self.0 & self.0.wrapping_sub(1) != 0
    }

    #[inline(always)]
    pub const fn contains(self, square: Square) -> bool {
        self.0 & Self::of(square).0 != 0
    }

    #[inline(always)]
    pub const fn count(self) -> u32 {
        self.0.count_ones()
    }

    #[inline(always)]
    pub const fn first(self) -> Option<Square> {
        if self.0 == 0 { None } else { Some(Square::from_valid_index(self.0.trailing_zeros())) }
    }

    #[inline(always)]
    pub const fn last(self) -> Option<Square> {
        if self.0 == 0 { None } else { Some(Square::from_valid_index(self.0.ilog2())) }
    }

    /// Every square moved one rank forward for `color`. None may be on that side's last rank.
    #[inline(always)]
    pub const fn advanced(self, color: Color) -> Self {
        match color {
            Color::Black => Self(self.0 >> 1),
            Color::White => Self::from_bits(self.0 << 1),
        }
    }

    /// The files that have none of these squares.
    #[inline(always)]
    pub const fn free_files(self) -> Self {
        // Subtracting any of a file's other squares from its top bit clears that bit.
        let tops = Self::RANK_A << 8;
        let free = (tops - (self.0 & !tops)) & tops & !self.0;
        Self(free | (free - (free >> 8)))
    }
}

macro_rules! set_operator {
    ($operator:ident $method:ident, $assign:ident $assign_method:ident) => {
        impl $operator for Bitboard {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $assign for Bitboard {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                self.0.$assign_method(other.0);
            }
        }
    };
}

set_operator!(BitAnd bitand, BitAndAssign bitand_assign);
set_operator!(BitOr bitor, BitOrAssign bitor_assign);
set_operator!(BitXor bitxor, BitXorAssign bitxor_assign);

/// Set difference.
impl std::ops::Sub for Bitboard {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl std::ops::SubAssign for Bitboard {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Not for Bitboard {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::FULL ^ self
    }
}

/// The squares of a [`Bitboard`], in index order.
pub(crate) struct Squares(Bitboard);

impl Iterator for Squares {
    type Item = Square;

    #[inline(always)]
    fn next(&mut self) -> Option<Square> {
        let square = self.0.first()?;
        self.0.0 &= self.0.0 - 1;
        Some(square)
    }
}

impl IntoIterator for Bitboard {
    type Item = Square;
    type IntoIter = Squares;

    #[inline(always)]
    fn into_iter(self) -> Squares {
        Squares(self)
    }
}

impl FromIterator<Square> for Bitboard {
    fn from_iter<I: IntoIterator<Item = Square>>(squares: I) -> Self {
        squares.into_iter().fold(Self::EMPTY, |all, square| all | Self::of(square))
    }
}

impl fmt::Debug for Bitboard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(*self).finish()
    }
}
