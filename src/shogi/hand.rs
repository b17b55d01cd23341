//! Pieces in hand (持ち駒).

use super::PieceKind;

/// The pieces that one side holds: a byte for each kind, so that hands compare in one subtraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, bytemuck::Zeroable)]
pub(crate) struct Hand(u64);

impl Hand {
    pub const EMPTY: Self = Self(0);
    const TOP_BITS: u64 = 0x8080_8080_8080_8080;

    #[inline(always)]
    const fn shift(kind: PieceKind) -> usize {
        8 * kind.unpromoted().index()
    }

    #[inline(always)]
    pub const fn count(self, kind: PieceKind) -> u32 {
        (self.0 >> Self::shift(kind)) as u8 as u32
    }

    #[inline(always)]
    pub const fn count_all(self) -> u32 {
        // The product's top byte is the sum of the bytes.
        (self.0.wrapping_mul(0x0101_0101_0101_0101) >> 56) as u32
    }

    #[inline(always)]
    pub const fn has(self, kind: PieceKind) -> bool {
        self.count(kind) != 0
    }

    /// The hand with one more of `kind`, which loses any promotion.
    #[inline(always)]
    pub const fn with(self, kind: PieceKind) -> Self {
        Self(self.0 + (1 << Self::shift(kind)))
    }

    /// The hand with one fewer of `kind`, which it must hold.
    #[inline(always)]
    pub const fn without(self, kind: PieceKind) -> Self {
        Self(self.0 - (1 << Self::shift(kind)))
    }

    /// The hand with exactly `count` of `kind`. Counts stop at 127, far more than a set has.
    #[inline(always)]
    pub fn with_count(self, kind: PieceKind, count: u32) -> Self {
        Self(self.0 & !(0xff << Self::shift(kind)) | u64::from(count.min(127)) << Self::shift(kind))
    }

    /// The superiority of hands (優越関係): whether this hand has at least as many of every kind as `other`.
    #[inline(always)]
    pub const fn dominates(self, other: Self) -> bool {
        ((self.0 | Self::TOP_BITS) - other.0) & Self::TOP_BITS == Self::TOP_BITS
    }

    /// Combines two hands kind by kind.
    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(u8, u8) -> u8) -> Self {
        let (ours, theirs) = (self.0.to_le_bytes(), other.0.to_le_bytes());
        Self(u64::from_le_bytes(std::array::from_fn(|kind| combine(ours[kind], theirs[kind]))))
    }

    /// The top bit of each byte that is not zero. No byte may be over 127.
    #[inline(always)]
    const fn nonzero(bytes: u64) -> u64 {
        ((bytes | Self::TOP_BITS) - (Self::TOP_BITS >> 7)) & Self::TOP_BITS
    }

    /// The kinds whose counts differ between two hands.
    #[inline(always)]
    pub fn differences(self, other: Self) -> impl Iterator<Item = PieceKind> {
        let mut differing = Self::nonzero(self.0 ^ other.0);
        std::iter::from_fn(move || {
            let byte = std::num::NonZeroU64::new(differing)?.trailing_zeros() / 8;
            differing &= differing - 1;
            Some(PieceKind::from_valid_index(byte as u8))
        })
    }

    /// The kinds held, once each.
    #[inline(always)]
    pub fn kinds(self) -> impl Iterator<Item = PieceKind> {
        self.differences(Self::EMPTY)
    }

    /// A bit for each kind held, at the kind's index.
    #[inline(always)]
    pub const fn kind_bits(self) -> u32 {
        // The product gathers the bytes' top bits in its top byte.
        (Self::nonzero(self.0).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::PieceKind::{Dragon, Gold, Pawn, Rook};
    use super::*;

    #[test]
    fn a_hand_dominates_another_only_kind_by_kind() {
        let small = Hand::EMPTY.with(Pawn).with(Gold);
        assert!(small.with(Pawn).dominates(small));
        assert!(small.dominates(small));
        assert!(!small.dominates(small.with(Pawn)));
        assert!(!small.without(Pawn).with(Rook).dominates(small));
    }

    #[test]
    fn a_promoted_piece_is_held_as_its_plain_kind() {
        assert_eq!(Hand::EMPTY.with(Dragon).with_count(Pawn, 18).kinds().collect::<Vec<_>>(), [Pawn, Rook]);
        assert_eq!(Hand::EMPTY.with(Dragon).with(Gold).with_count(Pawn, 18).kind_bits(), 0b110_0001);
    }
}
