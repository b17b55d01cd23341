//! Attack counts (利き数): how many pieces attack each square. The board updates them incrementally.

use super::Bitboard;

/// A counter for every square, kept as binary digits: plane `n` has the squares whose count has bit `n`.
/// Adding a piece's attacks is a ripple-carry sum over whole bitboards, with no branch and no loop over squares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counter<const PLANES: usize>([Bitboard; PLANES]);

impl<const PLANES: usize> Default for Counter<PLANES> {
    fn default() -> Self {
        Self([Bitboard::EMPTY; PLANES])
    }
}

impl<const PLANES: usize> Counter<PLANES> {
    /// Counts one attack more on each of `squares` if `ADD`, else one fewer.
    #[inline(always)]
    pub(super) fn adjust<const ADD: bool>(&mut self, squares: Bitboard) {
        let mut carry = squares;
        for plane in &mut self.0 {
            *plane ^= carry;
            carry = if ADD { carry - *plane } else { carry & *plane };
        }
        debug_assert!(carry.is_empty(), "the attack counts on {carry:?} overflow or underflow");
    }

    /// The squares whose count needs more than `planes` binary digits.
    #[inline(always)]
    fn above(&self, planes: usize) -> Bitboard {
        self.0[planes..].iter().fold(Bitboard::EMPTY, |union, &plane| union | plane)
    }

    #[inline(always)]
    pub fn at_least_one(&self) -> Bitboard {
        self.above(0)
    }

    #[inline(always)]
    pub fn at_least_two(&self) -> Bitboard {
        self.above(1)
    }

    /// The low and the high binary digit of each count, once it is capped at three.
    #[inline(always)]
    pub fn capped_at_three(&self) -> [Bitboard; 2] {
        [self.0[0] | self.above(2), self.above(1)]
    }

    #[cfg(test)]
    pub fn on(&self, square: super::Square) -> usize {
        self.0.iter().enumerate().map(|(digit, plane)| usize::from(plane.contains(square)) << digit).sum()
    }
}

/// One side's attacks. Slides (長い利き) are counted apart from steps, because one interposed piece ends them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct AttackCounts {
    /// At most ten: eight neighbours and two knights.
    pub steps: Counter<4>,
    /// At most five: two rooks, two bishops and a lance.
    pub slides: Counter<3>,
}

impl AttackCounts {
    #[inline(always)]
    pub fn at_least_one(&self) -> Bitboard {
        self.steps.at_least_one() | self.slides.at_least_one()
    }

    #[inline(always)]
    pub fn at_least_two(&self) -> Bitboard {
        self.steps.at_least_two()
            | self.slides.at_least_two()
            | (self.steps.at_least_one() & self.slides.at_least_one())
    }
}
