//! Splitting a stream into games.

use std::io::{self, Read};

use super::Game;
use super::builder::GameText;
use super::scanner::GameScanner;
use crate::platform::{LineError, Lines};

/// The most text that one game may have.
const LARGEST_GAME: usize = 32 << 20;
const MOST_LINES: usize = 3_000_000;

/// The games of a file, read one at a time. A broken game does not keep the later ones from being read.
pub struct Reader<'a> {
    lines: Lines<'a>,
    line: String,
    /// Whole lines. Those from `start` on have yet to be used.
    text: String,
    start: usize,
    /// The number of the line that `start` is in.
    number: usize,
    has_ended: bool,
    is_at_top: bool,
}

fn refuse_size(size: usize) -> Result<(), String> {
    if size > LARGEST_GAME {
        return Err(format!("a game may have {} MB of text; the rest is not read", LARGEST_GAME >> 20));
    }
    Ok(())
}

impl<'a> Reader<'a> {
    pub fn new(input: impl Read + 'a) -> io::Result<Self> {
        let (lines, (line, text)) = (Lines::new(input)?, Default::default());
        Ok(Self { lines, line, text, start: 0, number: 1, has_ended: false, is_at_top: true })
    }

    fn pending(&self) -> &str {
        &self.text[self.start..]
    }

    fn consume(&mut self, length: usize) {
        self.number += self.pending()[..length].matches('\n').count();
        self.start += length;
    }

    /// Adds a line to the pending text. Returns false at the end.
    fn read_line(&mut self) -> Result<bool, String> {
        self.has_ended = self.has_ended
            || !self.lines.read(&mut self.line, LARGEST_GAME).map_err(|error| error.to_string())?;
        if !self.has_ended {
            refuse_size(self.line.len())?;
            self.text.drain(..std::mem::take(&mut self.start));
            self.text.push_str(&self.line);
            self.text.push('\n');
        }
        Ok(!self.has_ended)
    }

    /// Makes the pending text start with the next game. Returns its format and its length.
    fn gather(&mut self) -> Result<Option<(GameScanner, usize)>, String> {
        let mut scanner = loop {
            let is_blank = |letter: char| letter.is_whitespace() || letter == '\u{feff}';
            self.consume(self.pending().len() - self.pending().trim_start_matches(is_blank).len());
            if self.pending().is_empty() {
                if !self.read_line()? {
                    return Ok(None);
                }
            } else if let Some(scanner) = GameScanner::opened_by(self.pending()) {
                break scanner;
            } else {
                self.consume(self.pending().find('\n').unwrap_or(self.pending().len()));
            }
        };
        for _ in 0..MOST_LINES {
            let end = scanner.end_in(self.pending());
            let length = end.unwrap_or(self.pending().len());
            refuse_size(length - 1)?;
            if end.is_some() || !self.read_line()? {
                return Ok(Some((scanner, length)));
            }
        }
        Err(format!("a game may have {MOST_LINES} lines; the rest is not read"))
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Game, LineError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (scanner, length) = match self.gather().transpose()? {
            Ok(gathered) => gathered,
            Err(cause) => {
                // There is no telling where the next game starts.
                (self.has_ended, self.start) = (true, self.text.len());
                return Some(Err(LineError::new(self.number, &cause)));
            }
        };
        let (is_at_top, is_last) = (std::mem::take(&mut self.is_at_top), length == self.pending().len());
        let is_open_ended = is_last && self.lines.is_open_ended();
        let text = GameText { text: &self.pending()[..length], first_line: self.number, is_open_ended };
        if is_at_top && !is_last && scanner.is_title(text.text) {
            let warning = LineError::new(self.number, "the text above the game is left out");
            self.consume(length);
            let mut game = self.next()?;
            if let Ok(game) = &mut game {
                game.warnings.insert(0, warning);
            }
            return Some(game);
        }
        let game = scanner.read(text);
        self.consume(length);
        Some(game)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::Encoding;
    use crate::record::Format;

    /// It has promotions, and a drop that a piece on the board could be taken for.
    const GAME: &str = "startpos moves 7g7f 3c3d 8h2b+ 3a2b B*7g 8c8d 7g2b+ 8b2b S*7h 2b8b resign\n";

    #[test]
    fn a_file_cut_off_anywhere_has_no_wrong_move_without_a_message() {
        let game = Reader::new(GAME.as_bytes()).unwrap().next().unwrap().unwrap();
        let formats = [Format::Usi, Format::Kif, Format::Ki2, Format::Csa, Format::Jkf];
        let mut files: Vec<_> = formats.map(|format| format.write(&game, Encoding::Utf8).0).into();
        files.extend(formats[1..3].iter().map(|format| format.write(&game, Encoding::ShiftJis).0));
        files.push("1.P7g-7f 2.P3c-3d 3.B8hx2b+ 4.S3ax2b 5.B*7g".into());
        files.push("https://a.example/?moves=7g7f.3c3d.8h2b%2B.3a2b".into());
        for cut in files.iter().flat_map(|file| (0..=file.len()).map(|length| &file[..length])) {
            for read in Reader::new(cut).unwrap().flatten().filter(|read| read.warnings.is_empty()) {
                let is_right = read.moves().eq(game.moves().take(read.moves().count()));
                assert!(is_right, "{}", String::from_utf8_lossy(cut));
            }
        }
    }
}
