//! Dividing one run's games among machines.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Every `count`-th game, from the zero-based `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    first: u64,
    count: u64,
}

impl Shard {
    /// The number, in the whole run, of the shard's `nth` game.
    pub(super) fn game(self, nth: u64) -> u64 {
        self.first + nth * self.count
    }

    pub(super) fn share_of(self, games: u64) -> u64 {
        games.saturating_sub(self.first).div_ceil(self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    /// `0/N` is `N/N`, since some schedulers count from 0 and some from 1.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Option<(u64, u64)> =
            text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((index, count @ 1..=1_000_000)) if index <= count => {
                Ok(Self { first: (index + count - 1) % count, count })
            }
            _ => Err("expected I/N, such as 2/8, with N from 1 to 1000000 and I at most N"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_have_each_game_once_however_they_are_counted() {
        for texts in [["1/3", "2/3", "3/3"], ["0/3", "1/3", "2/3"]] {
            let games_of = |shard: Shard| (0..shard.share_of(10)).map(move |nth| shard.game(nth));
            let mut games: Vec<u64> = texts.iter().flat_map(|text| games_of(text.parse().unwrap())).collect();
            games.sort_unstable();
            assert_eq!(games, (0..10).collect::<Vec<_>>());
        }
        assert!(["4/3", "0/0", "1", "-1/2"].iter().all(|text| text.parse::<Shard>().is_err()));
    }
}
