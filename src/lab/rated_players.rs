//! The rated people in a collection of games, and the bands that their ratings fall in.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;

use super::sampling::generator;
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

/// A cohort's games in a random order, each as its sides that the cohort played. A game with a held-out person is never
/// fitted to, and no more than `each` of one player's games are taken, so that a few regulars do not stand for all.
pub fn games_of(
    cohort: Cohort,
    games: &[ScoreSheet],
    unrated: Option<Rating>,
    each: usize,
    seed: u64,
) -> Vec<Vec<RatedSide<'_>>> {
    let (people, mut taken) = (people_or(games, unrated), BTreeMap::<&str, usize>::new());
    let mut games: Vec<&ScoreSheet> = games.iter().collect();
    games.shuffle(&mut generator(seed, 0));
    let sides_of = |game| {
        let named = Color::ALL.into_iter().filter_map(|side| Some((side, name(game, side)?)));
        let persons: Vec<_> = named.filter(|(_, name)| people.contains_key(name)).collect();
        let is_barred =
            cohort == Cohort::Fitted && persons.iter().any(|(_, name)| Cohort::of(name) != cohort);
        let take = |(side, name)| {
            let (rating, count) =
                (game.ratings[side].map(Rating).or(unrated)?, taken.entry(name).or_default());
            let is_wanted = !is_barred && Cohort::of(name) == cohort && *count < each;
            *count += usize::from(is_wanted);
            is_wanted.then_some(RatedSide { game, side, rating })
        };
        Some(persons.into_iter().filter_map(take).collect::<Vec<_>>()).filter(|sides| !sides.is_empty())
    };
    games.into_iter().filter_map(sides_of).collect()
}

fn name(game: &ScoreSheet, side: Color) -> Option<&str> {
    game.names[side].as_deref()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::{Board, ByColor, Position};

    #[test]
    fn the_cohorts_share_no_player_and_no_game() {
        let game = |nth: usize| ScoreSheet {
            names: ByColor([nth % 31, nth % 17].map(|player| Some(format!("player {player}")))),
            ..Position::new(Board::start()).into()
        };
        let games: Vec<ScoreSheet> = (0..300).map(game).collect();
        let [fitted, held_out] = [Cohort::Fitted, Cohort::HeldOut]
            .map(|cohort| games_of(cohort, &games, Some(Rating(0.0)), 5, 1).concat());
        assert!(!held_out.is_empty() && fitted.len() > held_out.len());
        let player = |rated: &RatedSide| rated.game.names[rated.side].clone();
        for rated in &fitted {
            assert!(
                held_out
                    .iter()
                    .all(|other| player(other) != player(rated) && !std::ptr::eq(other.game, rated.game))
            );
            assert!(fitted.iter().filter(|other| player(other) == player(rated)).count() <= 5);
        }
        assert!(games_of(Cohort::Fitted, &games, None, 5, 1).is_empty());
    }
}
