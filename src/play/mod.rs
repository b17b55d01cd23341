//! The player: typed requests in, typed events out. It knows no protocol.

mod book;
mod engine;
mod equipment;
mod meter;
mod settings;

pub use engine::{Decision, Engine, Event, Turn};
pub use settings::Settings;
