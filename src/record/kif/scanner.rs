//! Finding where a KIF or KI2 game ends, in a file of several games or diagrams.

use std::collections::HashMap;

use super::line::KifLine;
use super::words::{Party, split_side};
use crate::shogi::Color;

/// How far a game's text has come.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum KifStage {
    /// Nothing has shown it to be a game.
    #[default]
    Text,
    Headers,
    Diagram,
    Heading,
    Moves,
    Ended,
}

/// The line above.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum LineAbove {
    #[default]
    Other,
    Blank,
    Row,
    Result,
}

/// What has been seen of a game's text.
#[derive(Default)]
pub struct KifScanner {
    stage: KifStage,
    above: LineAbove,
    has_signature: bool,
    rows: usize,
    /// The number of the main line's last move. None once a variation has begun.
    last_number: Option<usize>,
    /// What the lines that a game has only once have said, by their keys.
    said: HashMap<&'static str, String>,
    /// Where the lines start that are the next game's, if there turns out to be one.
    top: Option<usize>,
    /// Whether they are so even if a blank line follows them.
    is_top_firm: bool,
}

impl KifScanner {
    pub fn is_game(&self) -> bool {
        self.stage > KifStage::Text
    }

    /// Takes the line that is `at` bytes into the game. If it shows that another has started, returns where.
    /// `is_foreign` tells whether the line opens another format, given whether a game is above it.
    pub fn next_game(&mut self, at: usize, text: &str, is_foreign: impl Fn(bool) -> bool) -> Option<usize> {
        let line = KifLine::of(text);
        let may_be_foreign = match line {
            KifLine::Unknown | KifLine::Header(..) => !self.is_game() || self.stage >= KifStage::Moves,
            KifLine::Numbered(..) | KifLine::Prose(_) => !self.is_game(),
            _ => false,
        };
        let is_second_signature = line == KifLine::Signature
            && (std::mem::replace(&mut self.has_signature, true) || self.stage >= KifStage::Diagram);
        if is_second_signature || (at > 0 && may_be_foreign && is_foreign(self.is_game())) {
            return Some(at);
        }
        if self.opens_game(line) {
            return self.top.or(Some(at));
        }
        // A file with no line break at its end, and another joined to it.
        if let (KifLine::Result(_), Some((_, joined))) = (line, text.split_once("勝ち"))
            && KifLine::of(joined.trim_start_matches('\u{feff}')).opens_game()
        {
            return Some(at + text.len() - joined.len());
        }
        self.move_top(at, line, text.trim().is_empty());
        self.advance(line, text.trim().is_empty());
        None
    }

    fn earlier_value(&self, line: KifLine) -> Option<&str> {
        self.said.get(line.single_key()?).map(String::as_str)
    }

    fn opens_game(&self, line: KifLine) -> bool {
        match (self.stage, line) {
            (KifStage::Moves | KifStage::Ended, KifLine::Numbered(1, _)) => {
                self.top.is_some() || self.last_number.is_some_and(|number| number > 1)
            }
            (KifStage::Ended, KifLine::Running(_)) => true,
            (KifStage::Moves | KifStage::Ended, _) => line.opens_game(),
            (KifStage::Diagram | KifStage::Heading, KifLine::Row(_)) if self.rows > 0 => {
                self.is_top_firm || (self.rows >= 9 && self.above != LineAbove::Row)
            }
            (KifStage::Heading, _) => self.earlier_value(line).is_some(),
            // A game with no moves, and then other players.
            (KifStage::Headers, KifLine::Header(key, name)) if split_side(key).is_some() => {
                let is_other = |known: &str| known != name && !known.is_empty() && !name.is_empty();
                self.top.is_some() && self.earlier_value(line).is_some_and(is_other)
            }
            _ => false,
        }
    }

    fn move_top(&mut self, at: usize, line: KifLine, is_blank: bool) {
        let (has_moves, is_apart) = (self.stage >= KifStage::Moves, self.above == LineAbove::Blank);
        let is_repeated = self.stage >= KifStage::Diagram && self.earlier_value(line).is_some();
        let may_be_top = match line {
            KifLine::Nothing | KifLine::Comment(_) => {
                self.top = self.top.filter(|_| self.is_top_firm || !is_blank);
                return;
            }
            _ if is_repeated => true,
            KifLine::Header(..) | KifLine::Handicap(_) => has_moves || is_apart,
            KifLine::Heading if has_moves => true,
            KifLine::Unknown | KifLine::Prose(_) => !has_moves || is_apart || self.above == LineAbove::Result,
            // The upper side's hand is written above its board.
            KifLine::Hand(Party::Side(Color::White) | Party::Defender, _) => true,
            _ => {
                (self.top, self.is_top_firm) = (None, false);
                return;
            }
        };
        if may_be_top && self.is_game() {
            if has_moves && is_apart && !self.is_top_firm {
                self.top = None;
            }
            self.top.get_or_insert(at);
            self.is_top_firm |= is_repeated || (has_moves && is_apart);
        }
    }

    fn advance(&mut self, line: KifLine, is_blank: bool) {
        if let Some(key) = line.single_key() {
            let value = if let KifLine::Header(_, value) = line { value } else { "" };
            self.said.entry(key).or_insert_with(|| value.to_owned());
        }
        let is_final =
            |text: &str| text.contains("手で") && !text.contains("中断") && !text.contains("封じ手");
        match line {
            KifLine::Numbered(number, _) if self.stage < KifStage::Moves || self.last_number.is_some() => {
                self.last_number = Some(number);
            }
            KifLine::Variation(_) => self.last_number = None,
            KifLine::Row(_) => self.rows += 1,
            _ => {}
        }
        self.stage = match line {
            KifLine::Result(text) | KifLine::Running(text) if is_final(text) => KifStage::Ended,
            KifLine::Variation(_) => self.stage.min(KifStage::Moves),
            _ if line.is_among_moves() => KifStage::Moves,
            KifLine::Heading => self.stage.max(KifStage::Heading),
            KifLine::Row(_) => self.stage.max(KifStage::Diagram),
            _ if line.opens_game() || matches!(line, KifLine::Players(_)) => {
                self.stage.max(KifStage::Headers)
            }
            _ => self.stage,
        };
        self.above = match line {
            _ if is_blank => LineAbove::Blank,
            KifLine::Row(_) => LineAbove::Row,
            KifLine::Result(_) => LineAbove::Result,
            _ => LineAbove::Other,
        };
    }
}
