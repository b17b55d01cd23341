//! The CSA format.

mod codes;
mod headers;
mod read;
mod summary;
mod time_control;
mod write;

pub(super) use codes::{kind_code, kind_from_code, opens};
pub(super) use read::read;
pub(super) use write::write;
