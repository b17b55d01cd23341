//! The USI protocol: text in and out, and nothing else. `docs/usi.md` describes it.

pub mod bench;
pub mod command;
mod diagram;
pub mod options;
mod output;
mod runner;
mod sentences;
mod session;
mod spin;
#[cfg(feature = "tuning")]
mod tuning;

pub use session::run;
