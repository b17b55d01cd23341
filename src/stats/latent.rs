//! A linear Gaussian latent-variable model: it estimates a hidden number, such as a rating, from the means of
//! indicators that depend on it.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::{deviation, least_squares, mean};

/// The mean of each indicator over some cases, and how many.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Means {
    pub values: Vec<f64>,
    pub cases: f64,
}

impl Means {
    pub fn pooled<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts.into_iter().filter(|part| part.cases > 0.0) {
            all.cases += part.cases;
            all.values.resize(part.values.len(), 0.0);
            for (mean, value) in all.values.iter_mut().zip(&part.values) {
                *mean += (value - *mean) * part.cases / all.cases;
            }
        }
        all
    }

    fn vector(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.values)
    }
}

/// A subject's means over n cases are normal about `intercepts + slopes * hidden`, with covariance
/// `between + within / n`: what is the subject's own, and what is chance. The hidden number is normal too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Latent {
    pub mean: f64,
    pub deviation: f64,
    pub intercepts: Vec<f64>,
    pub slopes: Vec<f64>,
    pub between: Vec<f64>,
    pub within: Vec<f64>,
}

impl Latent {
    /// From each subject's hidden number and batches of cases. None if the subjects are too alike, or if none has
    /// two batches.
    pub fn fit(subjects: &[(f64, Vec<Means>)]) -> Option<Self> {
        let pooled: Vec<Means> = subjects.iter().map(|(_, batches)| Means::pooled(batches)).collect();
        let (size, hidden) =
            (pooled.first()?.values.len(), subjects.iter().map(|subject| subject.0).collect::<Vec<_>>());
        let line = |indicator: usize| {
            let weighted = |(means, hidden): (&Means, &f64)| {
                let weight = means.cases.sqrt();
                ([weight, weight * hidden], weight * means.values[indicator])
            };
            least_squares(&pooled.iter().zip(&hidden).map(weighted).collect::<Vec<_>>(), 0.0)
                .map(|line| (line[0], line[1]))
        };
        let (intercepts, slopes): (Vec<f64>, Vec<f64>) = (0..size).map(line).collect::<Option<_>>()?;

        let (mut within, mut freedom, mut between) =
            (DMatrix::zeros(size, size), 0.0, DMatrix::zeros(size, size));
        for ((hidden, batches), all) in subjects.iter().zip(&pooled) {
            for batch in batches {
                let gap = batch.vector() - all.vector();
                within.ger(batch.cases, &gap, &gap, 1.0);
            }
            freedom += batches.len() as f64 - 1.0;
            let gap = all.vector()
                - DVector::from_fn(size, |indicator, _| intercepts[indicator] + slopes[indicator] * hidden);
            between.ger(all.cases, &gap, &gap, 1.0);
        }
        within /= Some(freedom).filter(|&freedom| freedom > size as f64)?;
        // Sampling noise is part of the spread between subjects. Subtracting it can leave a negative variance, which is
        // clamped to zero.
        let cases: f64 = pooled.iter().map(|all| all.cases).sum();
        let mut eigen =
            ((between - &within * subjects.len() as f64) / cases).try_symmetric_eigen(f64::EPSILON, 1000)?;
        eigen.eigenvalues.apply(|variance| *variance = variance.max(0.0));
        let [between, within] = [eigen.recompose(), within].map(|matrix| matrix.as_slice().to_vec());
        let (mean, deviation) = (mean(&hidden)?, deviation(&hidden)?);
        Some(Self { mean, deviation, intercepts, slopes, between, within }).filter(|fit| fit.is_usable(size))
    }

    pub fn numbers_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let Self { mean, deviation, intercepts, slopes, between, within } = self;
        [intercepts, slopes, between, within].into_iter().flatten().chain([mean, deviation])
    }

    pub fn is_usable(&self, size: usize) -> bool {
        let lengths = [&self.intercepts, &self.slopes, &self.between, &self.within].map(Vec::len);
        lengths == [size, size, size * size, size * size]
            && self.deviation > 0.0
            && self.update(&Means { values: vec![0.0; size], cases: 1.0 }).is_some()
    }

    /// Of the means over `cases`, for a given hidden number.
    fn covariance(&self, cases: f64) -> DMatrix<f64> {
        let matrix = |entries| DMatrix::from_column_slice(self.slopes.len(), self.slopes.len(), entries);
        matrix(&self.between) + matrix(&self.within) / cases
    }

    /// The logarithm of how much likelier `means` are from another group than from the population. The group's own
    /// means are `centre`, and its hidden numbers differ by `deviation`.
    pub fn log_likelihood_ratio(&self, means: &Means, centre: &[f64], deviation: f64) -> Option<f64> {
        let slopes = DVector::from_column_slice(&self.slopes);
        let log_likelihood = |centre: DVector<f64>, deviation: f64| {
            let factors = (self.covariance(means.cases) + &slopes * slopes.transpose() * deviation.powi(2))
                .cholesky()?;
            let gap = means.vector() - centre;
            Some(-gap.dot(&factors.solve(&gap)) / 2.0 - factors.l().diagonal().map(libm::log).sum())
        };
        let usual = DVector::from_column_slice(&self.intercepts) + &slopes * self.mean;
        Some(
            log_likelihood(DVector::from_column_slice(centre), deviation)?
                - log_likelihood(usual, self.deviation)?,
        )
        .filter(|ratio| ratio.is_finite())
    }

    fn update(&self, means: &Means) -> Option<(f64, f64)> {
        let slopes = DVector::from_column_slice(&self.slopes);
        let weights = self.covariance(means.cases).cholesky()?.solve(&slopes);
        let precision = weights.dot(&slopes) + self.deviation.powi(-2);
        let surprise = means.vector() - DVector::from_column_slice(&self.intercepts) - &slopes * self.mean;
        Some((self.mean + weights.dot(&surprise) / precision, precision.powf(-0.5)))
            .filter(|found| (found.0 + found.1).is_finite())
    }

    /// The mean and the standard deviation of the hidden number. With no cases, they are the population's.
    pub fn estimate(&self, means: &Means) -> (f64, f64) {
        (means.cases > 0.0).then(|| self.update(means)).flatten().unwrap_or((self.mean, self.deviation))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn its_intervals_cover_as_often_as_they_claim() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut normal = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
        let mut subject = |_| {
            let (hidden, quirk) = (10.0 + 2.0 * normal(), normal());
            let mut batch =
                |_| Means { values: vec![hidden + quirk + 2.0 * normal(), quirk + normal()], cases: 30.0 };
            (hidden, (0..4).map(&mut batch).collect::<Vec<_>>())
        };
        let (fitted, others): (Vec<_>, Vec<_>) =
            ((0..1000).map(&mut subject).collect(), (0..1000).map(&mut subject).collect());
        let model = Latent::fit(&fitted).unwrap();
        for batches in [0, 1, 4] {
            let is_covered = |(hidden, all): &&(f64, Vec<Means>)| {
                let (estimate, deviation) = model.estimate(&Means::pooled(&all[..batches]));
                (estimate - hidden).abs() < 1.645 * deviation
            };
            assert!((870..930).contains(&others.iter().filter(is_covered).count()), "{batches}");
        }
        // With four batches, the posterior's precision is 1/4 + 1/1.2.
        assert!((model.estimate(&Means::pooled(&others[0].1)).1 - 0.961).abs() < 0.05);
        let all_alike: Vec<_> = fitted.iter().map(|(_, batches)| (1.0, batches.clone())).collect();
        assert_eq!(Latent::fit(&all_alike), None);
    }
}
