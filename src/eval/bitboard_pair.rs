//! A bitboard for each side in one SIMD vector, so that an operation on both costs no more than on one.

use std::ops::{BitAnd, BitOr, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u64x4};

use crate::shogi::{Bitboard, ByColor, Color};

/// Black's low and high words, then White's.
#[derive(Clone, Copy)]
pub struct BitboardPair<S: Simd>(u64x4<S>);

impl<S: Simd> BitboardPair<S> {
    #[inline(always)]
    pub fn new(simd: S, black: Bitboard, white: Bitboard) -> Self {
        let (black, white) = (black.bits(), white.bits());
        let words = [black as u64, (black >> 64) as u64, white as u64, (white >> 64) as u64];
        Self(u64x4::from_slice(simd, &words))
    }

    #[inline(always)]
    pub fn from_fn(simd: S, squares: impl Fn(Color) -> Bitboard) -> Self {
        Self::new(simd, squares(Color::Black), squares(Color::White))
    }

    #[inline(always)]
    pub fn same(simd: S, squares: Bitboard) -> Self {
        Self::new(simd, squares, squares)
    }

    #[inline(always)]
    pub fn of(self, side: Color) -> Bitboard {
        let [low, high] = [self.0[2 * side.index()], self.0[2 * side.index() + 1]];
        Bitboard::from_bits(u128::from(high) << 64 | u128::from(low))
    }

    /// Gives each side the other's set.
    #[inline(always)]
    pub fn swapped(self) -> Self {
        let (black, white) = self.0.split();
        Self(white.combine(black))
    }

    /// Keeps each side's set if that side's `condition` has any square, and empties it if not.
    #[inline(always)]
    pub fn only_if(self, condition: Self) -> Self {
        let (none, words) = (u64x4::splat(self.0.simd, 0), condition.0);
        Self((words | words.slide_within_blocks::<1>(words)).simd_eq(none).select(none, self.0))
    }

    #[inline(always)]
    fn shifted_left(self, bits: u32) -> u64x4<S> {
        self.0 << bits | u64x4::splat(self.0.simd, 0).slide_within_blocks::<1>(self.0) >> (64 - bits)
    }

    #[inline(always)]
    fn shifted_right(self, bits: u32) -> u64x4<S> {
        self.0 >> bits | self.0.slide_within_blocks::<1>(u64x4::splat(self.0.simd, 0)) << (64 - bits)
    }

    /// Each side's squares moved one rank forward for that side. Those on its last rank are lost.
    #[inline(always)]
    pub fn advanced(self) -> Self {
        let rest = self - Self::from_fn(self.0.simd, |side| Bitboard::far_ranks(side, 1));
        Self(rest.shifted_right(1).split().0.combine(rest.shifted_left(1).split().1))
    }

    /// Each side's squares moved one rank backward for that side. Those on its first rank are lost.
    #[inline(always)]
    pub fn retreated(self) -> Self {
        let rest = self - Self::from_fn(self.0.simd, |side| Bitboard::far_ranks(!side, 1));
        Self(rest.shifted_left(1).split().0.combine(rest.shifted_right(1).split().1))
    }

    /// The squares that have one of these to the left or to the right.
    #[inline(always)]
    pub fn beside(self) -> Self {
        Self(self.shifted_left(9) | self.shifted_right(9)) & Self::same(self.0.simd, Bitboard::FULL)
    }

    /// The squares that have one of these to the left and one to the right.
    #[inline(always)]
    pub fn between(self) -> Self {
        Self(self.shifted_left(9) & self.shifted_right(9))
    }

    /// For each side, a bit for each of `sets` that is not empty, the first lowest.
    #[inline(always)]
    pub fn any<const N: usize>(sets: [Self; N]) -> ByColor<u32> {
        let none = u64x4::splat(sets[0].0.simd, 0);
        let mut bits = none;
        for (index, set) in sets.into_iter().enumerate() {
            bits = set.0.simd_eq(none).select(bits, bits | 1 << index);
        }
        ByColor([(bits[0] | bits[1]) as u32, (bits[2] | bits[3]) as u32])
    }
}

impl<S: Simd> BitAnd for BitboardPair<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<S: Simd> BitOr for BitboardPair<S> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Set difference.
impl<S: Simd> Sub for BitboardPair<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::shogi::Square;

    #[test]
    fn every_square_moves_as_on_the_board_in_every_kernel() {
        let with_squares = |kernel| Square::all().map(move |square| (kernel, square));
        for ((name, level), square) in crate::platform::kernels().into_iter().flat_map(with_squares) {
            let at = |files: i32, ranks: i32| {
                Square::at(square.file() + files, square.rank() + ranks).map_or(Bitboard::EMPTY, Bitboard::of)
            };
            let moved = dispatch!(level, simd => {
                let one = BitboardPair::same(simd, at(0, 0));
                let flanks = BitboardPair::new(simd, at(-1, 0) | at(1, 0), at(1, 0));
                [one.advanced(), one.retreated(), one.beside(), flanks.between().swapped()]
                    .map(|both| Color::ALL.map(|side| both.of(side)))
            });
            let middle = if at(-1, 0).any() && at(1, 0).any() { at(0, 0) } else { Bitboard::EMPTY };
            let (up, down, beside) = (at(0, -1), at(0, 1), at(-1, 0) | at(1, 0));
            let expected = [[up, down], [down, up], [beside; 2], [Bitboard::EMPTY, middle]];
            assert_eq!(moved, expected, "{name} {square}");
        }
    }
}
