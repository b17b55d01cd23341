//! Reading the moves of KIF, which are numbered, and those of KI2, which run on.

use super::{KifParser, MoveStyle};
use crate::platform::LineError;
use crate::record::Ending;
use crate::record::kif::result;
use crate::record::kif::running::{self, RunItem};
use crate::record::kif::words::MARKS;
use crate::record::notation::{Hint, Spelling, declines_promotion, side_mark};
use crate::shogi::{Move, PieceKind};

/// Splits a KIF entry from the times in brackets that may follow it, and gives the first of them in seconds.
fn split_time(text: &str) -> (&str, Option<f64>) {
    let (mut entry, mut seconds) = (text.trim_end_matches(['+', ' ']), None);
    while let Some((before, clock)) =
        entry.rsplit_once(['(', '（']).filter(|(_, clock)| clock.contains([':', '：']))
    {
        // A time that is cut off has lost its slash.
        seconds = clock.split_once(['/', ')', '／', '）']).and_then(|(now, _)| {
            now.split([':', '：'])
                .try_fold(0.0, |total, part| Some(60.0 * total + part.trim().parse::<f64>().ok()?))
        });
        entry = before.trim_end_matches(|letter: char| letter == '+' || letter.is_whitespace());
    }
    (entry, seconds)
}

impl<'a> KifParser<'a> {
    pub(super) fn read_numbered(&mut self, number: usize, text: &str) -> Result<(), LineError> {
        let (entry, seconds) = split_time(text);
        self.settle_start(number, entry)?;
        self.style = self.style.max(MoveStyle::Numbered);
        let expected = self.builder.first_number.saturating_add(self.builder.plies());
        if let Some(ending) = Ending::from_word(entry, self.builder.board().side_to_move()) {
            self.builder.end(ending)?;
        } else {
            self.play(entry.trim_start_matches(MARKS), entry == text)?;
            if number != expected {
                return Err(self.builder.fault(format!("move {number} stands where move {expected} should")));
            }
        }
        self.is_game = true;
        seconds.inspect(|&seconds| self.builder.time(seconds));
        Ok(())
    }

    pub(super) fn read_running(&mut self, text: &'a str) -> Result<(), LineError> {
        for (item, rest) in running::items(text) {
            match item {
                RunItem::Move(side, entry) => {
                    let marked = || side.map(side_mark).into_iter().chain(entry.chars()).collect::<String>();
                    if !self.has_started {
                        self.settle_start(1, &marked())?;
                    }
                    self.article.refuse_going_back(&self.builder)?;
                    if side.is_none_or(|side| side == self.builder.board().side_to_move()) {
                        self.play(entry, rest.is_empty())?;
                    } else {
                        self.builder.play(None, &marked())?;
                    }
                }
                RunItem::Ending(word) => self.settle_start(1, text).and_then(|()| self.end(word))?,
                RunItem::Note(note) => self.article.note(&mut self.builder, note, true),
                RunItem::Result(words) => self.read_result(words)?,
                RunItem::Other(words) if result::is_stated(words) => self.read_result(words)?,
                RunItem::Other(words) if running::is_sentence(words) => {
                    self.article.commentary(&mut self.builder, words);
                }
                RunItem::Other(words) => {
                    let word = words.trim_start_matches(MARKS).split(MARKS).next().unwrap_or("").trim();
                    return Err(self.builder.fault(format!("'{word}' is not a move")));
                }
            }
        }
        Ok(())
    }

    /// Plays a move. `ends_line` is whether nothing follows it on its line.
    fn play(&mut self, text: &str, ends_line: bool) -> Result<(), LineError> {
        let last = self.builder.last_square().or(self.start.last_square());
        let mut spelling = Spelling::parse(text, last)
            .ok_or_else(|| self.builder.fault(format!("'{text}' is not a move")))?;
        if text.ends_with("(00)") {
            spelling.hints = vec![Hint::Drop];
        }
        let mv = spelling
            .resolve(self.builder.board())
            .map_err(|cause| self.builder.fault(format!("'{text}': {cause}")))?;
        if spelling.from.is_some() {
            self.style = if self.style == MoveStyle::Running { self.style } else { MoveStyle::WithOrigins };
        } else if let Some(mv) = mv.filter(|mv| ends_line && self.is_on_last_line() && !mv.is_drop()) {
            let board = self.builder.board();
            let may_promote = declines_promotion(board, mv) && !text.ends_with(['成', '生']);
            let may_drop = spelling.hints.is_empty()
                && !text.ends_with(['成', '生'])
                && PieceKind::IN_HAND.contains(&spelling.kind)
                && board.is_legal(Move::drop(spelling.kind, spelling.to));
            if may_promote || (may_drop && self.style == MoveStyle::WithOrigins) {
                self.builder
                    .leave_out_cut_move(text, if may_promote { "成 or 不成" } else { "打 or its origin" });
                return Ok(());
            } else if may_drop && self.text.is_open_ended {
                self.builder.warn_of_cut(text, "打");
            }
        }
        self.builder.play(mv, text)
    }
}
