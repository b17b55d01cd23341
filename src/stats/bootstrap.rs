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
/// whole groups are resampled. A lone group would always come out the same, so its cases are resampled instead, and the
/// interval speaks of that group alone. Samples in which the statistic is not defined are left out.
/// None for a single case, or if it is not defined for the whole.
pub fn bootstrap<T>(
    groups: &[Vec<T>],
    statistic: impl Fn(&mut dyn Iterator<Item = &T>) -> Option<f64>,
) -> Option<Interval> {
    let units: Vec<&[T]> = match groups {
        [lone] => lone.chunks(1).collect(),
        _ => groups.iter().map(Vec::as_slice).collect(),
    };
    if units.len() < 2 {
        return None;
    }
    let (value, mut rng) = (statistic(&mut groups.iter().flatten())?, ChaCha8Rng::seed_from_u64(0));
    let resample = |_| statistic(&mut units.iter().filter_map(|_| units.choose(&mut rng).copied()).flatten());
    let mut values: Vec<f64> = (0..RESAMPLES).filter_map(resample).collect();
    values.sort_by(f64::total_cmp);
    let tail = values.len() / 40;
    Some(Interval { value, low: *values.get(tail)?, high: values[values.len() - 1 - tail] })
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
    fn a_lone_group_has_the_interval_of_its_cases() {
        let interval =
            |groups: &[Vec<f64>]| bootstrap(groups, |cases| mean(&cases.copied().collect::<Vec<_>>()));
        assert_eq!(interval(&[vec![0.0, 1.0]]), Some(Interval { value: 0.5, low: 0.0, high: 1.0 }));
        assert_eq!(interval(&[vec![1.0]]), None);
    }

    #[test]
    fn a_statistic_that_some_samples_lack_still_has_an_interval() {
        let found = bootstrap(&[vec![None], vec![Some(2.0)], vec![Some(4.0)]], |cases| {
            mean(&cases.flatten().copied().collect::<Vec<_>>())
        });
        assert_eq!(found, Some(Interval { value: 3.0, low: 2.0, high: 4.0 }));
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
