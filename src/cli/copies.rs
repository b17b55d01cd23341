//! Telling the copies of a game from other games, so that a game counts once.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::platform::Encoding;
use crate::record::{Game, plain_name};

/// The games seen so far. Two are the same if they have the same players, start and moves, and their dates agree.
#[derive(Default)]
pub struct Copies {
    dates: HashMap<u64, Vec<Vec<u32>>>,
    count: usize,
}

fn fingerprint(game: &Game) -> u64 {
    // A copy in Shift JIS has lost the letters that it lacks.
    let name = |name: &Option<String>| Encoding::ShiftJis.encode(plain_name(name.as_deref().unwrap_or(""))).0;
    let mut hasher = DefaultHasher::new();
    (game.names.0.each_ref().map(name), game.start.key(), game.moves().collect::<Vec<_>>()).hash(&mut hasher);
    hasher.finish()
}

/// The year, the month and so on, as far as the record gives them.
fn date(game: &Game) -> Vec<u32> {
    let text = game.date().unwrap_or("");
    text.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

impl Copies {
    /// Whether `game` has not been seen before.
    pub fn is_first(&mut self, game: &Game) -> bool {
        let (dates, date) = (self.dates.entry(fingerprint(game)).or_default(), date(game));
        let same = dates.iter_mut().find(|seen| seen.iter().zip(&date).all(|(a, b)| a == b));
        let Some(seen) = same else {
            dates.push(date);
            return true;
        };
        // A copy with no date stands for one dated game, and not for all of them.
        if date.len() > seen.len() {
            *seen = date;
        }
        self.count += 1;
        false
    }

    pub fn report(&self) {
        match self.count {
            0 => {}
            1 => log::warn!("1 copy of a game was passed over"),
            count => log::warn!("{count} copies of games were passed over"),
        }
    }
}
