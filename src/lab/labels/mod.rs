//! Labelled moves, which the error model is fitted to: the evidence before a person's move, and what a deep search says
//! that it lost.

mod file;
mod labelling;

pub use file::{LabelledGame, LabelledMove};
pub use labelling::Labelling;
