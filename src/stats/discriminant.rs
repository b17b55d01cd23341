//! Linear discriminant analysis of one population against zero.

use nalgebra::{DMatrix, DVector};

/// Principal components with less than this share of the mean variance are taken for the covariance's null space.
const SMALLEST_VARIANCE: f64 = 1e-6;

/// The sums that the mean and the covariance of integer vectors need. They are exact, so their order cannot matter.
pub struct Moments {
    count: u64,
    sums: Vec<i64>,
    /// The lower triangle of a square.
    products: Vec<i64>,
}

impl Moments {
    pub fn new(size: usize) -> Self {
        Self { count: 0, sums: vec![0; size], products: vec![0; size * size] }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Adds a vector, given as its non-zero entries in rising order of index.
    pub fn add(&mut self, entries: &[(usize, i32)]) {
        let size = self.sums.len();
        self.count += 1;
        for (nth, &(row, x)) in entries.iter().enumerate() {
            self.sums[row] += i64::from(x);
            let products = &mut self.products[row * size..][..size];
            entries[..=nth].iter().for_each(|&(column, y)| products[column] += i64::from(x * y));
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        let theirs = other.sums.iter().chain(&other.products);
        self.sums.iter_mut().chain(&mut self.products).zip(theirs).for_each(|(sum, more)| *sum += more);
    }

    /// The w = S⁻¹m that makes w·x positive most surely, and the number of principal components that it was solved
    /// on. None if the vectors do not vary.
    pub fn discriminant(&self) -> Option<(Vec<f64>, usize)> {
        let (size, count) = (self.sums.len(), self.count as f64);
        let moment = |row: usize, column: usize| {
            self.products[row.max(column) * size + row.min(column)] as f64 / count
        };
        let mean = |index: usize| self.sums[index] as f64 / count;
        let covariance = |row, column| moment(row, column) - mean(row) * mean(column);
        let live: Vec<usize> = (0..size).filter(|&index| covariance(index, index) > 0.0).collect();
        live.first()?;

        let matrix =
            DMatrix::from_fn(live.len(), live.len(), |row, column| covariance(live[row], live[column]));
        let floor = SMALLEST_VARIANCE * matrix.trace() / live.len() as f64;
        let eigen = matrix.try_symmetric_eigen(f64::EPSILON, 100 * live.len())?;
        let means = DVector::from_iterator(live.len(), live.iter().map(|&index| mean(index)));
        let (mut weights, mut components) = (vec![0.0; size], 0);
        let axes = eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues);
        for (axis, &variance) in axes.filter(|pair| *pair.1 > floor) {
            let weight = axis.dot(&means) / variance;
            live.iter().zip(&axis).for_each(|(&index, part)| weights[index] += weight * part);
            components += 1;
        }
        Some((weights, components))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_feature_shares_its_weight() {
        // The first has mean 2 and variance 1, the second repeats it, the third has mean 1 and variance 4.
        let mut moments = Moments::new(4);
        for (x, y) in [(1, -1), (1, 3), (3, -1), (3, 3)] {
            moments.add(&[(0, x), (1, x), (2, y)]);
        }
        let (weights, components) = moments.discriminant().unwrap();
        assert_eq!(components, 2);
        let expected = [1.0, 1.0, 0.25, 0.0];
        assert!(weights.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-9));
        assert_eq!(Moments::new(4).discriminant(), None);
    }
}
