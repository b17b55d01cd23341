//! The rated people in a collection of games, and the bands that their ratings fall in.

use std::collections::BTreeMap;

use crate::policy::Rating;
use crate::record::ScoreSheet;
use crate::shogi::Color;

/// The width of a band of ratings, and the number of bands. The last has all that is higher.
const BAND: f64 = 400.0;
pub const BANDS: usize = 7;

/// One side of a game, played by someone whose rating the record gives.
#[derive(Clone, Copy)]
pub struct RatedSide<'a> {
    pub game: &'a ScoreSheet,
    pub side: Color,
    pub rating: Rating,
}

impl RatedSide<'_> {
    /// For each of the side's moves, how many plies came before it.
    pub fn plies(&self) -> impl Iterator<Item = usize> + use<> {
        (usize::from(self.side != self.game.start.side_to_move())..self.game.moves.len()).step_by(2)
    }

    pub fn band(&self) -> usize {
        ((self.rating.0 / BAND) as usize).min(BANDS - 1)
    }
}

pub fn band_name(band: usize) -> String {
    let low = band as f64 * BAND;
    if band + 1 == BANDS { format!("{low} and over") } else { format!("{low} to {}", low + BAND - 1.0) }
}

/// Each rated person's games, in the order given. A name that is in more than a tenth of over a thousand games is
/// a program's.
pub fn people(games: &[ScoreSheet]) -> BTreeMap<&str, Vec<RatedSide<'_>>> {
    people_or(games, None)
}

/// The same, with `unrated` for the rating of those whose records give none.
fn people_or(games: &[ScoreSheet], unrated: Option<Rating>) -> BTreeMap<&str, Vec<RatedSide<'_>>> {
    let mut people = BTreeMap::<&str, Vec<RatedSide>>::new();
    for (game, side) in games.iter().flat_map(|game| Color::ALL.map(|side| (game, side))) {
        if let (Some(name), Some(rating)) = (&game.names[side], game.ratings[side].map(Rating).or(unrated)) {
            people.entry(name).or_default().push(RatedSide { game, side, rating });
        }
    }
    people.retain(|_, sides| sides.len() <= (games.len() / 10).max(100));
    people
}

/// Whether a player's moves are learned from, or are kept to test on. It goes by the name alone, so it is the same for
/// every model and every collection of games.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cohort {
    Fitted,
    /// A fifth of the players.
    HeldOut,
}

impl Cohort {
    pub fn of(name: &str) -> Self {
        if crc32fast::hash(name.as_bytes()) % 10 < 2 { Self::HeldOut } else { Self::Fitted }
    }
}
