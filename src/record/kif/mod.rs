//! KIF and KI2, which share everything but how they list moves.

mod diagram;
mod line;
mod read;
mod start;
mod write;

pub(super) use line::KifLine;
pub(super) use read::read;
pub(super) use write::{KifStyle, write};
