//! The small words that many kinds of line are made of: sides, their marks, and numbers.

use crate::shogi::Color;

const BLACK_MARKS: [char; 3] = ['▲', '☗', '▼'];
pub const MARKS: [char; 6] = ['▲', '☗', '▼', '△', '☖', '▽'];

/// The side whose mark `text` starts with.
pub fn marked_side(text: &str) -> Option<Color> {
    text.starts_with(MARKS).then(|| if text.starts_with(BLACK_MARKS) { Color::Black } else { Color::White })
}

/// The side that `text` starts by naming, and the rest.
pub fn split_side(text: &str) -> Option<(Color, &str)> {
    let sides =
        [("先手", Color::Black), ("下手", Color::Black), ("後手", Color::White), ("上手", Color::White)];
    sides.into_iter().find_map(|(name, color)| Some((color, text.strip_prefix(name)?)))
}

/// A side, or its part in a mate problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Side(Color),
    Attacker,
    Defender,
}

impl Party {
    /// The party that `text` starts by naming, and the rest.
    pub fn split(text: &str) -> Option<(Self, &str)> {
        let unmarked = text.trim_start_matches(MARKS);
        if let Some((side, rest)) = split_side(unmarked).or_else(|| Some((marked_side(text)?, unmarked))) {
            return Some((Self::Side(side), rest));
        }
        let after = |names: &[&str]| {
            names.iter().find_map(|name| text.strip_prefix(name)?.strip_prefix(['方', '側']))
        };
        (after(&["攻", "攻め", "攻撃", "詰", "詰め"]).map(|rest| (Self::Attacker, rest)))
            .or_else(|| after(&["玉", "王", "受", "受け", "守備"]).map(|rest| (Self::Defender, rest)))
    }

    pub fn side(self, attacker: Color) -> Color {
        match self {
            Self::Side(side) => side,
            Self::Attacker => attacker,
            Self::Defender => !attacker,
        }
    }
}

/// The number that `text` starts with, in digits of either width, and the rest.
pub fn split_number(text: &str) -> Option<(usize, &str)> {
    let digit = |letter: char| {
        letter.to_digit(10).or(('０'..='９').contains(&letter).then(|| letter as u32 - '０' as u32))
    };
    let rest = text.trim_start_matches(|letter| digit(letter).is_some());
    let digits = text[..text.len() - rest.len()].chars().filter_map(digit).map(|digit| digit as usize);
    Some((digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))?, rest))
}

/// What follows the まで, 迄 or 以上 that `text` starts with, or all of a result that starts as 77手で does.
pub fn result_in(text: &str) -> Option<&str> {
    let counted = text.strip_prefix("以上").unwrap_or(text).trim_start_matches(['、', ' ', '\u{3000}']);
    let is_counted = split_number(counted)
        .is_some_and(|(_, rest)| ["手で", "手にて", "手まで"].iter().any(|word| rest.starts_with(word)));
    text.strip_prefix("まで").or(text.strip_prefix('迄')).or(is_counted.then_some(counted))
}
