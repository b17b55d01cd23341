//! The CSA format.

mod codes;
mod dojo;
mod headers;
mod read;
mod scanner;
mod summary;
mod time_control;
mod write;

pub(super) use codes::{kind_code, kind_from_code, opens};
pub(super) use read::{read, read_move};
pub(super) use scanner::CsaScanner;
pub(super) use write::write;
