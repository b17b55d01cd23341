//! Intervals by the bootstrap.

use std::fmt;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

const RESAMPLES: usize = 200;

/// An estimate, and its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Interval {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// A statistic of all the cases in `groups`. Cases of one group, such as the moves of one game, are not independent, so
/// whole groups are resampled. None for a single group, or if the statistic is not defined for some sample.
pub fn bootstrap<T>(
    groups: &[Vec<T>],
    statistic: impl Fn(&mut dyn Iterator<Item = &T>) -> Option<f64>,
) -> Option<Interval> {
    if groups.len() < 2 {
        return None;
    }
    let (value, mut rng) = (statistic(&mut groups.iter().flatten())?, ChaCha8Rng::seed_from_u64(0));
    let resample = |_| statistic(&mut groups.iter().filter_map(|_| groups.choose(&mut rng)).flatten());
    let mut values: Vec<f64> = (0..RESAMPLES).map(resample).collect::<Option<_>>()?;
    values.sort_by(f64::total_cmp);
    Some(Interval { value, low: values[RESAMPLES / 40], high: values[RESAMPLES - 1 - RESAMPLES / 40] })
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { value, low, high }, digits) = (self, f.precision().unwrap_or(2));
        write!(f, "{value:.digits$} ({low:.digits$} to {high:.digits$})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::mean;

    #[test]
    fn one_group_has_no_interval() {
        assert_eq!(bootstrap(&[vec![0.0, 1.0]], |cases| mean(&cases.copied().collect::<Vec<_>>())), None);
    }

    #[test]
    fn like_cases_in_a_group_give_the_interval_of_one() {
        let interval = |copies: usize| {
            let groups: Vec<Vec<f64>> = (0..100).map(|nth| vec![f64::from(nth % 2); copies]).collect();
            bootstrap(&groups, |cases| mean(&cases.copied().collect::<Vec<_>>())).unwrap()
        };
        assert_eq!(interval(1), interval(8));
        // By the normal approximation it is 0.5 ± 0.098.
        assert_eq!(format!("{:.1}", interval(1)), "0.5 (0.4 to 0.6)");
    }
}
