//! Training positions: their file formats, and streaming them.

pub mod dataset;
mod huffman;
pub mod packed;
