//! KIF and KI2, which share everything but how they list moves.

mod article;
mod diagram;
mod line;
mod read;
mod result;
mod running;
mod scanner;
mod start;
mod words;
mod write;

pub(super) use line::KifLine;
pub(super) use read::read;
pub(super) use scanner::KifScanner;
pub(super) use write::{KifStyle, write};
