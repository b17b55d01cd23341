//! Reading KIF and KI2.

mod moves;

use std::ops::Range;

use super::article::Article;
use super::line::{KifLine, marked_names, split_names};
use super::result;
use super::running;
use super::start::KifStart;
use super::words::split_side;
use crate::platform::LineError;
use crate::record::builder::{GameBuilder, GameText};
use crate::record::{Ending, Game};
use crate::shogi::Color;

/// How a game's moves have been written so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MoveStyle {
    Running,
    Numbered,
    WithOrigins,
}

struct KifParser<'a> {
    builder: GameBuilder,
    text: GameText<'a>,
    /// The number of the last line that is not blank, unless it ends with a space.
    last_line: Option<usize>,
    style: MoveStyle,
    article: Article<'a>,
    start: KifStart<'a>,
    /// Whether anything has shown this to be a game, and not just some text with a colon.
    is_game: bool,
    /// Whether the start is settled.
    has_started: bool,
    /// Whether a row of dashes has come since the last move.
    in_footer: bool,
    /// The numbers of the moves that the variation being read has had so far.
    numbers: Range<usize>,
    /// While a broken variation is passed over: the numbers of its moves and of those of its own variations.
    skipped: Option<Range<usize>>,
}

pub fn read(text: GameText) -> Result<Game, LineError> {
    let filled = text.text.trim_end();
    let mut reader = KifParser {
        builder: GameBuilder::new(),
        text,
        last_line: (!text.last_word().is_empty()).then(|| text.first_line + filled.matches('\n').count()),
        style: MoveStyle::Running,
        article: Article::default(),
        start: KifStart::default(),
        is_game: false,
        has_started: false,
        in_footer: false,
        numbers: 0..0,
        skipped: None,
    };
    for (number, line) in text.lines() {
        reader.builder.line = number;
        reader.take_line(line)?;
        reader.builder.refuse_excess()?;
    }
    if !reader.is_game {
        let cause = if filled.starts_with("http") && filled.contains("://") {
            "this link does not hold its moves, and nothing is fetched; save the game from its page"
        } else if reader.article.has_words && running::mentions_move(filled) {
            "moves within sentences are not read; give them lines of their own"
        } else {
            "this is not KIF, KI2, CSA, JKF, PSN or a USI position"
        };
        return Err(LineError::new(text.first_line, cause));
    }
    reader.settle_start(1, "")?;
    reader.close_line()?;
    reader.builder.finish()
}

impl<'a> KifParser<'a> {
    /// Reads a line, unless it belongs to a broken variation.
    fn take_line(&mut self, text: &'a str) -> Result<(), LineError> {
        let line = KifLine::of(text);
        if let KifLine::Variation(number) = line {
            // Some versions of ShogiHome left such lines among the headers.
            return if self.has_started { self.open_variation(number) } else { Ok(()) };
        }
        self.numbers.end = self.numbers.end.saturating_add(line.entries());
        if let KifLine::Numbered(number, _) = line {
            self.numbers.end = self.numbers.end.max(number);
        }
        if let Some(skipped) = &mut self.skipped {
            // Where the heading gave no number, the first move does.
            if let (0, KifLine::Numbered(number, _)) = (skipped.start, line) {
                skipped.start = number;
            }
            skipped.end = skipped.end.max(self.numbers.end);
            return Ok(());
        }
        self.read_line(line, text).or_else(|fault| self.drop_variation(fault))
    }

    fn drop_variation(&mut self, fault: LineError) -> Result<(), LineError> {
        self.skipped = Some(self.numbers.clone());
        self.builder.drop_variation(fault)
    }

    fn close_line(&mut self) -> Result<(), LineError> {
        self.builder.close_line().or_else(|fault| self.drop_variation(fault))
    }

    fn open_variation(&mut self, number: usize) -> Result<(), LineError> {
        self.close_line()?;
        self.numbers = number..number;
        // Its moves might be legal in another line too, where they would be a game that nobody wrote.
        if self.skipped.as_ref().is_some_and(|skipped| skipped.start < number && number <= skipped.end) {
            return self.builder.skip_variation(number, "it branches from a broken one");
        }
        self.skipped = None;
        self.builder.branch(number).or_else(|fault| self.drop_variation(fault))
    }

