//! The player: typed requests in, typed events out. It knows no protocol. `docs/play.md` describes its choices.

mod book;
mod budget;
mod chances;
mod engine;
mod entertain;
mod gambit;
mod game_trend;
mod human;
mod losing;
mod notice;
mod resources;
mod settings;
mod strongest;

pub use chances::{Chances, GambitInputs, Trap};
pub use engine::{Decision, Engine, Event, Reason, Turn};
pub use gambit::{GambitChoice, trap_in};
pub use human::HumanLevel;
pub use notice::Notice;
pub use settings::{Resign, Settings, Style};
