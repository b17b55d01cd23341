//! What shogi players call a game's start, its opening (戦型) and its castles (囲い).

mod castles;
mod openings;

pub use castles::castle;
pub use openings::{Opening, opening};

use crate::language::Text;
use crate::record::japanese_name;
use crate::shogi::{Board, Handicap};

pub fn handicap(start: &Board) -> Option<Text> {
    let handicap = Handicap::of(start).filter(|&handicap| handicap != Handicap::Even)?;
    Some(Text::new(japanese_name(handicap), handicap.name()))
}
