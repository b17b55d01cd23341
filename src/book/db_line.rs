//! One line of a `.db` book.

use super::entry::{BookMove, score_of};
use crate::shogi::{Board, Key, Move};

pub(super) enum BookLine<'a> {
    /// A comment, or a note that is not marked as one.
    Nothing,
    /// What should be an SFEN.
    Position(&'a str),
    Move(BookMove),
}

pub(super) fn without_number(sfen: &str) -> &str {
    sfen.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

/// A position's key and move number.
pub(super) fn parse_position(sfen: &str) -> Result<(Key, u32), String> {
    let (board, number) = sfen.split_at(without_number(sfen).len());
    let board = board.parse::<Board>().map_err(|cause| cause.to_string())?;
    Ok((board.key(), number.parse().unwrap_or(1).max(1)))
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
        score: number()?.map(|points| score_of(points.clamp(-99_999, 99_999) as i32)),
        depth: number()?.and_then(|depth| depth.try_into().ok()),
        count: number()?.map_or(1, |count| count.clamp(0, u64::MAX.into()) as u64),
    }))
}

fn is_value(word: &str) -> bool {
    !is_given(word) || word.parse::<i128>().is_ok() || word.parse::<Move>().is_ok()
}

/// Whether a line is meant for a move, even if it is mistyped, and is not a note.
fn is_move_line(line: &str) -> bool {
    let is_like_move = |word: &str| {
        word.is_ascii()
            && matches!(
                word.as_bytes(),
                [b'0'..=b'9', b'A'..=b'z', b'0'..=b'9', ..] | [b'A'..=b'z', b'*', ..]
            )
    };
    let mut words = line.split_whitespace();
    let [Some(mv), reply, score] = [(); 3].map(|()| words.next()) else { return false };
    let has_score = score.is_some_and(is_value);
    if is_like_move(mv) {
        has_score || reply.is_none_or(|reply| is_value(reply) || is_like_move(reply))
    } else {
        has_score && reply.is_some_and(|reply| !is_given(reply) || is_like_move(reply))
    }
}

fn after_word<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    let (first, rest) = line.split_once(char::is_whitespace)?;
    first.eq_ignore_ascii_case(word).then(|| rest.trim_start())
}

/// The SFEN of a line that is meant for a position. Taking a mistyped one for a note would give its moves to the
/// position above.
fn position_in(line: &str) -> Option<&str> {
    let pasted = after_word(line, "position").unwrap_or(line);
    let has_board = || line.split_whitespace().any(|word| word.matches('/').count() >= 6);
    let is_position = || pasted.starts_with("startpos") || (line.contains('/') && has_board());
    after_word(pasted, "sfen").or_else(|| is_position().then_some(pasted))
}

pub(super) fn parse_line(line: &str) -> Result<BookLine<'_>, String> {
    let line = line.split_once('#').map_or(line, |(line, _)| line);
    let line = line.split_once("//").map_or(line, |(line, _)| line);
    // DOS ends a file with a control character, which stays when another is appended.
    let line = line.trim_matches(|letter: char| letter.is_whitespace() || letter.is_control());
    if let Some(sfen) = position_in(line) {
        return Ok(BookLine::Position(sfen));
    } else if !is_move_line(line) {
        return Ok(BookLine::Nothing);
    }
    // Two spaces running are an empty column, as ShogiHome has written them, unless that would put a value in the
    // wrong column or beyond the last. Then they are only padding.
    let columns = || line.split(char::is_whitespace);
    let beyond = columns().skip(5).find(|column| !column.is_empty());
    let is_padded = beyond.is_some_and(is_value) || columns().skip(1).take(2).eq(["", "none"]);
    let by_words = || parse_columns(line.split_whitespace());
    let by_columns = || parse_columns(columns()).or_else(|cause| by_words().map_err(|_| cause));
    let entry = if is_padded { by_words() } else { by_columns() }?;
    Ok(entry.map_or(BookLine::Nothing, BookLine::Move))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Score;

    #[test]
    fn notes_are_told_from_mistyped_moves() {
        for note in [
            "端歩の定跡",
            "-----",
            "NOE:258",
            "2024 12 31",
            "1g1f は悪手",
            "7g7f is best",
            "try 7g7f now",
            "2024/1/2",
        ] {
            assert!(matches!(parse_line(note), Ok(BookLine::Nothing)), "{note}");
        }
        for line in [
            "7g7x",
            "7G7F none 0",
            "７六歩 none 10 30 1",
            "7g7f 3c3",
            "7g7f,3c3d,0",
            "p*5e",
            "7g7f none ten",
            "7g7f nane 0 1 1",
        ] {
            assert!(parse_line(line).is_err(), "{line}");
        }
    }

    #[test]
    fn a_mate_score_is_a_mate() {
        for (points, expected) in [
            (31_995, Score::mate_in(5)),
            (-31_996, Score::mated_in(4)),
            (32_597, Score::mate_in(3)),
            (32_000, Score::mate_in(1)),
            (-32_000, Score::mated_in(2)),
            (31_753, Score::estimate(31_753)),
            (-99_999, Score::estimate(-99_999)),
        ] {
            let Ok(BookLine::Move(entry)) = parse_line(&format!("7g7f none {points}")) else {
                panic!("{points}")
            };
            assert_eq!(entry.score, Some(expected));
        }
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
