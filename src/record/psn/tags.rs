//! PSN's tags, as the start, the result and the headers of KIF.

use crate::platform::LineError;
use crate::record::builder::GameBuilder;
use crate::record::game::{EVENT, NOTE};
use crate::record::{Ending, starts};
use crate::shogi::{Board, Color};

/// The tags that have a name in KIF.
const KEYS: [(&str, &str); 14] = [
    ("sente", "先手"),
    ("black", "先手"),
    ("gote", "後手"),
    ("white", "後手"),
    ("sentegrade", "先手段級"),
    ("black_grade", "先手段級"),
    ("gotegrade", "後手段級"),
    ("white_grade", "後手段級"),
    ("event", EVENT),
    ("date", "開始日時"),
    ("site", "場所"),
    ("venue", "場所"),
    ("opening", "戦型"),
    ("comment", NOTE),
];

/// A result as PSN gives it, with no reason.
#[derive(Clone, Copy)]
pub enum PsnResult {
    Winner(Color),
    Draw,
}

impl PsnResult {
    pub fn parse(text: &str) -> Option<Self> {
        match text {
            "1-0" => Some(Self::Winner(Color::Black)),
            "0-1" => Some(Self::Winner(Color::White)),
            "1/2-1/2" | "1/2" | "0.5-0.5" => Some(Self::Draw),
            _ => None,
        }
    }

    /// Ends the line so, unless its own ending agrees.
    pub fn apply(self, builder: &mut GameBuilder) -> Result<(), LineError> {
        let mover = builder.board().side_to_move();
        match self {
            Self::Winner(winner) => builder.award(winner, None, "the result"),
            Self::Draw if builder.ending().is_some_and(|own| own.winner(mover).is_none()) => Ok(()),
            Self::Draw => builder.overrule(Ending::Draw, "the result"),
        }
    }
}

/// What the tags say besides headers.
#[derive(Default)]
pub struct PsnTags {
    sfen: Option<Board>,
    handicap: Option<Result<Board, LineError>>,
    pub result: Option<PsnResult>,
}

/// 19970822, 1997.08.22 or 1997-08-22 as KIF has it. Any other date is left as it is.
fn kif_date(date: &str) -> String {
    let parts: Vec<&str> = date.splitn(4, ['.', '-']).collect();
    let is_numeric = parts.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    match parts[..] {
        [all] if is_numeric && all.len() == 8 && matches!(&all[..2], "18" | "19" | "20") => {
            format!("{}/{}/{}", &all[..4], &all[4..6], &all[6..])
        }
        [year, _, _] if is_numeric && year.len() == 4 => parts.join("/"),
        _ => date.to_owned(),
    }
}

impl PsnTags {
    pub fn read(&mut self, builder: &mut GameBuilder, key: &str, value: &str) -> Result<(), LineError> {
        let (lower_key, value) = (key.to_ascii_lowercase(), value.trim().replace("\\\"", "\""));
        let key = KEYS.iter().find(|row| row.0 == lower_key).map_or(key, |row| row.1);
        match lower_key.as_str() {
            // Unknown, as in ????.??.??, or unfinished.
            _ if value.chars().all(|letter| "?.-*".contains(letter)) => {}
            "sfen" | "fen" => {
                let sfen = value.strip_prefix("sfen ").unwrap_or(&value);
                self.sfen = Some(sfen.parse().map_err(|cause| builder.fault(cause))?);
            }
            "handicap" if ["none", "no"].contains(&value.to_ascii_lowercase().as_str()) => {}
            "handicap" => self.handicap = Some(starts::named(&value).map_err(|cause| builder.fault(cause))),
            "result" if PsnResult::parse(&value).is_some() => self.result = PsnResult::parse(&value),
            "date" => builder.header(key, &kif_date(&value)),
            _ => builder.header(key, &value),
        }
        Ok(())
    }

    /// The start, if a tag gives one.
    pub fn take_start(&mut self) -> Result<Option<Board>, LineError> {
        self.sfen.take().map(Ok).or(self.handicap.take()).transpose()
    }
}
