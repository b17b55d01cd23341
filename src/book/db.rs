//! `YaneuraOu`'s `.db` format: lines of text, each a position or one of its moves.

use std::io::{self, Read, Write};

use super::entry::{BookMove, MovesByPosition};
use super::error::BookError;
use crate::eval::Score;
use crate::platform::{LineError, Lines};
use crate::shogi::{Board, Move};

const HEADER: &str = "#YANEURAOU-DB2016 1.00";
/// How `shobute book` starts the remark under the header.
const CHECKED: &str = "# Checked by Shobute ";
const LONGEST_LINE: usize = 1 << 20;

pub(super) enum BookLine<'a> {
    Nothing,
    /// The SFEN without its move number.
    Position(&'a str),
    Move(BookMove),
}

pub(super) fn without_number(sfen: &str) -> &str {
    sfen.trim_end_matches(|letter: char| letter.is_ascii_digit()).trim()
}

fn is_given(column: &str) -> bool {
    !["", "none", "resign", "win"].iter().any(|nothing| column.eq_ignore_ascii_case(nothing))
}

/// Takes the five columns of a move, or as many as there are.
fn parse_columns<'a>(columns: impl Iterator<Item = &'a str>) -> Result<Option<BookMove>, String> {
    let mut columns = columns.map(|column| is_given(column).then_some(column));
    let Some(mv) = columns.next().flatten() else { return Ok(None) };
    let parse_move = |word: &str| word.parse::<Move>().map_err(|cause| cause.to_string());
    let (mv, reply) = (parse_move(mv)?, columns.next().flatten().map(parse_move).transpose()?);
    let parse_number = |word: &str| word.parse::<i128>().map_err(|_| format!("'{word}' is not a number"));
    let mut number = || columns.next().flatten().map(parse_number).transpose();
    Ok(Some(BookMove {
        mv,
        reply,
        score: number()?.map(|points| Score::estimate(points.clamp(-99_999, 99_999) as i32)),
        depth: number()?.and_then(|depth| depth.try_into().ok()),
        count: number()?.map_or(1, |count| count.clamp(0, u64::MAX.into()) as u64),
    }))
}

pub(super) fn parse_line(line: &str) -> Result<BookLine<'_>, String> {
    let line = line.split_once('#').map_or(line, |(line, _)| line);
    let line = line.split_once("//").map_or(line, |(line, _)| line).trim();
    if let Some(("sfen", sfen)) = line.split_once(char::is_whitespace) {
        return Ok(BookLine::Position(without_number(sfen)));
    }
    // Two spaces running are an empty column, as ShogiHome has written them, unless that would put a value in the
    // wrong column or beyond the last. Then they are only padding.
    let columns = || line.split(char::is_whitespace);
    let beyond = columns().skip(5).find(|column| !column.is_empty());
    let is_value =
        |word: &str| !is_given(word) || word.parse::<i128>().is_ok() || word.parse::<Move>().is_ok();
    let is_padded = beyond.is_some_and(is_value) || columns().skip(1).take(2).eq(["", "none"]);
    let by_words = || parse_columns(line.split_whitespace());
    let by_columns = || parse_columns(columns()).or_else(|cause| by_words().map_err(|_| cause));
    let entry = if is_padded { by_words() } else { by_columns() }?;
    Ok(entry.map_or(BookLine::Nothing, BookLine::Move))
}

pub(super) fn read(input: impl Read) -> Result<MovesByPosition, BookError> {
    let (mut lines, mut line) = (Lines::new(input)?, String::new());
    let (mut positions, mut key, mut number) = (MovesByPosition::new(), None, 0);
    while lines.read(&mut line, LONGEST_LINE)? {
        number += 1;
        let fault = |cause: &str| LineError::new(number, cause);
        if line.len() > LONGEST_LINE {
            return Err(fault("it is longer than 1 MB").into());
        }
        match parse_line(&line).map_err(|cause| fault(&cause))? {
            BookLine::Nothing => {}
            BookLine::Position(sfen) => {
                key = Some(sfen.parse::<Board>().map_err(|cause| fault(&cause.to_string()))?.key());
            }
            BookLine::Move(entry) => {
                let key = key.ok_or_else(|| fault("a move comes before any position"))?;
                entry.add_to(positions.entry(key).or_default()).map_err(|cause| fault(&cause))?;
            }
        }
    }
    key.map(|_| positions).ok_or(BookError::Empty)
}

/// Whether the book that starts so was built by `shobute book`.
pub(super) fn is_checked(head: &[u8]) -> bool {
    let (Ok(mut lines), mut line) = (Lines::new(head), String::new()) else { return false };
    while lines.read(&mut line, LONGEST_LINE).unwrap_or(false) && !line.starts_with("sfen") {
        if line.starts_with(CHECKED) {
            return true;
        }
    }
    false
}

/// Writes positions in the order that a large book needs, after a remark on how they were made.
pub fn write(out: &mut dyn Write, remark: &str, positions: &[(Board, Vec<BookMove>)]) -> io::Result<()> {
    fn or_none(value: Option<impl ToString>) -> String {
        value.map_or("none".to_owned(), |value| value.to_string())
    }
    writeln!(out, "{HEADER}\n# {remark}")?;
    let mut sorted: Vec<_> = positions.iter().collect();
    sorted.sort_by_cached_key(|(board, _)| without_number(&board.to_string()).to_owned());
    for (board, moves) in sorted {
        writeln!(out, "sfen {board}")?;
        for BookMove { mv, reply, score, depth, count } in moves {
            let (reply, score, depth) = (or_none(*reply), or_none(score.map(Score::points)), or_none(*depth));
            writeln!(out, "{mv} {reply} {score} {depth} {count}")?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn fields_may_be_none_or_missing() {
        let text = format!(
            "\u{feff}{HEADER}\r\n// note\r\nsfen {}\r\n7g7f none none 3 # why\r\n2g2f\r\nresign\r\n",
            Board::start()
        );
        let bare = BookMove::bare(mv("2g2f"));
        let expected = [BookMove { mv: mv("7g7f"), depth: Some(3), ..bare }, bare];
        assert_eq!(read(text.as_bytes()).unwrap()[&Board::start().key()], expected);
    }

    #[test]
    fn empty_columns_are_told_from_padding() {
        for (line, in_full) in [
            ("7g7f 3c3d   900", "7g7f 3c3d none none 900"),
            ("7g7f 3c3d   900 a remark", "7g7f 3c3d none none 900"),
            ("7g7f\t3c3d\t\t\t0", "7g7f 3c3d none none 0"),
            ("7g7f 3c3d  12 9", "7g7f 3c3d none 12 9"),
            ("7g7f 3c3d  12 ", "7g7f 3c3d none 12 1"),
            ("7g7f 3c3d -40  9", "7g7f 3c3d -40 none 9"),
            ("7g7f  -40 12 9", "7g7f none -40 12 9"),
            ("7g7f    9", "7g7f none none none 9"),
            ("7g7f none   ", "7g7f"),
            ("7g7f  3c3d", "7g7f 3c3d"),
            ("7g7f      3c3d", "7g7f 3c3d"),
            ("7g7f  none -40 12", "7g7f none -40 12"),
            ("  7g7f  3c3d  -40  12  9", "7g7f 3c3d -40 12 9"),
            ("7g7f 3c3d   40 12 9", "7g7f 3c3d 40 12 9"),
        ] {
            let Ok(BookLine::Move(entry)) = parse_line(line) else { panic!("{line}") };
            assert_eq!(Ok(Some(entry)), parse_columns(in_full.split(' ')), "{line}");
        }
    }
}
