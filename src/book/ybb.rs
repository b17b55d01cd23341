//! `YaneuraOu`'s `.ybb` format: a header, an index sorted by `PackedSfen`, and the moves. Numbers are little-endian.

use std::ops::Range;

use super::entry::{BookMove, Listing, score_of};
use super::error::BookError;
use super::format::BookFormat;
use super::index::{BookIndex, Entries, KeyedEntry};
use super::storage::{BookBytes, field};
use crate::shogi::{Board, Move, huffman};

const MAGIC: &[u8; 16] = b"YANE-BINBOOK-V1\0";
/// The magic, the number of positions and the flags.
const HEADER_SIZE: u64 = 32;
/// The board, where its moves start, its move number and how many moves it has.
const INDEX_ENTRY_SIZE: u64 = 44;
/// The one flag: each move has a depth after its score.
const HAS_DEPTHS: u64 = 1;
/// No move, a pass, resignation and a declaration, which are written as moves that stay on their squares.
const NOT_MOVES: [u16; 4] = [0, 129, 258, 387];

pub(super) struct YbbBook {
    bytes: BookBytes,
    positions: u64,
    has_depths: bool,
}

struct YbbPosition {
    number: u16,
    /// Where its moves are in the file, and how many bytes they take.
    start: u64,
    len: u64,
}

fn fault(offset: u64, cause: &str) -> BookError {
    BookError::at(BookFormat::Ybb, offset, cause)
}

fn index_offset(index: u64) -> u64 {
    HEADER_SIZE + index * INDEX_ENTRY_SIZE
}

impl YbbBook {
    pub fn new(mut bytes: BookBytes) -> Result<Self, BookError> {
        let (mut header, len) = ([0; HEADER_SIZE as usize], bytes.len());
        if len < HEADER_SIZE {
            return Err(fault(len, "the file ends within its header"));
        }
        bytes.fill(0, &mut header)?;
        let [positions, flags] = [16, 24].map(|offset| u64::from_le_bytes(field(&header, offset)));
        if !header.starts_with(MAGIC) {
            return Err(fault(0, "it does not start with YANE-BINBOOK-V1"));
        } else if flags & !HAS_DEPTHS != 0 {
            return Err(fault(24, &format!("the flags {flags:#x} are unknown")));
        } else if positions > (len - HEADER_SIZE) / INDEX_ENTRY_SIZE {
            return Err(fault(len, &format!("the file ends within its index of {positions} positions")));
        } else if positions == 0 {
            return Err(BookError::Empty);
        }
        let mut book = Self { bytes, positions, has_depths: flags == HAS_DEPTHS };
        book.check()?;
        Ok(book)
    }

    fn check(&mut self) -> Result<(), BookError> {
        let (len, mut end) = (self.bytes.len(), index_offset(self.positions));
        let mut room = len - end;
        for offset in self.bytes.entries_to_check(self.positions).map(index_offset) {
            let position = self.position_at(offset)?;
            // Otherwise a small file could have the same moves checked without end.
            room = (room.checked_sub(position.len))
                .ok_or_else(|| fault(offset, "the index lists more moves than the file holds"))?;
            self.add_moves(&position, &mut Listing::default())?;
            end = end.max(position.start + position.len);
        }
        let mut next = vec![0; MAGIC.len().min((len - end) as usize)];
        self.bytes.fill(end, &mut next)?;
        if [&MAGIC[..], b"#YANEURAOU", b"sfen "]
            .iter()
            .any(|start| next.trim_ascii_start().starts_with(start))
        {
            return Err(fault(
                end,
                "this format cannot be appended to; merge the books in an editor of books",
            ));
        }
        Ok(())
    }

    fn move_size(&self) -> usize {
        if self.has_depths { 6 } else { 4 }
    }

    fn position_at(&mut self, offset: u64) -> Result<YbbPosition, BookError> {
        let mut entry = [0; INDEX_ENTRY_SIZE as usize];
        self.bytes.fill(offset, &mut entry)?;
        if huffman::unpack(&entry[..32], &huffman::PSV).is_none() {
            return Err(fault(offset, "the bits do not spell a board"));
        }
        let start = index_offset(self.positions).saturating_add(u64::from_le_bytes(field(&entry, 32)));
        let len = u64::from(u16::from_le_bytes(field(&entry, 42))) * self.move_size() as u64;
        if start.saturating_add(len) > self.bytes.len() {
            return Err(fault(offset, "the file ends before this position's moves do"));
        }
        Ok(YbbPosition { number: u16::from_le_bytes(field(&entry, 40)), start, len })
    }

    fn add_moves(&mut self, position: &YbbPosition, listing: &mut Listing) -> Result<(), BookError> {
        let (mut bytes, size) = (vec![0; position.len as usize], self.move_size());
        self.bytes.fill(position.start, &mut bytes)?;
        for (entry, offset) in bytes.chunks(size).zip((position.start..).step_by(size)) {
            let bits = u16::from_le_bytes(field(entry, 0));
            if NOT_MOVES.contains(&bits) {
                continue;
            }
            let mv =
                Move::from_bits(bits).ok_or_else(|| fault(offset, &format!("{bits:#06x} is not a move")))?;
            let score = Some(score_of(i16::from_le_bytes(field(entry, 2)).into()));
            let depth = self.has_depths.then(|| u16::from_le_bytes(field(entry, 4)));
            listing
                .add(position.number.max(1).into(), BookMove { score, depth, ..BookMove::bare(mv) })
                .map_err(|cause| fault(offset, &cause))?;
        }
        Ok(())
    }

    pub fn moves(&mut self, index: &BookIndex, board: &Board) -> Result<Vec<BookMove>, BookError> {
        let (Some(packed), mut listing) = (huffman::pack(board), Listing::default()) else {
            return Ok(Vec::new());
        };
        for offset in index.find(self, &packed)? {
            let position = self.position_at(offset)?;
            self.add_moves(&position, &mut listing)?;
        }
        Ok(listing.moves())
    }
}

impl Entries for YbbBook {
    type Key = [u8; 32];
    const FORMAT: BookFormat = BookFormat::Ybb;

    fn span(&self) -> Range<u64> {
        HEADER_SIZE..index_offset(self.positions)
    }

    fn entry_from(&mut self, offset: u64) -> Result<Option<KeyedEntry<Self::Key>>, BookError> {
        let index = (offset - HEADER_SIZE).div_ceil(INDEX_ENTRY_SIZE);
        if index >= self.positions {
            return Ok(None);
        }
        let mut key = [0; 32];
        self.bytes.fill(index_offset(index), &mut key)?;
        Ok(Some(KeyedEntry { key, bytes: index_offset(index)..index_offset(index + 1) }))
    }
}
