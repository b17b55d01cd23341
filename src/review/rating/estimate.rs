//! An estimated rating, with its interval and the rank that it corresponds to.

use serde::Serialize;

use crate::policy::Rating;

/// The deviations to either side that hold 90% of a normal distribution.
const NINETY_PERCENT: f64 = 1.645;

#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    pub rating: i32,
    /// The 90% interval.
    pub low: i32,
    pub high: i32,
    pub rank: String,
    pub rank_ja: String,
    pub scale: String,
    pub positions: usize,
    /// Whether there are enough of them to trust it.
    pub enough: bool,
}

impl Estimate {
    pub(super) fn new((rating, deviation): (f64, f64), scale: &str, positions: usize, enough: usize) -> Self {
        let [low, rating, high] =
            [-1.0, 0.0, 1.0].map(|side| (rating + side * NINETY_PERCENT * deviation).round() as i32);
        let (rank, scale, enough) = (Rating(rating.into()).rank(), scale.to_owned(), positions >= enough);
        Self { rating, low, high, rank: rank.to_string(), rank_ja: rank.japanese(), scale, positions, enough }
    }
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({}), 90% interval {} to {}", self.rating, self.rank, self.low, self.high)
    }
}
