//! `ShogiGUI`'s `.sbk` format: one Protocol Buffers message that lists states, each a position with its moves.
//!
//! Most states have no SFEN, only a move that leads to them, so the book must be read whole.

use std::collections::HashMap;

use prost::Message;
use prost::encoding::{DecodeContext, WireType, decode_key, skip_field};

use super::entry::{BookMove, MovesByPosition};
use super::error::BookError;
use super::format::BookFormat;
use crate::shogi::{Board, Key, Move, PieceKind, Square};

/// The number of the book's field that holds a state.
const STATE_FIELD: u32 = 3;
const LONGEST_STATE: usize = 1 << 20;
/// The most states that may wait to be read, each with its board.
const MOST_WAITING: usize = 100_000;

// The marks that a person can give a move: 絶対手, 疑問手 and 悪手.
const FORCED: i32 = 1;
const DUBIOUS: i32 = 3;
const BLUNDER: i32 = 4;

/// The fields that play needs.
#[derive(Message)]
struct SbkState {
    #[prost(string, tag = "7")]
    sfen: String,
    #[prost(message, repeated, tag = "9")]
    moves: Vec<SbkMove>,
}

#[derive(Message)]
struct SbkMove {
    #[prost(int32, tag = "1")]
    bits: i32,
    #[prost(int32, tag = "2")]
    mark: i32,
    #[prost(int32, tag = "3")]
    weight: i32,
    /// The index of the state that it leads to, or negative for none.
    #[prost(int32, tag = "4")]
    next: i32,
}

impl SbkMove {
    /// From the lowest, four bits each are the origin's rank and file, or 0 for a drop, and the destination's. Bit
    /// 19 promotes, and the piece starts at bit 24.
    fn mv(&self) -> Option<Move> {
        let nibble = |shift: u32| self.bits >> shift & 15;
        let square = |shift| {
            let [rank, file] = [nibble(shift), nibble(shift + 4)].map(|number| number as u8);
            Square::from_usi(b'0' + file, b'a' - 1 + rank)
        };
        let to = square(8)?;
        if (nibble(0), nibble(4)) == (0, 0) {
            let kind = PieceKind::BY_RANK.into_iter().rev().nth(usize::try_from(nibble(24) - 1).ok()?)?;
            return Some(Move::drop(kind, to));
        }
        square(0).filter(|&from| from != to).map(|from| Move::new(from, to, self.bits >> 19 & 1 == 1))
    }
}

fn fault(offset: usize, cause: &str) -> BookError {
    BookError::at(BookFormat::Sbk, offset as u64, cause)
}

/// Where each state's length is. They are decoded one at a time, since all together take many times their bytes.
fn find_states(bytes: &[u8]) -> Result<Vec<u32>, BookError> {
    let (mut rest, mut offsets) = (bytes, Vec::new());
    while !rest.is_empty() {
        let start = bytes.len() - rest.len();
        let broken = |_| fault(start, "the field here is damaged, or the file ends within it");
        let (number, wire_type) = decode_key(&mut rest).map_err(broken)?;
        let body = rest;
        skip_field(wire_type, number, &mut rest, DecodeContext::default()).map_err(broken)?;
        if number <= STATE_FIELD && wire_type != WireType::LengthDelimited {
            return Err(fault(start, "the field here has the wrong type"));
        } else if number == STATE_FIELD {
            if body.len() - rest.len() > LONGEST_STATE {
                return Err(fault(start, "a position takes more than 1 MB"));
            }
            offsets.push((bytes.len() - body.len()) as u32);
        }
    }
    Ok(offsets)
}

struct SbkReader<'a> {
    bytes: &'a [u8],
    offsets: Vec<u32>,
    /// Whether each state has been given a board.
    is_reached: Vec<bool>,
    waiting: Vec<(usize, Board)>,
    positions: MovesByPosition,
    /// They are obeyed last, since a position may be in several states.
    marks: HashMap<Key, HashMap<Move, i32>>,
}

impl SbkReader<'_> {
    fn fault(&self, index: usize, cause: &str) -> BookError {
        fault(self.offsets[index] as usize, &format!("position {index}: {cause}"))
    }

    fn state(&self, index: usize) -> Result<SbkState, BookError> {
        SbkState::decode_length_delimited(&self.bytes[self.offsets[index] as usize..])
            .map_err(|cause| self.fault(index, &cause.to_string()))
    }

    /// The board of a state that has an SFEN, or of the first, which without one is the usual start.
    fn root_board(&self, index: usize) -> Result<Board, BookError> {
        match self.state(index)?.sfen.as_str() {
            "" => Ok(Board::start()),
            sfen => sfen.parse::<Board>().map_err(|cause| self.fault(index, &cause.to_string())),
        }
    }

    /// Takes a state's moves, and leaves the states that they lead to waiting.
    fn visit(&mut self, state: &SbkState, board: &Board) -> Result<(), String> {
        for listed in &state.moves {
            let mv = listed.mv().ok_or_else(|| format!("{:#010x} is not a move", listed.bits))?;
            // A move that was added by hand has no weight. Marks are this format's way to bar a move.
            let entry = BookMove { count: listed.weight.max(1) as u64, ..BookMove::bare(mv) };
            self.positions.entry(board.key()).or_default().add(1, entry)?;
            if matches!(listed.mark, FORCED | DUBIOUS | BLUNDER) {
                self.marks.entry(board.key()).or_default().insert(mv, listed.mark);
            }
            let Ok(next) = usize::try_from(listed.next) else { continue };
            let lost = || format!("{mv} leads to position {next}, but the file ends before that");
            let is_reached = self.is_reached.get_mut(next).ok_or_else(lost)?;
            if !*is_reached && board.is_legal(mv) {
                *is_reached = true;
                self.waiting.push((next, board.after(mv)));
            }
        }
        if self.waiting.len() > MOST_WAITING {
            return Err(format!("more than {MOST_WAITING} lines branch off the one that leads here"));
        }
        Ok(())
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<MovesByPosition, BookError> {
    let offsets = find_states(bytes)?;
    let count = offsets.len();
    let (is_reached, waiting, positions, marks) = Default::default();
    let mut reader = SbkReader { bytes, offsets, is_reached, waiting, positions, marks };
    // A state's own SFEN is trusted over a move that leads to it.
    let has_sfen = |index| reader.state(index).map(|state| index == 0 || !state.sfen.is_empty());
    let is_root: Vec<bool> = (0..count).map(has_sfen).collect::<Result<_, _>>()?;
    reader.is_reached.clone_from(&is_root);
    for root in (0..count).filter(|&index| is_root[index]) {
        reader.waiting.push((root, reader.root_board(root)?));
        while let Some((index, board)) = reader.waiting.pop() {
            reader.visit(&reader.state(index)?, &board).map_err(|cause| reader.fault(index, &cause))?;
        }
    }
    for (key, marks) in reader.marks {
        let wanted = marks.values().find(|&&mark| mark == FORCED);
        reader.positions.entry(key).or_default().retain(|entry| marks.get(&entry.mv) == wanted);
    }
    if count == 0 { Err(BookError::Empty) } else { Ok(reader.positions) }
}
