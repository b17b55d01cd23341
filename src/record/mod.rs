//! Game records (棋譜): KIF, KI2, CSA, JKF, PSN, USI lines, USEN and links. `docs/records.md` describes them.

mod builder;
mod csa;
mod ending;
mod format;
pub mod game;
mod jkf;
mod kif;
mod link;
pub mod notation;
mod player;
pub mod problem_list;
mod psn;
mod reader;
mod scanner;
mod score_sheet;
mod starts;
mod usen;
mod usi_line;

pub use ending::Ending;
pub use format::{Format, Omission};
pub use game::Game;
pub use player::plain_name;
pub use reader::Reader;
pub use score_sheet::ScoreSheet;
pub use starts::japanese_name;
