//! Apery's `.bin` format: entries of a position's key, a move, a count and a score, sorted by key. Numbers are
//! little-endian.

use std::sync::LazyLock;

use rand_mt::Mt64;

use super::entry::BookMove;
use super::error::BookError;
use super::format::BookFormat;
use super::storage::{BookBytes, field, partition_point};
use crate::eval::Score;
use crate::shogi::{Board, Color, Move, PieceKind, Square};

const ENTRY_SIZE: usize = 16;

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

fn fault(index: u64, cause: &str) -> BookError {
    BookError::at(BookFormat::Apery, index * ENTRY_SIZE as u64, cause)
}

impl AperyBook {
    pub fn new(bytes: BookBytes) -> Result<Self, BookError> {
        let mut book = Self(bytes);
        if !book.0.len().is_multiple_of(ENTRY_SIZE as u64) {
            return Err(fault(book.entries(), "the file ends within an entry of 16 bytes"));
        } else if book.entries() == 0 {
            return Err(BookError::Empty);
        }
        let (mut last, mut unsorted_at) = (0, None);
        for index in book.0.entries_to_check(book.entries()) {
            let (key, _) = book.entry(index)?;
            unsorted_at = unsorted_at.or((key < last).then_some(index * ENTRY_SIZE as u64));
            last = key;
        }
        // Apery itself reads a book whole, and so takes one in any order.
        match (unsorted_at, &mut book.0) {
            (None, _) => {}
            (Some(_), BookBytes::Memory(bytes)) => {
                bytes
                    .as_chunks_mut::<ENTRY_SIZE>()
                    .0
                    .sort_by_key(|entry| u64::from_le_bytes(field(entry, 0)));
            }
            (Some(offset), _) => return Err(BookError::Unsorted(BookFormat::Apery, offset)),
        }
        Ok(book)
    }

    fn entries(&self) -> u64 {
        self.0.len() / ENTRY_SIZE as u64
    }

    fn entry(&self, index: u64) -> Result<(u64, BookMove), BookError> {
        let mut entry = [0; ENTRY_SIZE];
        self.0.fill(index * ENTRY_SIZE as u64, &mut entry)?;
        let bits = u16::from_le_bytes(field(&entry, 8));
        // The only flag is for a promotion.
        let mv = (Move::from_apery_bits(bits).filter(|mv| bits >> 14 == u16::from(mv.is_promotion())))
            .ok_or_else(|| fault(index, &format!("{bits:#06x} is not a move")))?;
        let count = u16::from_le_bytes(field(&entry, 10)).into();
        let score = Some(Score::estimate(i32::from_le_bytes(field(&entry, 12))));
        Ok((u64::from_le_bytes(field(&entry, 0)), BookMove { score, count, ..BookMove::bare(mv) }))
    }

    pub fn moves(&self, board: &Board) -> Result<Vec<BookMove>, BookError> {
        let (key, mut moves) = (key_of(board), Vec::new());
        let first = partition_point(self.entries(), |index| self.entry(index).map(|(found, _)| found < key))?;
        for index in first..self.entries() {
            match self.entry(index)? {
                (found, entry) if found == key => {
                    entry.add_to(&mut moves).map_err(|cause| fault(index, &cause))?;
                }
                _ => break,
            }
        }
        Ok(moves)
    }
}
