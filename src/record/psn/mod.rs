//! Portable Shogi Notation, which is read and never written.

mod moves;
mod read;
mod scanner;
mod tags;
mod tokens;

pub(super) use read::read;
pub(super) use scanner::{PsnScanner, opens};
