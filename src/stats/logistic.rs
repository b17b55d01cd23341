//! Logistic regression by maximum likelihood.

use nalgebra::{DMatrix, DVector};

const MOST_STEPS: usize = 60;

/// The probability that has these log odds.
pub fn sigmoid(log_odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-log_odds))
}

/// Features, and whether the event happened.
pub type BinaryExample = (Vec<f64>, bool);

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Logistic {
    pub intercept: f64,
    pub slopes: Vec<f64>,
}

impl Logistic {
    /// Fits by Newton's method. None if the likelihood has no one maximum: when a feature is constant, or when
    /// the features separate the examples perfectly.
    pub fn fit<'a>(examples: impl IntoIterator<Item = &'a BinaryExample>) -> Option<Self> {
        Self::fit_with_ridge(examples, 0.0)
    }

    /// The same, with a penalty of half of `ridge` times each slope's square. Above 0, that gives the slopes a maximum.
    pub fn fit_with_ridge<'a>(
        examples: impl IntoIterator<Item = &'a BinaryExample>,
        ridge: f64,
    ) -> Option<Self> {
        let examples: Vec<&BinaryExample> = examples.into_iter().collect();
        Self::fit_weighted(
            examples.iter().map(|(features, happened)| (&features[..], f64::from(*happened), 1.0)),
            ridge,
        )
    }

    /// The same, for features with a target from 0 to 1 and a weight.
    pub fn fit_weighted<'a>(
        cases: impl IntoIterator<Item = (&'a [f64], f64, f64), IntoIter: Clone>,
        ridge: f64,
    ) -> Option<Self> {
        let cases = cases.into_iter();
        let mut model = Self::zero(cases.clone().next()?.0.len());
        for _ in 0..MOST_STEPS {
            if model.newton_step(cases.clone(), ridge)? < 1e-9 {
                return Some(model);
            }
        }
        None
    }

    pub fn zero(features: usize) -> Self {
        Self { intercept: 0.0, slopes: vec![0.0; features] }
    }

    /// Takes one step of such a fit, and returns its largest change.
    pub fn newton_step<'a>(
        &mut self,
        cases: impl Iterator<Item = (&'a [f64], f64, f64)>,
        ridge: f64,
    ) -> Option<f64> {
        let size = self.slopes.len() + 1;
        let (mut gradient, mut curvature) = (DVector::zeros(size), DMatrix::zeros(size, size));
        for (features, target, weight) in cases {
            let x = DVector::from_iterator(size, std::iter::once(1.0).chain(features.iter().copied()));
            let p = self.probability(features);
            gradient.axpy(weight * (target - p), &x, 1.0);
            // Only the lower triangle is read.
            curvature.syger(weight * p * (1.0 - p), &x, &x, 1.0);
        }
        for (nth, slope) in (1..).zip(&self.slopes) {
            gradient[nth] -= ridge * slope;
            curvature[(nth, nth)] += ridge;
        }
        let step = curvature.cholesky()?.solve(&gradient);
        self.intercept += step[0];
        self.slopes.iter_mut().zip(step.iter().skip(1)).for_each(|(slope, change)| *slope += change);
        step.iter().all(|change| change.is_finite()).then(|| step.amax())
    }

    /// Features beyond the slopes are ignored.
    pub fn log_odds(&self, features: &[f64]) -> f64 {
        self.intercept + self.slopes.iter().zip(features).map(|(slope, x)| slope * x).sum::<f64>()
    }

    pub fn probability(&self, features: &[f64]) -> f64 {
        sigmoid(self.log_odds(features))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn examples(counts: &[(f64, bool, usize)]) -> Vec<BinaryExample> {
        counts.iter().flat_map(|&(x, happened, count)| vec![(vec![x], happened); count]).collect()
    }

    #[test]
    fn two_groups_give_their_log_odds() {
        let examples = examples(&[(0.0, true, 1), (0.0, false, 3), (1.0, true, 6), (1.0, false, 2)]);
        let model = Logistic::fit(&examples).unwrap();
        assert!((model.intercept + 3.0_f64.ln()).abs() < 1e-9);
        assert!((model.slopes[0] - 9.0_f64.ln()).abs() < 1e-9);
    }

    #[test]
    fn a_ridge_gives_separate_groups_a_finite_slope() {
        let model = Logistic::fit_with_ridge(&examples(&[(-1.0, false, 3), (1.0, true, 3)]), 1.0).unwrap();
        assert!((6.0 * sigmoid(-model.slopes[0]) - model.slopes[0]).abs() < 1e-9, "{model:?}");
    }

    #[test]
    fn a_fit_with_no_maximum_is_refused() {
        assert_eq!(Logistic::fit(examples(&[(0.0, false, 3), (1.0, true, 3)]).iter()), None);
        assert_eq!(Logistic::fit(examples(&[(0.0, false, 3), (0.0, true, 2)]).iter()), None);
        assert_eq!(Logistic::fit([].iter()), None);
    }
}
