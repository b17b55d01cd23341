//! Opening books (定跡) in `YaneuraOu`'s `.db` format. A large one is binary searched on the disk.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::eval::Score;
use crate::platform::{LineError, Lines, decode_line};
use crate::shogi::{Board, Key, Move};

const HEADER: &str = "#YANEURAOU-DB2016 1.00";
/// A larger book stays on the disk if it is sorted.
const ALWAYS_IN_MEMORY: u64 = 8 << 20;
/// A larger book must be sorted.
const LARGEST_IN_MEMORY: u64 = 128 << 20;
const LONGEST_LINE: u64 = 4096;
/// The places at which a large book is checked to be sorted.
const SPOT_CHECKS: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BookMove {
    /// Not yet known to be legal.
    pub mv: Move,
    pub reply: Option<Move>,
    /// The score for the side that plays the move.
    pub score: Option<Score>,
    pub depth: Option<u16>,
    /// How often it has been played.
    pub count: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum BookError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Line(#[from] LineError),
    /// A fault in a large book, where counting the lines would take too long.
    #[error("the line at byte {0}: {1}")]
    Byte(u64, String),
    #[error("it has no positions")]
    Empty,
    #[error("it is too large to read whole, and its positions are not sorted near byte {0}")]
    Unsorted(u64),
}

enum BookLine<'a> {
    Nothing,
    /// The SFEN without its move number.
    Position(&'a str),
    Move(BookMove),
}

fn parse_line(line: &str) -> Result<BookLine<'_>, String> {
    let line = line.split_once('#').map_or(line, |(line, _)| line);
    let line = line.split_once("//").map_or(line, |(line, _)| line).trim();
    if let Some(sfen) = line.strip_prefix("sfen ") {
        return Ok(BookLine::Position(without_number(sfen)));
    }
    let is_given = |word: &&str| !matches!(*word, "none" | "None" | "resign" | "win");
    let mut words = line.split_whitespace().map(|word| Some(word).filter(is_given));
    let Some(mv) = words.next().flatten() else { return Ok(BookLine::Nothing) };
    let parse_move = |word: &str| word.parse::<Move>().map_err(|cause| cause.to_string());
    let (mv, reply) = (parse_move(mv)?, words.next().flatten().map(parse_move).transpose()?);
    let parse_number = |word: &str| word.parse::<i64>().map_err(|_| format!("'{word}' is not a number"));
    let mut number = || words.next().flatten().map(parse_number).transpose();
    Ok(BookLine::Move(BookMove {
        mv,
        reply,
        score: number()?.map(|points| Score::estimate(points.clamp(-99_999, 99_999) as i32)),
        depth: number()?.and_then(|depth| depth.try_into().ok()),
        count: number()?.map_or(1, |count| count.max(0) as u64),
    }))
}

pub struct Book(Contents);

enum Contents {
    Memory(HashMap<Key, Vec<BookMove>>),
    Disk(SortedFile),
}

impl Book {
    pub fn embedded() -> Self {
        Self::read(&include_bytes!("../eval/book.db")[..]).expect("the embedded book is valid")
    }

    pub fn open(path: &Path) -> Result<Self, BookError> {
        let len = std::fs::metadata(path)?.len();
        if len > ALWAYS_IN_MEMORY {
            match Self::on_disk(path) {
                Err(BookError::Unsorted(_)) if len <= LARGEST_IN_MEMORY => {}
                opened => return opened,
            }
        }
        Self::read(File::open(path)?.take(LARGEST_IN_MEMORY))
    }

    pub fn on_disk(path: &Path) -> Result<Self, BookError> {
        Ok(Self(Contents::Disk(SortedFile::new(File::open(path)?)?)))
    }

    pub fn read(input: impl Read) -> Result<Self, BookError> {
        let (mut lines, mut line) = (Lines::new(input)?, String::new());
        let (mut positions, mut key, mut number) = (HashMap::<Key, Vec<BookMove>>::new(), None, 0);
        while lines.read(&mut line, LARGEST_IN_MEMORY as usize)? {
            number += 1;
            let fault = |cause: &str| LineError::new(number, cause);
            match parse_line(&line).map_err(|cause| fault(&cause))? {
                BookLine::Nothing => {}
                BookLine::Position(sfen) => {
                    key = Some(sfen.parse::<Board>().map_err(|cause| fault(&cause.to_string()))?.key());
                }
                BookLine::Move(mv) => {
                    let key = key.ok_or_else(|| fault("a move comes before any position"))?;
                    positions.entry(key).or_default().push(mv);
                }
            }
        }
        key.map(|_| Self(Contents::Memory(positions))).ok_or(BookError::Empty)
    }

    fn listed(&mut self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        match &mut self.0 {
            Contents::Memory(positions) => Ok(positions.get(&board.key()).cloned().unwrap_or_default()),
            Contents::Disk(file) => file.moves(without_number(&board.to_string())),
        }
    }

    /// The moves for a position, or failing that for the same position with the sides swapped.
    pub fn moves(&mut self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        let moves = self.listed(board)?;
        if !moves.is_empty() {
            return Ok(moves);
        }
        let flip = |entry: BookMove| BookMove {
            mv: entry.mv.flipped(),
            reply: entry.reply.map(Move::flipped),
            ..entry
        };
        Ok(self.listed(&board.flipped())?.into_iter().map(flip).collect())
    }
}

