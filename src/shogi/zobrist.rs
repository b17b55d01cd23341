//! Zobrist hashing: a position's key is the exclusive or of a random number for each piece on its square, one for the
//! turn, and a hash of both hands.

use std::ops::{BitXor, BitXorAssign};

use super::geometry::const_for;
use super::{ByColor, Hand, Piece, Square};

/// A 64-bit hash of a position, or of a part of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, bytemuck::Zeroable)]
pub(crate) struct Key(u64);

static PIECES: [[Key; Square::COUNT]; Piece::CODES] = {
    let mut table = [[Key(0); Square::COUNT]; Piece::CODES];
    const_for!(code in 0..Piece::CODES => {
        const_for!(square in 0..Square::COUNT => {
            table[code][square] = Key::scramble((code * Square::COUNT + square) as u64);
        });
    });
    table
};

impl Key {
    /// Toggled by every move.
    pub(super) const TURN: Self = Self::scramble(u64::MAX);

    /// Output `n + 2` of the `SplitMix64` generator, counting from one.
    #[inline(always)]
    pub const fn scramble(n: u64) -> Self {
        let mut bits = n.wrapping_add(2).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(bits ^ bits >> 31)
    }

    #[inline(always)]
    pub(super) fn of_piece(piece: Piece, square: Square) -> Self {
        PIECES[piece.code()][square.index()]
    }

    #[inline(always)]
    pub fn of_hands(ByColor([black, white]): ByColor<Hand>) -> Self {
        // Only the pawns' count needs more than half a byte, so the two hands interleave without overlap.
        // The top bit keeps the result apart from the pieces' keys.
        Self::scramble(black.bits() | (white.bits() & !0xff) << 4 | white.bits() << 56 | 1 << 63)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// Whether this is one of the keys, 1 in 256, on whose positions a debug build runs its expensive assertions.
    pub const fn is_sampled(self) -> bool {
        self.0.is_multiple_of(256)
    }

    /// One of `count` slots, chosen by the key's high bits.
    #[inline(always)]
    pub const fn slot(self, count: usize) -> usize {
        ((self.0 as u128 * count as u128) >> 64) as usize
    }
}

impl BitXor for Key {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl BitXorAssign for Key {
    #[inline(always)]
    fn bitxor_assign(&mut self, other: Self) {
        self.0 ^= other.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::PieceKind;

    #[test]
    fn hands_that_differ_in_any_count_have_keys_that_differ_and_are_well_mixed() {
        let holding = |kind: PieceKind| (1..=kind.in_set()).map(move |n| Hand::EMPTY.with_count(kind, n));
        let hands: Vec<Hand> =
            PieceKind::IN_HAND.into_iter().flat_map(holding).chain([Hand::EMPTY]).collect();
        let pairs = hands.iter().flat_map(|&black| hands.iter().map(move |&white| ByColor([black, white])));
        let keys: std::collections::HashSet<u64> = pairs.map(|pair| Key::of_hands(pair).bits()).collect();
        assert_eq!(keys.len(), hands.len() * hands.len());
        // The published first output of `SplitMix64` from a seed of zero.
        assert_eq!(Key::scramble(u64::MAX).bits(), 0xe220_a839_7b1d_cdaf);
    }
}