    fn read_line(&mut self, line: KifLine<'a>, text: &'a str) -> Result<(), LineError> {
        self.in_footer = line == KifLine::Rule || (self.in_footer && !line.is_among_moves());
        self.start.has_handicap_sides |=
            ["上手", "下手"].iter().any(|side| text.trim_start().starts_with(side));
        self.is_game |= match line {
            KifLine::Signature | KifLine::Heading | KifLine::Handicap(_) | KifLine::Row(_) => true,
            KifLine::Header(key, _) => matches!(key, "先手" | "下手"),
            KifLine::Numbered(..) => false,
            _ => line.is_among_moves(),
        };
        let read = match line {
            KifLine::Nothing | KifLine::Rule | KifLine::Signature | KifLine::Heading => Ok(()),
            KifLine::Hand(party, pieces) => self.start.diagram.read_hand(party, pieces),
            KifLine::Row(row) => self.start.diagram.read_row(row),
            KifLine::Unknown | KifLine::Prose(_) | KifLine::Players(_)
                if self.has_started && !self.in_footer =>
            {
                return self.read_words(line, text.trim());
            }
            _ => return self.apply_line(line, text),
        };
        read.map_err(|cause| self.builder.fault(cause))
    }

    /// Reads a line among the moves that has none.
    fn read_words(&mut self, line: KifLine<'a>, text: &'a str) -> Result<(), LineError> {
        let is_prose = matches!(line, KifLine::Prose(_)) && self.style == MoveStyle::Running;
        if result::is_stated(text) {
            self.read_result(text)
        } else if is_prose || (self.article.has_words && self.style == MoveStyle::Running) {
            self.apply_line(if is_prose { line } else { KifLine::Unknown }, text)
        } else {
            Err(self.builder.fault(format!("'{text}' is not understood")))
        }
    }

    fn apply_line(&mut self, line: KifLine<'a>, text: &str) -> Result<(), LineError> {
        match line {
            KifLine::Comment(comment) => self.builder.comment(comment),
            KifLine::Header(key, value) => self.read_header(key, value),
            KifLine::Handicap(name) => self.start.handicap = Some((self.builder.line, name)),
            KifLine::Turn(party) => self.start.turn = Some(party),
            KifLine::Played(count, last) => self.start.played = Some((count, last)),
            KifLine::Numbered(number, entry) => self.read_numbered(number, entry)?,
            KifLine::Running(moves) => self.read_running(moves)?,
            KifLine::Ending(word) if self.has_started && !self.in_footer => self.end(word)?,
            KifLine::Prose(words) => self.article.prose(&mut self.builder, words),
            KifLine::Players(names) if !self.has_started => {
                for (side, name) in marked_names(names) {
                    self.builder.header(if side == Color::Black { "先手" } else { "後手" }, name);
                }
            }
            KifLine::Result(words) => self.read_result(words)?,
            _ => self.builder.warn(format!("'{}' is not understood, and is left out", text.trim())),
        }
        Ok(())
    }

    fn read_header(&mut self, key: &str, value: &str) {
        if key.ends_with("持駒") || key.ends_with("持ち駒") {
            self.builder
                .warn(format!("'{key}' does not say which side holds these pieces, so they are left out"));
        }
        match split_names(value).filter(|_| matches!(split_side(key), Some((_, "")))) {
            Some((name, other_key, other_name)) => {
                self.builder.header(key, name);
                self.builder.header(other_key, other_name);
            }
            None => self.builder.header(key, value),
        }
    }

    /// Fixes the start, unless it is fixed already. `first_move` has `number`, and is empty if there is none.
    fn settle_start(&mut self, number: usize, first_move: &str) -> Result<(), LineError> {
        if std::mem::replace(&mut self.has_started, true) {
            return Ok(());
        }
        if let Some(board) = self.start.board(self.builder.line, number, first_move)? {
            self.builder.start_from(board);
        }
        // Only a game that is taken up from a diagram can have left out its first moves.
        if self.start.diagram.has_rows() {
            self.builder.first_number = number;
            self.builder.continues_from(
                self.start.played.map_or(0, |(count, _)| count).max(number.saturating_sub(1)),
            );
        } else if self.start.diagram.has_hands() {
            self.builder.warn("pieces in hand (持駒) are left out, since there is no diagram");
        }
        Ok(())
    }

    fn read_result(&mut self, words: &str) -> Result<(), LineError> {
        self.settle_start(1, "")?;
        let may_be_cut = self.is_on_last_line() && self.text.is_open_ended;
        result::apply(&mut self.builder, words, may_be_cut)
    }

    fn is_on_last_line(&self) -> bool {
        self.last_line == Some(self.builder.line)
    }

    fn end(&mut self, word: &str) -> Result<(), LineError> {
        Ending::from_word(word, self.builder.board().side_to_move())
            .map_or(Ok(()), |ending| self.builder.end(ending))
    }
}
