//! Binary search of a sorted `.db` book on the disk.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom};

use super::db::{BookLine, parse_line, without_number};
use super::entry::BookMove;
use super::error::BookError;
use super::format::BookFormat;
use super::storage::{SPOT_CHECKS, partition_point};
use crate::platform::decode_line;
use crate::shogi::Board;

/// The most bytes that are read in looking for the next position, so that a damaged file costs little time.
const LONGEST_POSITION: u64 = 1 << 20;

pub(super) struct SortedDb {
    reader: BufReader<File>,
    len: u64,
    /// Where the next line starts.
    offset: u64,
    bytes: Vec<u8>,
}

impl SortedDb {
    pub fn new(file: File) -> Result<Self, BookError> {
        let len = file.metadata()?.len();
        let mut reader = BufReader::with_capacity(4096, file);
        if matches!(
            reader.fill_buf()?,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..]
        ) {
            return Err(BookError::Utf16);
        }
        let mut book = Self { reader, len, offset: 0, bytes: Vec::new() };
        let mut last = book.position_from(0)?.ok_or(BookError::Empty)?;
        for offset in (1..SPOT_CHECKS).map(|spot| len / SPOT_CHECKS * spot) {
            match book.position_from(offset)? {
                Some(sfen) if sfen < last => return Err(BookError::Unsorted(BookFormat::Db, offset)),
                Some(sfen) => last = sfen,
                None => break,
            }
        }
        Ok(book)
    }

    /// Reads a line, or too much of one, into `self.bytes`. Returns false at the end. Both CR and LF end a line,
    /// since the empty one between them does no harm.
    fn advance(&mut self) -> io::Result<bool> {
        self.bytes.clear();
        while self.bytes.len() as u64 <= LONGEST_POSITION {
            let buffer = self.reader.fill_buf()?;
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.bytes.extend_from_slice(&buffer[..used]);
            self.reader.consume(used);
            self.offset += used as u64;
            if end.is_some() || used == 0 {
                break;
            }
        }
        Ok(!self.bytes.is_empty())
    }

    /// Passes each further line to `take`, until it gives a result.
    fn scan<T>(
        &mut self,
        mut take: impl FnMut(BookLine) -> Result<Option<T>, String>,
    ) -> Result<Option<T>, BookError> {
        let (first, mut start) = (self.offset, self.offset);
        while self.advance()? {
            if self.offset - first > LONGEST_POSITION {
                return Err(BookError::at(BookFormat::Db, first, "no other position follows within 1 MB"));
            }
            // DOS ends a file with a control character.
            let text = decode_line(&self.bytes);
            let found = parse_line(text.trim_end_matches(['\x1a', '\0'])).and_then(&mut take);
            if let Some(found) = found.map_err(|cause| BookError::at(BookFormat::Db, start, &cause))? {
                return Ok(Some(found));
            }
            start = self.offset;
        }
        Ok(None)
    }

    /// The first position whose line starts at or after `offset`.
    fn position_from(&mut self, offset: u64) -> Result<Option<String>, BookError> {
        self.offset = self.reader.seek(SeekFrom::Start(offset.saturating_sub(1)))?;
        if offset > 0 {
            self.advance()?;
        }
        self.scan(|line| Ok(if let BookLine::Position(sfen) = line { Some(sfen.to_owned()) } else { None }))
    }

    pub fn moves(&mut self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        let sfen = board.to_string();
        let (sfen, mut moves) = (without_number(&sfen), Vec::new());
        let first = partition_point(self.len, |offset| {
            self.position_from(offset).map(|found| found.is_some_and(|found| found.as_str() < sfen))
        })?;
        if self.position_from(first)?.is_some_and(|found| found == sfen) {
            // A position may be listed again under another move number.
            self.scan(|line| match line {
                BookLine::Position(next) if next != sfen => Ok(Some(())),
                BookLine::Move(entry) => entry.add_to(&mut moves).map(|()| None),
                _ => Ok(None),
            })?;
        }
        Ok(moves)
    }
}
