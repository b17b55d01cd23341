//! An estimated rating, with its interval and the rank that it corresponds to.

use serde::Serialize;

use super::belief::Belief;
use crate::language::Text;
use crate::policy::Rating;

/// From fewer positions than this, an estimate is little more than the middle of the scale.
const FEWEST_POSITIONS: usize = 15;
/// Nineteen in twenty of Shogi Club 24's players are below this, so the ranks above it cannot be told apart.
const TOP_OF_THE_SCALE: f64 = 2750.0;
const TOP_RANK: f64 = 2500.0;

#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    pub rating: i32,
    /// The 90% interval.
    pub low: i32,
    pub high: i32,
    pub rank: String,
    pub rank_ja: String,
    /// All that is known of the rank, in words.
    pub range: Text,
    pub scale: String,
    pub positions: usize,
    /// Whether there are enough of them to trust it.
    pub enough: bool,
}

pub fn rank_name(rating: Rating) -> Text {
    Text::new(rating.rank().japanese(), rating.rank())
}

fn range([low, high]: [f64; 2], positions: usize) -> Text {
    let [from, to] = [low, high].map(|rating| rank_name(Rating(rating)));
    if positions < FEWEST_POSITIONS {
        Text::new("手数不足", "too few moves")
    } else if low > TOP_RANK {
        Text::new("測定範囲より上", "above the scale")
    } else if high > TOP_OF_THE_SCALE {
        Text::new(format!("{}以上", from.ja), format!("{} or above", from.en))
    } else if from == to {
        from
    } else {
        Text::joined(&[from, to], "～", " to ")
    }
}

impl Estimate {
    pub(super) fn new(belief: &Belief, scale: &str, positions: usize, enough: usize) -> Self {
        let [low, rating, high] = belief.quantiles();
        let range = range([low, high].map(f64::from), positions);
        let Text { ja: rank_ja, en: rank } = rank_name(Rating(rating.into()));
        Self {
            rating,
            low,
            high,
            rank,
            rank_ja,
            range,
            scale: scale.to_owned(),
            positions,
            enough: positions >= enough,
        }
    }

    /// Whether `rating` says too little to be given as a rank.
    pub fn is_withheld(&self) -> bool {
        self.positions < FEWEST_POSITIONS || f64::from(self.rating) > TOP_OF_THE_SCALE
    }

    /// The range of ranks, and the ratings where they mean anything.
    pub fn in_words(&self) -> Text {
        let Self { rating, low, high, range: Text { ja, en }, .. } = self;
        if self.positions < FEWEST_POSITIONS {
            return self.range.clone();
        }
        Text::new(
            format!("{ja}（レーティング {rating}、90%区間 {low}～{high}）"),
            format!("{en} (rating {rating}, 90% interval {low} to {high})"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rank_is_a_range_or_says_why_it_is_not() {
        let range = |rating, positions| {
            Estimate::new(&Belief { amateur: (rating, 300.0), professional: 0.0 }, "", positions, 80).range.en
        };
        assert_eq!(range(1200.0, 30), "9 kyu to 1 dan");
        assert_eq!(range(1200.0, 1), "too few moves");
        assert_eq!(range(2400.0, 30), "3 dan or above");
        assert_eq!(range(3000.0, 30), "above the scale");
    }
}
