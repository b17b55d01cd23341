//! What all commands share: reading the files that they are given, printing, and showing progress.

pub mod bar;
pub mod common;
pub mod eval_flags;
pub mod games;
pub mod input;
pub mod player_name;
