//! The JSON Kifu Format.

mod read;
mod scanner;
mod schema;
mod unparsed;
mod write;

pub(super) use read::read;
pub(super) use scanner::JkfScanner;
pub(super) use write::write;
