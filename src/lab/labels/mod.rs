//! Labelled moves, which the error model is fitted to: the evidence before a person's move, and what a deep search says
//! that it lost.

mod file;
mod labelling;

#[cfg(any(test, feature = "fuzzing"))]
pub use file::read_lines;
pub use file::{LabelledGame, LabelledMove, read};
pub use labelling::Labelling;