fn without_number(sfen: &str) -> &str {
    sfen.trim_end_matches(|letter: char| letter.is_ascii_digit()).trim()
}

/// A sorted book that is binary searched on the disk.
struct SortedFile {
    reader: BufReader<File>,
    len: u64,
    /// Where the next line starts.
    offset: u64,
    bytes: Vec<u8>,
}

impl SortedFile {
    fn new(file: File) -> Result<Self, BookError> {
        let len = file.metadata()?.len();
        let mut file =
            Self { reader: BufReader::with_capacity(4096, file), len, offset: 0, bytes: Vec::new() };
        let mut last = file.position_from(0)?.ok_or(BookError::Empty)?;
        for offset in (1..SPOT_CHECKS).map(|spot| len / SPOT_CHECKS * spot) {
            match file.position_from(offset)? {
                Some(sfen) if sfen < last => return Err(BookError::Unsorted(offset)),
                Some(sfen) => last = sfen,
                None => break,
            }
        }
        Ok(file)
    }

    /// Reads a line into `self.bytes`. Returns false at the end.
    fn advance(&mut self) -> io::Result<bool> {
        self.bytes.clear();
        self.offset += (&mut self.reader).take(LONGEST_LINE).read_until(b'\n', &mut self.bytes)? as u64;
        if !self.bytes.ends_with(b"\n") {
            self.offset += self.reader.skip_until(b'\n')? as u64;
        }
        Ok(!self.bytes.is_empty())
    }

    /// Passes each further line to `take`, until it gives a result.
    fn scan<T>(&mut self, mut take: impl FnMut(BookLine) -> Option<T>) -> Result<Option<T>, BookError> {
        loop {
            let start = self.offset;
            if !self.advance()? {
                return Ok(None);
            }
            let broken = |cause: String| BookError::Byte(start, LineError::new(0, &cause).cause);
            if let Some(found) = take(parse_line(&decode_line(&self.bytes)).map_err(broken)?) {
                return Ok(Some(found));
            }
        }
    }

    /// The first position whose line starts at or after `offset`.
    fn position_from(&mut self, offset: u64) -> Result<Option<String>, BookError> {
        self.offset = self.reader.seek(SeekFrom::Start(offset.saturating_sub(1)))?;
        if offset > 0 {
            self.advance()?;
        }
        self.scan(|line| if let BookLine::Position(sfen) = line { Some(sfen.to_owned()) } else { None })
    }

    fn moves(&mut self, sfen: &str) -> Result<Vec<BookMove>, BookError> {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            match self.position_from(middle)? {
                Some(found) if found.as_str() < sfen => low = middle + 1,
                _ => high = middle,
            }
        }
        let mut moves = Vec::new();
        if self.position_from(low)?.is_some_and(|found| found == sfen) {
            // A position may be listed again under another move number.
            self.scan(|line| match line {
                BookLine::Position(next) if next != sfen => Some(()),
                BookLine::Move(mv) => {
                    moves.push(mv);
                    None
                }
                _ => None,
            })?;
        }
        Ok(moves)
    }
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
    use crate::shogi::testing::{mv, random_boards};

    fn entry(board: &Board) -> Vec<BookMove> {
        let book_move =
            |mv| BookMove { mv, reply: None, score: Some(Score::estimate(-5)), depth: None, count: 3 };
        board.legal_moves().into_iter().take(2).map(book_move).collect()
    }

    #[test]
    fn a_book_on_disk_answers_as_one_in_memory_does() {
        let boards: Vec<Board> = random_boards(15, 3).filter(|board| board.move_number() > 9).collect();
        let positions: Vec<_> = boards.iter().step_by(2).map(|board| (board.clone(), entry(board))).collect();
        let mut file = tempfile::NamedTempFile::new().unwrap();
        write(&mut file, "a test", &positions).unwrap();
        for mut book in [Book::on_disk, Book::open].map(|open| open(file.path()).unwrap()) {
            for (index, board) in boards.iter().enumerate() {
                let expected = if index % 2 == 0 { entry(board) } else { Vec::new() };
                assert_eq!(book.moves(board).unwrap(), expected);
                let flipped_moves = book.moves(&board.flipped()).unwrap();
                assert!(flipped_moves.iter().all(|entry| board.flipped().is_legal(entry.mv)));
                assert_eq!(flipped_moves.len(), expected.len());
            }
        }
    }

    #[test]
    fn a_large_book_that_is_not_sorted_is_refused() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        random_boards(16, 1).for_each(|board| writeln!(file, "sfen {board}\n7g7f").unwrap());
        assert!(matches!(Book::on_disk(file.path()), Err(BookError::Unsorted(_))));
    }

    #[test]
    fn fields_may_be_none_or_missing() {
        let text = format!(
            "\u{feff}{HEADER}\r\n// note\r\nsfen {}\r\n7g7f none none 3 # why\r\n2g2f\r\nresign\r\n",
            Board::start()
        );
        let moves = Book::read(text.as_bytes()).unwrap().moves(&Board::start()).unwrap();
        let bare = BookMove { mv: mv("2g2f"), reply: None, score: None, depth: None, count: 1 };
        assert_eq!(moves, [BookMove { mv: mv("7g7f"), depth: Some(3), ..bare }, bare]);
    }
}
