//! The player: typed requests in, typed events out. It knows no protocol. `docs/play.md` describes its choices.

mod book;
mod choice;
mod engine;
mod entertain;
mod follow_ups;
mod gambit;
mod game_trend;
mod human;
mod losing;
mod messages;
mod notice;
mod opponent;
mod prospect;
mod resources;
mod settings;
mod strongest;

pub use engine::Engine;
pub use gambit::{BEHIND, steering, trap_in};
pub use human::HumanLevel;
pub use messages::{AnsweredGambit, Decision, Event, Reason, Turn};
pub use notice::Notice;
pub use opponent::Opponent;
pub use settings::{Resign, Settings, Style};
