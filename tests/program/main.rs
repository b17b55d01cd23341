//! Tests of the program and the library from outside, in one binary so that they link once.

mod analyze;
mod annotating;
mod book;
mod client;
mod commands;
mod convert;
mod difficulty;
mod errors;
mod game_files;
mod help;
mod losing;
mod mate;
mod naming;
mod rating;
mod reading;
mod rules;
mod selfplay;
mod styles;
mod train;
mod train_eval;
mod usi;
mod usi_bad_input;
mod usi_log;
mod usi_random;
mod usi_rules;
mod writing;
