//! The rules of shogi. Nothing here reads or writes a file.
//!
//! A [`Board`] is one moment of a game; a [`Position`] adds the moves that led to it.
//!
//! ```
//! use shobute::shogi::{Board, Position};
//!
//! let mut position = Position::new(Board::start());
//! position.play("7g7f".parse()?)?;
//! assert_eq!(position.board().legal_moves().len(), 30);
//! assert!(position.play("3c3e".parse()?).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attack_counts;
mod bitboard;
mod board;
mod checks;
mod color;
mod entering_king;
pub(crate) mod geometry;
mod hand;
mod handicap;
pub(crate) mod huffman;
mod legality;
mod movegen;
mod moves;
mod perft;
mod piece;
mod position;
mod repetition;
mod result;
mod see;
mod setup;
mod sfen;
pub(crate) mod shape;
mod square;
#[cfg(test)]
pub(crate) mod testing;
mod zobrist;

pub(crate) use bitboard::Bitboard;
pub use board::Board;
pub(crate) use color::ByColor;
pub use color::Color;
pub(crate) use entering_king::{EnteringKingRule, EnteringKingWin};
pub(crate) use hand::Hand;
pub(crate) use handicap::Handicap;
pub(crate) use movegen::{MAX_MOVES, MoveClass, MoveSink, Promotions};
pub(crate) use moves::Origin;
pub use moves::{Move, ParseMoveError};
pub use perft::perft;
pub(crate) use piece::{Movement, Piece, PieceKind};
pub use position::{IllegalMove, Position, PositionError};
pub(crate) use repetition::{Recurrence, Repetition};
pub(crate) use result::GameResult;
pub(crate) use see::Material;
pub(crate) use setup::Setup;
pub use setup::SetupError;
pub use sfen::SfenError;
pub(crate) use square::Square;
pub(crate) use zobrist::Key;
