//! The USI protocol: text in and out, and nothing else. `docs/usi.md` describes it.

pub mod bench;
mod command;
mod diagram;
mod options;
mod output;
mod runner;
mod session;
#[cfg(feature = "tuning")]
mod tuning;

pub use session::run;
