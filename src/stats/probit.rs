//! Probit regression: a normally distributed threshold, fitted by maximum likelihood.

use serde::{Deserialize, Serialize};

const MOST_STEPS: usize = 100;

/// The event happens when a value passes a threshold that is normal with this mean and deviation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Probit {
    pub mu: f64,
    pub sigma: f64,
}

fn normal_below(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

impl Probit {
    pub fn probability(self, value: f64) -> f64 {
        normal_below((value - self.mu) / self.sigma)
    }

    /// Fits by Newton's method, from `guess` if there is one. None if the likelihood has no maximum at which the
    /// event grows likelier with the value: as when the values separate the cases perfectly.
    pub fn fit(cases: &(impl Iterator<Item = (f64, bool)> + Clone), guess: Option<Self>) -> Option<Self> {
        let (mut intercept, mut slope) =
            guess.map_or((0.0, 0.0), |guess| (-guess.mu / guess.sigma, 1.0 / guess.sigma));
        let size = cases.clone().map(|case| case.0.abs()).fold(0.0, f64::max);
        for _ in 0..MOST_STEPS {
            let ([mut by_intercept, mut by_slope], [mut h00, mut h01, mut h11]) = ([0.0; 2], [0.0; 3]);
            for (x, happened) in cases.clone() {
                let sign = if happened { 1.0 } else { -1.0 };
                let z = (sign * (intercept + slope * x)).max(-30.0);
                let hazard = libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt() / normal_below(z);
                let curvature = hazard * (hazard + z);
                (by_intercept, by_slope) = (by_intercept + sign * hazard, by_slope + sign * hazard * x);
                (h00, h01, h11) = (h00 + curvature, h01 + curvature * x, h11 + curvature * x * x);
            }
            let determinant =
                Some(h00 * h11 - h01 * h01).filter(|&determinant| determinant > 1e-9 * h00 * h11)?;
            let steps = [h11 * by_intercept - h01 * by_slope, h00 * by_slope - h01 * by_intercept]
                .map(|step| step / determinant);
            (intercept, slope) = (intercept + steps[0], slope + steps[1]);
            if steps[0].abs() + steps[1].abs() * size < 1e-8 {
                return (slope > 0.0).then(|| Self { mu: -intercept / slope, sigma: 1.0 / slope });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(counts: &[(f64, bool, usize)]) -> Option<Probit> {
        let cases = counts.iter().flat_map(|&(x, happened, count)| std::iter::repeat_n((x, happened), count));
        Probit::fit(&cases, None)
    }

    #[test]
    fn two_groups_give_their_quantiles() {
        // A quarter and three quarters lie 0.6745 deviations to either side of the mean.
        let found =
            fit(&[(1000.0, true, 1), (1000.0, false, 3), (3000.0, true, 6), (3000.0, false, 2)]).unwrap();
        assert!((found.mu - 2000.0).abs() < 1e-3 && (found.sigma - 1482.602).abs() < 1e-3, "{found:?}");
    }

    #[test]
    fn a_fit_with_no_maximum_or_the_wrong_slope_is_refused() {
        assert_eq!(fit(&[(0.0, false, 3), (1.0, true, 3)]), None);
        assert_eq!(fit(&[(1.0, false, 3), (1.0, true, 2)]), None);
        assert_eq!(fit(&[(0.0, true, 3), (0.0, false, 1), (1.0, true, 1), (1.0, false, 3)]), None);
        assert_eq!(fit(&[]), None);
    }
}
