//! Scores: evaluations, mate scores, and their conversion to win rates.

use std::ops::{Add, Neg, Sub};

use serde::{Deserialize, Serialize};

use crate::shogi::Color;
use crate::stats::sigmoid;

/// How good a position is for one side. Between the decisive scores, win rate = sigmoid(score / 600).
///
/// Margins are plain numbers of points: a score plus a margin is a score, and two scores differ by a margin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "i16", from = "i16")]
pub struct Score(i32);

impl Score {
    pub const ZERO: Self = Self(0);
    /// Above every real score.
    pub const INFINITE: Self = Self(32_001);
    /// The score of a repetition that the opponent must break or lose by, as with a superior hand (優等局面). It is not
    /// a mate score, because no mate has been seen.
    pub const SUPERIOR: Self = Self(28_000);
    /// The points over which the odds of winning grow by a factor of e.
    pub const TEMPERATURE: f64 = 600.0;

    const MATE: i32 = 32_000;
    const LONGEST_MATE: i32 = 2_500;
    const LARGEST_ESTIMATE: i32 = 27_000;

    /// A heuristic score, clamped so that it is never taken for a decisive one.
    #[inline(always)]
    pub fn estimate(points: i32) -> Self {
        Self(points.clamp(-Self::LARGEST_ESTIMATE, Self::LARGEST_ESTIMATE))
    }

    #[inline(always)]
    pub const fn mate_in(plies: usize) -> Self {
        Self(Self::MATE - plies as i32)
    }

    #[inline(always)]
    pub const fn mated_in(plies: usize) -> Self {
        Self(plies as i32 - Self::MATE)
    }

    #[inline(always)]
    pub const fn points(self) -> i32 {
        self.0
    }

    #[inline(always)]
    pub const fn is_win(self) -> bool {
        self.0 > Self::LARGEST_ESTIMATE
    }

    #[inline(always)]
    pub const fn is_loss(self) -> bool {
        self.0 < -Self::LARGEST_ESTIMATE
    }

    /// Whether this comes from the rules rather than from the evaluator.
    #[inline(always)]
    pub const fn is_decisive(self) -> bool {
        self.is_win() || self.is_loss()
    }

    /// The plies until mate, negative for the side being mated.
    #[inline(always)]
    pub const fn mate_plies(self) -> Option<i32> {
        let plies = Self::MATE - self.0.abs();
        if plies <= Self::LONGEST_MATE { Some(plies * self.0.signum()) } else { None }
    }

    /// The same score with any mate `plies` further off, or nearer if negative.
    #[inline(always)]
    pub const fn delayed(self, plies: i32) -> Self {
        if self.mate_plies().is_some() { Self(self.0 - plies * self.0.signum()) } else { self }
    }

    #[inline(always)]
    pub const fn to_bits(self) -> i16 {
        self.0 as i16
    }

    #[inline(always)]
    pub const fn from_bits(bits: i16) -> Self {
        Self(bits as i32)
    }

    /// The score held within ±3000. Past that the game is decided, and a mate would swamp any sum or graph.
    pub fn capped(self) -> Self {
        Self(self.0.clamp(-3000, 3000))
    }

    /// The score moved some 64ths of the way to `other`, unless either is decisive.
    #[inline(always)]
    pub fn blend(self, other: Self, sixty_fourths: i32) -> Self {
        if self.is_decisive() || other.is_decisive() {
            self
        } else {
            self + (other - self) * sixty_fourths / 64
        }
    }

    /// The score with `points` more, unless it is decisive.
    #[inline(always)]
    pub fn shifted(self, points: i32) -> Self {
        if self.is_decisive() { self } else { Self::estimate(self.0 + points) }
    }

    /// The mover's score as `side`'s.
    pub fn for_side(self, side: Color, mover: Color) -> Self {
        if side == mover { self } else { -self }
    }

    /// The points that GUIs graph, any mate being ±30000.
    pub fn graphed(self) -> i32 {
        if self.mate_plies().is_some() { 30_000 * self.0.signum() } else { self.0 }
    }

    pub fn from_win_rate(rate: f64) -> Self {
        Self::estimate((Self::TEMPERATURE * libm::log(rate / (1.0 - rate))).round() as i32)
    }

    pub fn win_rate(self) -> f64 {
        sigmoid(f64::from(self.0) / Self::TEMPERATURE)
    }
}

impl From<Score> for i16 {
    fn from(score: Score) -> Self {
        score.to_bits()
    }
}

impl From<i16> for Score {
    fn from(bits: i16) -> Self {
        Self::from_bits(bits)
    }
}

impl Neg for Score {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Add<i32> for Score {
    type Output = Self;

    #[inline(always)]
    fn add(self, margin: i32) -> Self {
        Self(self.0 + margin)
    }
}

impl Sub<i32> for Score {
    type Output = Self;

    #[inline(always)]
    fn sub(self, margin: i32) -> Self {
        Self(self.0 - margin)
    }
}

impl Sub for Score {
    type Output = i32;

    #[inline(always)]
    fn sub(self, other: Self) -> i32 {
        self.0 - other.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_mates_move_with_distance() {
        assert_eq!(Score::mate_in(3).delayed(2).mate_plies(), Some(5));
        assert_eq!(Score::mated_in(4).delayed(-2).mate_plies(), Some(-2));
        assert_eq!(Score::SUPERIOR.delayed(9), Score::SUPERIOR);
    }

    #[test]
    fn an_estimate_is_never_decisive() {
        assert!(!Score::estimate(i32::MAX).is_decisive() && !Score::estimate(i32::MIN).is_decisive());
        assert!(Score::SUPERIOR.is_win() && Score::SUPERIOR.mate_plies().is_none());
    }
}
