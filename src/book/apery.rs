//! Apery's `.bin` format: entries of a position's key, a move, a count and a score, sorted by key. Numbers are
//! little-endian.

use std::ops::Range;
use std::sync::LazyLock;

use rand_mt::Mt64;

use super::entry::{BookMove, Listing, score_of};
use super::error::BookError;
use super::format::BookFormat;
use super::index::{BookIndex, Entries, KeyedEntry};
use super::storage::{BookBytes, field};
use crate::shogi::{Board, Color, Move, PieceKind, Square};

const ENTRY_SIZE: u64 = 16;

/// The Zobrist numbers, which are the first outputs of MT19937-64 with its standard seed, in this order.
struct AperyKeys {
    /// Sente's pieces count from 1 and gote's from 17.
    pieces: Vec<[u64; Square::COUNT]>,
    /// For each kind from pawn to rook, a number for each count.
    hand: [[u64; 19]; 7],
    gote_to_move: u64,
}

static KEYS: LazyLock<AperyKeys> = LazyLock::new(|| {
    let mut twister = Mt64::new_unseeded();
    AperyKeys {
        pieces: (0..31).map(|_| std::array::from_fn(|_| twister.next_u64())).collect(),
        hand: std::array::from_fn(|_| std::array::from_fn(|_| twister.next_u64())),
        gote_to_move: twister.next_u64(),
    }
});

/// Only the mover's hand counts, since the other holds what is left.
fn key_of(board: &Board) -> u64 {
    let (keys, mover) = (&*KEYS, board.side_to_move());
    let on_board = Square::all().filter_map(|square| {
        let piece = board.piece_on(square)?;
        let first = if piece.color() == Color::Black { 1 } else { 17 };
        Some(keys.pieces[first + piece.kind().index()][square.index()])
    });
    let kinds = PieceKind::BY_RANK.into_iter().rev().zip(&keys.hand);
    let in_hand = kinds.map(|(kind, by_count)| by_count[board.hand(mover).count(kind) as usize]);
    let turn = if mover == Color::White { keys.gote_to_move } else { 0 };
    on_board.chain(in_hand).fold(turn, |key, number| key ^ number)
}

pub(super) struct AperyBook(BookBytes);

fn fault(offset: u64, cause: &str) -> BookError {
    BookError::at(BookFormat::Apery, offset, cause)
}

impl AperyBook {
    pub fn new(bytes: BookBytes) -> Result<Self, BookError> {
        let entries = bytes.len() / ENTRY_SIZE;
        if !bytes.len().is_multiple_of(ENTRY_SIZE) {
            return Err(fault(entries * ENTRY_SIZE, "the file ends within an entry of 16 bytes"));
        } else if entries == 0 {
            return Err(BookError::Empty);
        }
        let mut book = Self(bytes);
        for index in book.0.entries_to_check(entries) {
            book.move_at(index * ENTRY_SIZE)?;
        }
        Ok(book)
    }

    fn entry_at(&mut self, offset: u64) -> Result<[u8; ENTRY_SIZE as usize], BookError> {
        let mut entry = [0; _];
        self.0.fill(offset, &mut entry)?;
        Ok(entry)
    }

    fn move_at(&mut self, offset: u64) -> Result<BookMove, BookError> {
        let entry = self.entry_at(offset)?;
        let bits = u16::from_le_bytes(field(&entry, 8));
        // The only flag is for a promotion.
        let mv = (Move::from_apery_bits(bits).filter(|mv| bits >> 14 == u16::from(mv.is_promotion())))
            .ok_or_else(|| fault(offset, &format!("{bits:#06x} is not a move")))?;
        let count = u16::from_le_bytes(field(&entry, 10)).into();
        let score = Some(score_of(i32::from_le_bytes(field(&entry, 12))));
        Ok(BookMove { score, count, ..BookMove::bare(mv) })
    }

    pub fn moves(&mut self, index: &BookIndex, board: &Board) -> Result<Vec<BookMove>, BookError> {
        let mut listing = Listing::default();
        for offset in index.find(self, &key_of(board))? {
            listing.add(1, self.move_at(offset)?).map_err(|cause| fault(offset, &cause))?;
        }
        Ok(listing.moves())
    }
}

impl Entries for AperyBook {
    type Key = u64;
    const FORMAT: BookFormat = BookFormat::Apery;

    fn span(&self) -> Range<u64> {
        0..self.0.len()
    }

    fn entry_from(&mut self, offset: u64) -> Result<Option<KeyedEntry<u64>>, BookError> {
        let start = offset.next_multiple_of(ENTRY_SIZE);
        if start >= self.0.len() {
            return Ok(None);
        }
        let key = u64::from_le_bytes(field(&self.entry_at(start)?, 0));
        Ok(Some(KeyedEntry { key, bytes: start..start + ENTRY_SIZE }))
    }
}
