//! Telling what a line of KIF or KI2 is.

use crate::shogi::Color;

pub const BLACK_MARKS: [char; 3] = ['▲', '☗', '▼'];
pub const MARKS: [char; 6] = ['▲', '☗', '▼', '△', '☖', '▽'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KifLine<'a> {
    /// Blank, a remark, or a diagram's frame.
    Nothing,
    /// `#KIF version=...`, which only the top of a game has.
    Signature,
    Comment(&'a str),
    Header(&'a str, &'a str),
    Handicap(&'a str),
    Hand(Color, &'a str),
    Row(&'a str),
    Turn(Color),
    /// The heading above KIF's moves.
    Heading,
    /// A KIF move or ending, with its number.
    Numbered(usize, &'a str),
    /// KI2 moves.
    Marked(&'a str),
    Variation(usize),
    /// What follows まで.
    Result(&'a str),
    Unknown,
}

/// The side that `text` starts by naming, and the rest.
pub fn split_side(text: &str) -> Option<(Color, &str)> {
    let sides =
        [("先手", Color::Black), ("下手", Color::Black), ("後手", Color::White), ("上手", Color::White)];
    sides.into_iter().find_map(|(name, color)| Some((color, text.strip_prefix(name)?)))
}

/// The number that `text` starts with, in digits of either width, and the rest.
fn split_number(text: &str) -> Option<(usize, &str)> {
    let digit = |letter: char| {
        letter.to_digit(10).or(('０'..='９').contains(&letter).then(|| letter as u32 - '０' as u32))
    };
    let rest = text.trim_start_matches(|letter| digit(letter).is_some());
    let digits = text[..text.len() - rest.len()].chars().filter_map(digit).map(|digit| digit as usize);
    Some((digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))?, rest))
}

impl<'a> KifLine<'a> {
    pub fn of(line: &'a str) -> Self {
        let line = line.trim();
        match line.chars().next() {
            _ if line.starts_with("#KIF ") || line.starts_with("#KI2 ") => Self::Signature,
            None | Some('#' | '+') => Self::Nothing,
            Some('*') => Self::Comment(&line[1..]),
            // A bookmark.
            Some('&') => Self::Comment(line),
            Some('|') => Self::Row(&line[1..]),
            Some(mark) if MARKS.contains(&mark) => Self::Marked(line),
            _ if line.starts_with("９ ８") || line.starts_with("手数＝") || line.starts_with("盤面") => {
                Self::Nothing
            }
            _ if line.starts_with("手数-") => Self::Heading,
            _ => Self::of_words(line),
        }
    }

    fn of_words(line: &'a str) -> Self {
        let numbered = split_number(line)
            .filter(|(_, rest)| line.starts_with(|first: char| first.is_ascii()) || rest.starts_with(' '));
        if let Some((number, rest)) = numbered {
            return Self::Numbered(number, rest.trim_start());
        }
        if let Some(result) = line.strip_prefix("まで") {
            return Self::Result(result);
        }
        let (key, value) = line
            .split_once(['：', ':'])
            .map_or((line, None), |(key, value)| (key.trim(), Some(value.trim())));
        match (key, split_side(key), value) {
            (_, Some((color, "番")), None) => Self::Turn(color),
            (_, _, None) | ("", ..) => Self::Unknown,
            (_, Some((color, "の持駒" | "の持ち駒")), Some(pieces)) => Self::Hand(color, pieces),
            ("手合割", _, Some(name)) => Self::Handicap(name),
            ("変化", _, Some(at)) => {
                split_number(at).map_or(Self::Unknown, |(number, _)| Self::Variation(number))
            }
            (_, _, Some(value)) => Self::Header(key, value),
        }
    }

    /// Whether, after some moves, it must be the top of another game. Other headers may trail a game.
    pub fn opens_game(self) -> bool {
        const USUAL_KEYS: [&str; 12] = [
            "開始日時",
            "対局日",
            "対局ID",
            "棋戦",
            "表題",
            "場所",
            "持ち時間",
            "先手",
            "下手",
            "作品番号",
            "作品名",
            "作者",
        ];
        match self {
            Self::Header(key, _) => USUAL_KEYS.contains(&key),
            line => matches!(line, Self::Signature | Self::Handicap(_) | Self::Hand(..) | Self::Row(_)),
        }
    }

    pub fn is_among_moves(self) -> bool {
        matches!(self, Self::Numbered(..) | Self::Marked(_) | Self::Variation(_) | Self::Result(_))
    }
}
