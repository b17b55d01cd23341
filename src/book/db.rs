//! `YaneuraOu`'s `.db` format: lines of text, each a position or one of its moves.

use std::io::{self, Read, Write};

use super::db_line::{BookLine, parse_line, parse_position, without_number};
use super::entry::{BookMove, MovesByPosition};
use super::error::BookError;
use crate::eval::Score;
use crate::platform::{LineError, Lines};
use crate::shogi::Board;

const HEADER: &str = "#YANEURAOU-DB2016 1.00";
/// How `shobute book` starts the remark under the header.
const CHECKED: &str = "# Checked by Shobute ";
const LONGEST_LINE: usize = 1 << 20;

/// The book's positions, and the first of the bad lines that were passed over.
pub(super) fn read(input: impl Read) -> Result<(MovesByPosition, Option<BookError>), BookError> {
    let (mut lines, mut line) = (Lines::new(input)?, String::new());
    let (mut positions, mut position, mut number) = (MovesByPosition::new(), None, 0);
    let mut bad_line = None;
    while lines.read(&mut line, LONGEST_LINE)? {
        number += 1;
        let fault = |cause: &str| BookError::from(LineError::new(number, cause));
        if line.len() > LONGEST_LINE {
            return Err(fault("it is longer than 1 MB"));
        }
        let mut pass_over = |cause: String| _ = bad_line.get_or_insert_with(|| fault(&cause));
        match (parse_line(&line), position) {
            (Ok(BookLine::Nothing), _) => {}
            (Ok(BookLine::Position(sfen)), _) => position = parse_position(sfen).map_err(pass_over).ok(),
            (Ok(BookLine::Move(entry)), Some((key, move_number))) => {
                positions.entry(key).or_default().add(move_number, entry).map_err(|cause| fault(&cause))?;
            }
            (Ok(BookLine::Move(_)), None) => pass_over("a move comes before any position".to_owned()),
            (Err(cause), _) => pass_over(cause),
        }
    }
    if positions.is_empty() && (position.is_none() || bad_line.is_some()) {
        return Err(bad_line.unwrap_or(BookError::Empty));
    }
    Ok((positions, bad_line))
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
        assert_eq!(read(text.as_bytes()).unwrap().0[&Board::start().key()].moves(), expected);
    }
}
