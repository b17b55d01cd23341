//! Which weights there are, and in what order. The engine, the trainer and the weights file share this.
//!
//! Weights come in rows: one number for each safety unit, then one for each value unit. A square's row is the
//! sum of two parts, one for its place on the board and one for its place relative to the king.

use super::threats::Threats;
use crate::shogi::{Piece, PieceKind, Square};

/// The number of safety units, and of value units, on each side.
pub const UNITS: usize = 32;
pub const ROW_LEN: usize = 2 * UNITS;
/// The first value units are gated by their own side's safety, and the rest by the opponent's.
pub const OWN_GATES: usize = 24;

/// The quantisation scales: the integer that stands for 1 in a safety unit, in a value unit, and in a gate. A gate is
/// its floor plus its rise times a safety.
pub const SAFETY_ONE: i32 = 2048;
pub const VALUE_ONE: i32 = 4096;
pub const GATE_ONE: i32 = 1024;

/// Six bits: for each side, its stepping attacks on a square (0 to 3) and whether any of its sliders attacks it.
pub const ATTACK_STATES: usize = 64;
/// A [`Piece::code`](crate::shogi::Piece::code), whether it is defended and whether it is attacked.
pub const PIECE_STATES: usize = 4 * (Piece::CODES - 2);
/// The rows of one place (a square, or an offset from the king): attack states, piece states, and a spare one. Being
/// odd, the count spreads equal states of different squares over the cache's sets.
pub const STATES: usize = ATTACK_STATES + PIECE_STATES + 1;

/// The board is mirrored so that the king is on files 1 to 5.
pub const KING_SQUARES: usize = 45;
/// The 81 squares, then 9 file distances by 17 rank offsets from the king.
pub const PLACES: usize = Square::COUNT + 9 * 17;
/// The pieces that one side could hold.
const HAND_SLOTS: usize = 38;

pub const HAND_ROWS: usize = PLACES * STATES;
pub const KING_ROWS: usize = HAND_ROWS + 2 * HAND_SLOTS;
/// Two rows, added to the sums of the mover and of the other side.
pub const TURN_ROWS: usize = KING_ROWS + KING_SQUARES;
/// Two rows, for the mover and the other side: each gate's floor, then its rise.
pub const GATE_ROWS: usize = TURN_ROWS + 2;
/// The weights of the mover's and the other side's safety units, then a row that starts with the bias.
pub const STABILITY_ROWS: usize = GATE_ROWS + 2;
pub const THREAT_ROWS: usize = STABILITY_ROWS + 2;
pub const ROWS: usize = THREAT_ROWS + Threats::ROWS;

/// The first rows of the two places whose sum is `square` for a king on `king`. Both are as the side sees them.
#[inline(always)]
pub fn places(king: Square, square: Square) -> [usize; 2] {
    let relative = (square.file() - king.file()).abs() * 17 + square.rank() - king.rank() + 8;
    [square.index() * STATES, (Square::COUNT + relative as usize) * STATES]
}

/// The row, counted from [`HAND_ROWS`], for the zero-based `nth` piece of a kind in the own or the other hand.
#[inline(always)]
pub fn hand_row(own: bool, kind: PieceKind, nth: u32) -> usize {
    const FIRST: [usize; 8] = [0, 18, 22, 26, 30, 32, 34, HAND_SLOTS];
    usize::from(!own) * HAND_SLOTS + FIRST[kind.unpromoted().index()] + nth as usize
}

/// The integers that stand for 1 in the two halves of a row.
pub fn ones(row: usize) -> [i32; 2] {
    if (GATE_ROWS..THREAT_ROWS).contains(&row) { [GATE_ONE; 2] } else { [SAFETY_ONE, VALUE_ONE] }
}
