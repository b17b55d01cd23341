//! Tests of the program and the library from outside, in one binary so that they link once.

mod analyze;
mod book;
mod client;
mod commands;
mod convert;
mod difficulty;
mod mate;
mod rules;
mod train_eval;
mod usi;
mod usi_bad_input;
mod usi_rules;
