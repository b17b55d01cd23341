//! A static evaluation as the search uses it: the score, and roughly how far it can be trusted.

use super::Score;
use crate::shogi::{Board, geometry};

/// The [stability](super::Stability), rounded to one of eight levels. Each is √2 times as unsettled as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StabilityLevel(u8);

impl StabilityLevel {
    pub const BITS: u32 = 3;
    /// From 212 to 300 points.
    pub const USUAL: Self = Self(3);

    /// The level that lies some steps above the usual one, or else the nearest.
    #[inline(always)]
    pub fn from_steps(steps: i32) -> Self {
        Self(steps.saturating_add(Self::USUAL.0.into()).clamp(0, (1 << Self::BITS) - 1) as u8)
    }

    /// For an evaluator that has no stability output. The weights, in 64ths of a level, are a least-squares fit to the
    /// embedded network's levels at the nodes of searches, of whose variance they explain four fifths.
    #[inline(always)]
    pub(super) fn guess(board: &Board, score: Score) -> Self {
        let (us, mut sum) = (board.side_to_move(), 0);
        for (side, by_king_attack) in [(us, 19), (!us, 10)] {
            let attacked = board.attacked_by(side);
            sum += 12 * board.hand(side).count_all()
                + 7 * (attacked & board.side(!side)).count()
                + by_king_attack * (attacked & geometry::ring(board.king_or_home(!side))).count();
        }
        Self::from_steps((sum as i32 + 12 * score.points().abs().min(3000) / 256 - 106) >> 6)
    }

    /// How many levels less settled than usual this is. It is negative in a calm position.
    #[inline(always)]
    pub fn steps(self) -> i32 {
        i32::from(self.0) - i32::from(Self::USUAL.0)
    }

    /// Widens or narrows a margin, by some 64ths of itself for each step.
    #[inline(always)]
    pub fn scale(self, margin: i32, by_step: i32) -> i32 {
        (margin * (64 + by_step * self.steps())) >> 6
    }
}

impl Default for StabilityLevel {
    fn default() -> Self {
        Self::USUAL
    }
}

/// The mover's static score and its stability, which together fit in [`Self::BITS`] bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Evaluation {
    score: i16,
    pub stability: StabilityLevel,
}

impl Evaluation {
    pub const BITS: u32 = 15 + StabilityLevel::BITS;
    /// Several times the worth of the largest handicap.
    const LARGEST_SCORE: i32 = (1 << 14) - 1;

    #[inline(always)]
    pub fn new(score: Score, stability: StabilityLevel) -> Self {
        Self { score: score.points().clamp(-Self::LARGEST_SCORE, Self::LARGEST_SCORE) as i16, stability }
    }

    #[inline(always)]
    pub fn score(self) -> Score {
        Score::from_bits(self.score)
    }

    #[inline(always)]
    pub fn to_bits(self) -> u32 {
        u32::from(self.score as u16 & 0x7fff) | u32::from(self.stability.0) << 15
    }

    /// Any bits beyond [`Self::BITS`] are ignored.
    #[inline(always)]
    pub fn from_bits(bits: u32) -> Self {
        Self { score: ((bits << 1) as i16) >> 1, stability: StabilityLevel((bits >> 15) as u8 % 8) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_evaluation_survives_its_bits() {
        for (points, kept) in [(0, 0), (-1, -1), (777, 777), (20_000, 16_383), (-20_000, -16_383)] {
            for steps in -3..=4 {
                let evaluation = Evaluation::new(Score::estimate(points), StabilityLevel::from_steps(steps));
                let read = Evaluation::from_bits(evaluation.to_bits() | u32::MAX << Evaluation::BITS);
                assert_eq!((read.score().points(), read.stability.steps()), (kept, steps));
            }
        }
    }
}
