//! The player: typed requests in, typed events out. It knows no protocol. `docs/play.md` describes its choices.

mod allowance;
mod book;
mod chances;
mod engine;
mod entertain;
mod equipment;
mod gambit;
mod human;
mod manners;
mod meter;
mod notice;
mod settings;
mod strongest;

pub use chances::{Chances, Counters, Trap};
pub use engine::{Decision, Engine, Event, Reason, Turn};
pub use gambit::{Preference, trap_in};
pub use human::Level;
pub use notice::Notice;
pub use settings::{Resign, Settings, Style};
