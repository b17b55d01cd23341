//! Reading KIF and KI2.

use super::diagram::Diagram;
use super::line::{BLACK_MARKS, KifLine, MARKS, split_side};
use crate::platform::LineError;
use crate::record::builder::{GameBuilder, Text};
use crate::record::notation::{Hint, Spelling};
use crate::record::{Ending, Game, starts};
use crate::shogi::Color;

struct KifParser<'a> {
    builder: GameBuilder,
    diagram: Diagram,
    /// The handicap's name, after the number of the line that gave it.
    handicap: Option<(usize, &'a str)>,
    /// Whether anything has shown this to be a game, and not just some text with a colon.
    is_game: bool,
    /// The number of the first move, once the start is settled.
    first_number: Option<usize>,
}

pub fn read(text: Text) -> Result<Game, LineError> {
    let mut reader = KifParser {
        builder: GameBuilder::new(),
        diagram: Diagram::default(),
        handicap: None,
        is_game: false,
        first_number: None,
    };
    for (number, line) in text.lines() {
        reader.builder.line = number;
        reader.read_line(line)?;
    }
    if !reader.is_game {
        return Err(LineError::new(text.first_line, "this is not KIF, KI2, CSA, JKF or a USI position"));
    }
    reader.settle_start(1)?;
    reader.builder.finish()
}

/// Splits a KIF entry from the time in brackets that may follow it, and gives that in seconds.
fn split_time(text: &str) -> (&str, Option<f64>) {
    let text = text.trim_end_matches(['+', ' ']);
    let Some((entry, clock)) = text.rsplit_once('(').filter(|(_, clock)| clock.contains(':')) else {
        return (text, None);
    };
    let mut parts = clock.split(['/', ')']).next().unwrap_or("").split(':');
    let seconds = parts.try_fold(0.0, |total, part| Some(60.0 * total + part.trim().parse::<f64>().ok()?));
    (entry.trim_end(), seconds)
}

/// The ending that a line such as まで77手で先手の勝ち tells of.
fn result(text: &str, mover: Color) -> Option<Ending> {
    let named = text.char_indices().find_map(|(at, _)| split_side(&text[at..])).map(|(color, _)| color);
    let words = [
        "時間切れ",
        "切れ負け",
        "入玉勝ち",
        "入玉宣言",
        "千日手",
        "持将棋",
        "中断",
        "封じ手",
        "不戦勝",
        "不戦敗",
        "不詰",
        "詰",
        "引き分け",
    ];
    match named {
        Some(loser) if text.contains("反則負け") => Some(Ending::foul_by(loser, mover)),
        Some(winner) if text.contains("反則") => Some(Ending::foul_by(!winner, mover)),
        _ => (words.into_iter().find(|word| text.contains(word)))
            .and_then(|word| Ending::from_word(word, mover))
            .or((named == Some(!mover) && text.contains("勝ち")).then_some(Ending::Resignation)),
    }
}

impl<'a> KifParser<'a> {
    fn read_line(&mut self, text: &'a str) -> Result<(), LineError> {
        let line = KifLine::of(text);
        self.is_game |= match line {
            KifLine::Signature | KifLine::Heading | KifLine::Handicap(_) | KifLine::Row(_) => true,
            KifLine::Header(key, _) => matches!(key, "先手" | "下手"),
            KifLine::Numbered(..) => false,
            _ => line.is_among_moves(),
        };
        let read = match line {
            KifLine::Nothing | KifLine::Signature | KifLine::Heading => Ok(()),
            KifLine::Hand(color, pieces) => self.diagram.read_hand(color, pieces),
            KifLine::Row(row) => self.diagram.read_row(row),
            KifLine::Unknown if self.first_number.is_some() => {
                match Ending::from_word(text.trim(), self.builder.board().side_to_move()) {
                    Some(ending) => return self.builder.end(ending),
                    None => Err(format!("'{}' is not understood", text.trim())),
                }
            }
            _ => return self.apply_line(line, text),
        };
        read.map_err(|cause| self.builder.fault(cause))
    }

    fn apply_line(&mut self, line: KifLine<'a>, text: &str) -> Result<(), LineError> {
        match line {
            KifLine::Comment(comment) => self.builder.comment(comment),
            KifLine::Header(key, value) => self.builder.header(key, value),
            KifLine::Handicap(name) => self.handicap = Some((self.builder.line, name)),
            KifLine::Turn(color) => self.diagram.setup.side_to_move = color,
            KifLine::Numbered(number, entry) => self.read_numbered(number, entry)?,
            KifLine::Marked(moves) => self.read_marked(moves)?,
            KifLine::Variation(number) => {
                let first = self.settle_start(1)?;
                self.builder
                    .branch(number.checked_sub(first).ok_or_else(|| self.builder.fault("no such move"))?)?;
            }
            KifLine::Result(words) => {
                self.settle_start(1)?;
                if let Some(ending) = result(words, self.builder.board().side_to_move()) {
                    self.builder.end(ending)?;
                }
            }
            _ => self.builder.warn(format!("'{}' is not understood, and is left out", text.trim())),
        }
        Ok(())
    }

    /// Fixes the start if this is the first move, which has `number`. Returns the first move's number.
    fn settle_start(&mut self, number: usize) -> Result<usize, LineError> {
        if let Some(first) = self.first_number {
            return Ok(first);
        }
        let mut first = 1;
        if self.diagram.has_rows() {
            // Only a game that is taken up from a diagram can have left out its first moves.
            first = number;
            self.builder.start_from(self.diagram.board().map_err(|cause| self.builder.fault(cause))?);
        } else if let Some((line, name)) = self.handicap.filter(|(_, name)| !name.is_empty()) {
            self.builder.start_from(starts::named(name).map_err(|cause| LineError::new(line, &cause))?);
        }
        Ok(*self.first_number.insert(first))
    }

    fn read_numbered(&mut self, number: usize, text: &str) -> Result<(), LineError> {
        let expected = self.settle_start(number)?.saturating_add(self.builder.plies());
        let (entry, seconds) = split_time(text);
        if let Some(ending) = Ending::from_word(entry, self.builder.board().side_to_move()) {
            self.builder.end(ending)?;
        } else {
            self.play(entry.trim_start_matches(MARKS))?;
            if number != expected {
                return Err(self.builder.fault(format!("move {number} stands where move {expected} should")));
            }
        }
        self.is_game = true;
        seconds.inspect(|&seconds| self.builder.time(seconds));
        Ok(())
    }

    fn read_marked(&mut self, text: &str) -> Result<(), LineError> {
        self.settle_start(1)?;
        for (mark, entry) in text.matches(MARKS).zip(text.split(MARKS).skip(1).map(str::trim)) {
            let mover = self.builder.board().side_to_move();
            match Ending::from_word(entry, mover) {
                Some(ending) => self.builder.end(ending)?,
                None if mark.starts_with(BLACK_MARKS) == (mover == Color::Black) => self.play(entry)?,
                None => self.builder.play(None, &format!("{mark}{entry}"))?,
            }
        }
        Ok(())
    }

    fn play(&mut self, text: &str) -> Result<(), LineError> {
        let mut spelling = Spelling::parse(text, self.builder.last_square())
            .ok_or_else(|| self.builder.fault(format!("'{text}' is not a move")))?;
        if text.ends_with("(00)") {
            spelling.hints = vec![Hint::Drop];
        }
        let mv = spelling
            .resolve(self.builder.board())
            .map_err(|cause| self.builder.fault(format!("'{text}': {cause}")))?;
        self.builder.play(mv, text)
    }
}
