//! The JSON Kifu Format.

mod read;
mod schema;
mod write;

pub(super) use read::read;
pub(super) use write::write;
