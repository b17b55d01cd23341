//! Training positions: their file formats, and streaming them.

pub mod dataset;
pub mod packed;
