//! A `.db` book that stays on the disk.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::ops::Range;

use super::db_line::{BookLine, parse_line, parse_position};
use super::entry::{BookMove, Listing};
use super::error::BookError;
use super::format::BookFormat;
use super::index::{BookIndex, Entries, KeyedEntry};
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

fn fault(offset: u64, cause: &str) -> BookError {
    BookError::at(BookFormat::Db, offset, cause)
}

/// Only the board is sorted by, since programs differ in how they write the hands and the move number.
fn key_of(sfen: &str) -> Vec<u8> {
    sfen.split_whitespace().next().unwrap_or_default().into()
}

impl SortedDb {
    pub fn new(file: File) -> Result<Self, BookError> {
        let len = file.metadata()?.len();
        let mut reader = BufReader::new(file);
        if matches!(
            reader.fill_buf()?,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..]
        ) {
            return Err(BookError::Utf16);
        }
        let mut book = Self { reader, len, offset: 0, bytes: Vec::new() };
        book.entry_from(0)?.ok_or(BookError::Empty)?;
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

    /// Reads the next line of a search that began at `first`, and returns where it starts.
    fn next_line(&mut self, first: u64) -> Result<Option<u64>, BookError> {
        let start = self.offset;
        let has_line = self.advance()?;
        if self.offset - first > LONGEST_POSITION {
            return Err(fault(first, "no other position follows within 1 MB"));
        }
        Ok(has_line.then_some(start))
    }

    /// Goes to the first line that starts at or after `offset`.
    fn seek_line(&mut self, offset: u64) -> io::Result<()> {
        if offset != self.offset {
            let before = offset.saturating_sub(1);
            self.reader.seek_relative(before as i64 - self.offset as i64)?;
            self.offset = before;
            if offset > 0 {
                self.advance()?;
            }
        }
        Ok(())
    }

    /// The first bad line that it passes over goes in `bad_line`, if that is empty.
    pub fn moves(
        &mut self,
        index: &BookIndex,
        board: &Board,
        bad_line: &mut Option<BookError>,
    ) -> Result<Vec<BookMove>, BookError> {
        let mut listing = Listing::default();
        for first in index.find(self, &key_of(&board.to_string()))? {
            self.seek_line(first)?;
            let mut move_number = 1;
            while let Some(start) = self.next_line(first)? {
                let mut pass_over = |cause: String| _ = bad_line.get_or_insert_with(|| fault(start, &cause));
                match parse_line(&decode_line(&self.bytes)) {
                    Ok(BookLine::Nothing) => {}
                    Ok(BookLine::Position(sfen)) => match parse_position(sfen).map_err(pass_over) {
                        Ok((key, number)) if start == first && key == board.key() => move_number = number,
                        _ => break,
                    },
                    Ok(BookLine::Move(entry)) => {
                        listing.add(move_number, entry).map_err(|cause| fault(start, &cause))?;
                    }
                    Err(cause) => pass_over(cause),
                }
            }
        }
        Ok(listing.moves())
    }
}

impl Entries for SortedDb {
    type Key = Vec<u8>;
    const FORMAT: BookFormat = BookFormat::Db;

    fn span(&self) -> Range<u64> {
        0..self.len
    }

    fn entry_from(&mut self, offset: u64) -> Result<Option<KeyedEntry<Vec<u8>>>, BookError> {
        self.seek_line(offset)?;
        let first = self.offset;
        while let Some(start) = self.next_line(first)? {
            // Opening reads millions of lines, so the usual ones are not parsed.
            let key = if let Some(sfen @ [b'+'..=b'z', ..]) = self.bytes.strip_prefix(b"sfen ") {
                sfen[..sfen.iter().take_while(|byte| byte.is_ascii_graphic()).count()].to_vec()
            } else if self.bytes.contains(&b'/')
                && let Ok(BookLine::Position(sfen)) = parse_line(&decode_line(&self.bytes))
            {
                key_of(sfen)
            } else {
                continue;
            };
            return Ok(Some(KeyedEntry { key, bytes: start..self.offset }));
        }
        Ok(None)
    }
}
