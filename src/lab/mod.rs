//! Everything that makes or measures models. No part of the engine uses it. `docs/training.md` describes it.

pub mod calibration;
pub mod fit;
mod game;
pub mod game_lines;
pub mod judge;
pub mod labels;
mod markdown;
pub mod openings;
pub mod player;
pub mod positions;
pub mod rated_players;
mod rating_accuracy;
pub mod sampling;
pub mod selfplay;
pub mod sparring;
pub mod study;
pub mod trainer;
pub mod usi_client;
mod workers;
