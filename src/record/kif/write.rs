//! Writing KIF and KI2.

use std::fmt::{self, Write};

use super::diagram;
use super::line::KifLine;
use crate::platform::Encoding;
use crate::record::game::{Action, Cursor, GameEntry};
use crate::record::notation::{ki2_move, kif_move};
use crate::record::{Ending, Game, starts};
use crate::shogi::{ByColor, Color};

const KI2_MOVES_IN_A_ROW: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KifStyle {
    Kif,
    Ki2,
}

struct Writer<'a> {
    out: &'a mut String,
    style: KifStyle,
    sides: ByColor<&'static str>,
    /// The KI2 moves on the unfinished last line.
    in_row: usize,
}

pub fn write(out: &mut String, game: &Game, style: KifStyle, encoding: Encoding) -> fmt::Result {
    let sides = game.side_names();
    let format = if style == KifStyle::Kif { "KIF" } else { "KI2" };
    writeln!(out, "#{format} version=2.0 encoding={}", encoding.name())?;
    let mut comments = Vec::new();
    for (key, value) in &game.headers {
        // Another format may allow a key that would be taken for something else here.
        let line = format!("{key}：{value}");
        if KifLine::of(&line) == KifLine::Header(key, value) {
            writeln!(out, "{line}")?;
        } else {
            comments.push(line);
        }
    }
    match starts::names(&game.start) {
        Some((name, _)) => writeln!(out, "手合割：{name}")?,
        None => diagram::write(out, &game.start, sides)?,
    }
    for color in Color::ALL {
        writeln!(out, "{}：{}", sides[color], game.names[color].as_deref().unwrap_or(""))?;
    }
    writeln!(out, "{}", if style == KifStyle::Kif { "手数----指手---------消費時間--" } else { "" })?;
    comments.extend_from_slice(&game.comments);
    let mut writer = Writer { out, style, sides, in_row: 0 };
    writer.comments(&comments)?;
    writer.line(Cursor::new(&game.start), &game.main_line)
}

/// The spaces that pad text to `width` columns, a Japanese letter taking two.
fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.chars().map(|letter| if letter.is_ascii() { 1 } else { 2 }).sum()))
}

impl Writer<'_> {
    fn end_row(&mut self) {
        if std::mem::take(&mut self.in_row) > 0 {
            self.out.truncate(self.out.trim_end().len());
            self.out.push('\n');
        }
    }

    fn comments(&mut self, comments: &[String]) -> fmt::Result {
        for comment in comments {
            self.end_row();
            writeln!(self.out, "{}{comment}", if comment.starts_with('&') { "" } else { "*" })?;
        }
        Ok(())
    }

    /// A line, then its variations from the last back, so that each finds its way from the one before.
    fn line(&mut self, mut at: Cursor, entries: &[GameEntry]) -> fmt::Result {
        let mut forks = Vec::new();
        for entry in entries {
            match (self.style, entry.action) {
                (KifStyle::Kif, _) => self.numbered(&at, entry)?,
                (KifStyle::Ki2, Action::Play(mv)) => {
                    let text = ki2_move(&at.board, mv, at.last);
                    write!(self.out, "{text}{}", padding(&text, 12))?;
                    self.in_row += 1;
                }
                (KifStyle::Ki2, Action::End(ending)) => self.result(&at, ending)?,
            }
            self.comments(&entry.comments)?;
            match entry.action {
                Action::End(ending) if self.style == KifStyle::Kif => self.result(&at, ending)?,
                _ if self.in_row == KI2_MOVES_IN_A_ROW => self.end_row(),
                _ => {}
            }
            if !entry.forks.is_empty() {
                forks.push((at.clone(), &entry.forks));
            }
            at.advance(entry);
        }
        self.end_row();
        for (at, lines) in forks.into_iter().rev() {
            for line in lines {
                writeln!(self.out, "\n変化：{}手", at.plies + 1)?;
                self.line(at.clone(), line)?;
            }
        }
        Ok(())
    }

    fn numbered(&mut self, at: &Cursor, entry: &GameEntry) -> fmt::Result {
        let text = match entry.action {
            Action::Play(mv) => kif_move(&at.board, mv, at.last),
            Action::End(ending) => ending.kif_word().to_owned(),
        };
        write!(self.out, "{:4} {text}", at.plies + 1)?;
        if let Some(time) = entry.time {
            let (now, total) = (time.as_secs(), at.used_after(entry).as_secs());
            write!(self.out, "{} ({:2}:{:02}", padding(&text, 12), now / 60, now % 60)?;
            write!(self.out, "/{:02}:{:02}:{:02})", total / 3600, total / 60 % 60, total % 60)?;
        }
        writeln!(self.out, "{}", if entry.forks.is_empty() { "" } else { "+" })
    }

    fn result(&mut self, at: &Cursor, ending: Ending) -> fmt::Result {
        self.end_row();
        let mover = at.board.side_to_move();
        let (us, them) = (self.sides[mover], self.sides[!mover]);
        write!(self.out, "まで{}手で", at.plies)?;
        match ending {
            Ending::Resignation => writeln!(self.out, "{them}の勝ち"),
            Ending::TimeUp => writeln!(self.out, "時間切れにより{them}の勝ち"),
            Ending::FoulLoss | Ending::FoulWin | Ending::Declaration => {
                writeln!(self.out, "{us}の{}", ending.kif_word())
            }
            _ => writeln!(self.out, "{}", ending.kif_word()),
        }
    }
}
