//! Why a book cannot be read.

use std::io;

use super::format::BookFormat;
use super::storage::LARGEST_IN_MEMORY;
use crate::platform::LineError;

const MEGABYTES: u64 = LARGEST_IN_MEMORY >> 20;

#[derive(Debug, thiserror::Error)]
pub enum BookError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Line(#[from] LineError),
    /// A fault in a binary book, or in a large one where counting the lines would take too long.
    #[error("{format} book, byte {offset}: {cause}")]
    Byte { format: BookFormat, offset: u64, cause: String },
    #[error("it is not a regular file")]
    NotAFile,
    #[error("it is not a .db, .ybb, .sbk or Apery book (if it is an archive, unpack it)")]
    UnknownFormat,
    #[error("it has no positions")]
    Empty,
    #[error("{0} book, byte {1}: too many positions are out of order; sort the book")]
    Unsorted(BookFormat, u64),
    #[error("a .db book of over {MEGABYTES} MB cannot be in UTF-16; save it as UTF-8")]
    Utf16,
    #[error("this {0} book is too large, at over {MEGABYTES} MB; convert it to a sorted .db book")]
    TooLarge(BookFormat),
}

impl BookError {
    /// The cause is made fit for a terminal, as a line's is.
    pub(super) fn at(format: BookFormat, offset: u64, cause: &str) -> Self {
        Self::Byte { format, offset, cause: LineError::new(0, cause).cause }
    }
}
