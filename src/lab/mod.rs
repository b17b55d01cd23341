//! Everything that makes or measures models. No part of the engine uses it. `docs/training.md` describes it.

mod adam;
mod calibration;
mod commands;
pub mod fit;
mod game;
pub mod game_lines;
mod judge;
pub mod labels;
mod markdown;
mod openings;
mod player;
pub mod positions;
mod rated_players;
mod rating_accuracy;
mod sampling;
mod selfplay;
pub mod sparring;
mod study;
mod trainer;
mod usi_client;
mod workers;

pub use commands::LabCommand;
