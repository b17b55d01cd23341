//! What is believed of a rating: that it is a club player's, or perhaps a professional's.

use crate::policy::Rating;

/// The mean and the standard deviation that stand for professionals, who have no ratings on the scale.
pub(super) const PROFESSIONAL: (f64, f64) = (Rating::HIGHEST as f64, 150.0);

/// A mixture of two normal distributions.
pub(super) struct Belief {
    /// The mean and the standard deviation, if the player is no professional.
    pub amateur: (f64, f64),
    /// The probability that the player is one.
    pub professional: f64,
}

impl Belief {
    fn below(&self, rating: f64) -> f64 {
        let normal =
            |(mean, deviation): (f64, f64)| libm::erfc((mean - rating) / deviation / 2_f64.sqrt()) / 2.0;
        (1.0 - self.professional) * normal(self.amateur) + self.professional * normal(PROFESSIONAL)
    }

    /// The lower end of the 90% interval, the median and the upper end. No rating is below 0.
    pub fn quantiles(&self) -> [i32; 3] {
        [0.05, 0.5, 0.95].map(|share| {
            let halve = |found: i32, bit: i32| {
                let next = found + (1 << bit);
                if self.below(f64::from(next) - 0.5) <= share { next } else { found }
            };
            (0..24).rev().fold(0, halve)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_likely_professional_lifts_the_interval_and_an_unlikely_one_only_its_top() {
        let quantiles = |professional| Belief { amateur: (2000.0, 400.0), professional }.quantiles();
        assert_eq!([quantiles(0.0), quantiles(1.0)], [[1342, 2000, 2658], [2753, 3000, 3247]]);
        assert!(quantiles(0.1)[0] < 1400 && quantiles(0.1)[2] > 2900);
    }
}
