//! Shobute, a USI shogi engine.
//!
//! The engine is used as a program. The library offers the rules, in [`shogi`], and the program itself, as
//! [`cli::run`].

mod book;
pub mod cli;
mod console;
mod difficulty;
mod eval;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzz;
mod lab;
mod language;
mod mate;
mod platform;
mod play;
mod policy;
mod record;
mod review;
mod search;
pub mod shogi;
mod stats;
mod usi;
