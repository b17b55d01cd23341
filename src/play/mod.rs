//! The player: typed requests in, typed events out. It knows no protocol. `docs/gambits.md` describes its choices.

mod book;
mod choice;
mod commentary;
mod engine;
mod entertain;
mod follow_ups;
mod gambit;
mod game_trend;
mod human;
mod losing;
mod measuring;
mod messages;
mod notice;
mod opening;
mod opponent;
mod pace;
mod partner;
mod prospect;
mod resources;
mod settings;
mod steering;
mod strongest;

pub use engine::Engine;
pub use gambit::trap_in;
pub use human::HumanLevel;
pub use messages::{AnsweredGambit, Decision, Event, Reason, Remark, Turn};
pub use notice::Notice;
pub use opening::OpeningPlan;
pub use opponent::Opponent;
pub use pace::Pace;
pub use settings::{GambitParts, Resign, Settings, Style};
pub use steering::{BEHIND, Steered};
