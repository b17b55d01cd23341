//! Single numbers that describe samples.

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub fn root_mean_square(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    mean(&values.into_iter().map(|value| value * value).collect::<Vec<_>>()).map(f64::sqrt)
}

/// The standard deviation of the values themselves.
pub fn deviation(values: &[f64]) -> Option<f64> {
    let centre = mean(values)?;
    root_mean_square(values.iter().map(|value| value - centre))
}

/// The mean, and half the width of its 95% interval by the normal approximation.
pub fn mean_with_margin(values: &[f64]) -> Option<(f64, f64)> {
    let freedom = values.len().checked_sub(1).filter(|&freedom| freedom > 0)?;
    Some((mean(values)?, 1.96 * deviation(values)? / (freedom as f64).sqrt()))
}

/// Pearson's coefficient. None if either series is constant but for rounding.
pub fn correlation(xs: &[f64], ys: &[f64]) -> Option<f64> {
    let standard = |values: &[f64]| {
        let centre = mean(values)?;
        let spread = deviation(values).filter(|&spread| spread > 1e-9 * (1.0 + centre.abs()))?;
        Some(values.iter().map(|value| (value - centre) / spread).collect::<Vec<_>>())
    };
    let products: Vec<f64> = standard(xs)?.iter().zip(standard(ys)?).map(|(x, y)| x * y).collect();
    mean(&products).map(|r| r.clamp(-1.0, 1.0))
}

/// The area under the ROC curve: the chance that a positive case scores above a negative one, a tie counting half.
pub fn area_under_curve(cases: &mut [(f64, bool)]) -> Option<f64> {
    cases.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut wins, mut positives, mut negatives) = (0.0, 0.0, 0.0);
    for tied in cases.chunk_by(|a, b| a.0.total_cmp(&b.0).is_eq()) {
        let yes = tied.iter().filter(|case| case.1).count() as f64;
        let no = tied.len() as f64 - yes;
        wins += yes * (negatives + no / 2.0);
        (positives, negatives) = (positives + yes, negatives + no);
    }
    (positives * negatives > 0.0).then(|| wins / (positives * negatives))
}

/// `number` to five significant digits, which keeps a model's file short and the same on every machine.
pub fn tidy(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_correlation_agrees_with_the_textbook() {
        // The first of Anscombe's quartet.
        let xs = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0];
        let ys = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
        assert!((correlation(&xs, &ys).unwrap() - 0.816_421).abs() < 1e-6);
    }

    #[test]
    fn what_has_no_spread_is_not_defined() {
        assert_eq!(correlation(&[0.1; 7], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]), None);
        assert_eq!(correlation(&[], &[]), None);
        assert_eq!(mean_with_margin(&[1.0]), None);
        assert_eq!(area_under_curve(&mut [(1.0, true), (2.0, true)]), None);
    }

    #[test]
    fn the_area_counts_ordered_pairs() {
        let mut cases = [(3.0, true), (1.0, false), (2.0, true), (2.0, false)];
        assert_eq!(area_under_curve(&mut cases), Some(0.875));
    }
}
