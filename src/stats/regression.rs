//! Linear regressions. An example is its features and the value to predict; an intercept is a feature of 1.

use nalgebra::{DMatrix, DVector};

fn dot(weights: &[f64], features: &[f64]) -> f64 {
    weights.iter().zip(features).map(|(weight, feature)| weight * feature).sum()
}

/// Least squares, with `ridge` times the square of each weight added to the sum. None if no one fit is best.
pub fn least_squares<F: AsRef<[f64]>>(examples: &[(F, f64)], ridge: f64) -> Option<Vec<f64>> {
    let size = examples.first()?.0.as_ref().len();
    let (mut moments, mut sums) = (DMatrix::identity(size, size) * ridge, DVector::zeros(size));
    for (features, value) in examples {
        let x = DVector::from_column_slice(features.as_ref());
        moments.ger(1.0, &x, &x, 1.0);
        sums.axpy(*value, &x, 1.0);
    }
    let diagonal = moments.diagonal();
    let factors = moments.cholesky()?;
    // What is left of a feature once the earlier ones are taken out must be more than rounding.
    let is_regular =
        factors.l().diagonal().iter().zip(&diagonal).all(|(left, whole)| left * left > 1e-10 * whole);
    is_regular.then(|| factors.solve(&sums).as_slice().to_vec())
}

/// The slope of the least-squares line through some points. None if their x is constant.
pub fn slope(points: &[(f64, f64)]) -> Option<f64> {
    let centre = points.iter().map(|(x, _)| x).sum::<f64>() / points.len() as f64;
    let spread: f64 = points.iter().map(|(x, _)| (x - centre).powi(2)).sum();
    (spread > 1e-18).then(|| points.iter().map(|(x, y)| (x - centre) * y).sum::<f64>() / spread)
}

/// Linear support vector regression: errors within `tube` are free, and others cost `cost` for each unit, beside
/// half the square of each weight. It is solved by coordinate descent on the dual.
pub fn support_vector<F: AsRef<[f64]>>(examples: &[(F, f64)], tube: f64, cost: f64) -> Option<Vec<f64>> {
    let (mut weights, mut duals) = (vec![0.0; examples.first()?.0.as_ref().len()], vec![0.0; examples.len()]);
    for _ in 0..2000 {
        let mut largest_step = 0.0_f64;
        for ((features, value), dual) in examples.iter().zip(&mut duals) {
            let features = features.as_ref();
            let norm = dot(features, features).max(f64::MIN_POSITIVE);
            let free = *dual + (value - dot(&weights, features)) / norm;
            let step = (free.signum() * (free.abs() - tube / norm).max(0.0)).clamp(-cost, cost) - *dual;
            *dual += step;
            weights.iter_mut().zip(features).for_each(|(weight, feature)| *weight += step * feature);
            largest_step = largest_step.max(step.abs());
        }
        if largest_step < 1e-4 * cost {
            break;
        }
    }
    weights.iter().all(|weight| weight.is_finite()).then_some(weights)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On the line 2 + 3x.
    fn line() -> Vec<([f64; 2], f64)> {
        (0..200).map(|n| f64::from(n * 37 % 200) / 200.0).map(|x| ([1.0, x], 2.0 + 3.0 * x)).collect()
    }

    #[test]
    fn least_squares_finds_a_line_and_refuses_a_constant_feature() {
        let fit = least_squares(&line(), 0.0).unwrap();
        assert!((fit[0] - 2.0).abs() < 1e-9 && (fit[1] - 3.0).abs() < 1e-9);
        assert_eq!(least_squares(&[([1.0, 0.3], 1.0), ([1.0, 0.3], 2.0), ([1.0, 0.3], 2.0)], 0.0), None);
    }

    #[test]
    fn a_slope_is_that_of_the_line() {
        let points: Vec<_> = line().into_iter().map(|([_, x], y)| (x, y)).collect();
        assert!((slope(&points).unwrap() - 3.0).abs() < 1e-9);
        assert_eq!([slope(&[(0.1, 1.0), (0.1, 2.0), (0.1, 4.0)]), slope(&[])], [None; 2]);
    }

    #[test]
    fn support_vectors_ignore_an_outlier() {
        let mut examples = line();
        examples[7].1 = 1000.0;
        let fit = support_vector(&examples, 0.01, 1.0).unwrap();
        assert!((fit[0] - 2.0).abs() < 0.05 && (fit[1] - 3.0).abs() < 0.05, "{fit:?}");
    }
}
