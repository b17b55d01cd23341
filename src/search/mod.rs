//! Alpha-beta search. `docs/search.md` describes it.
//!
//! [`Searcher`] owns what lasts between moves and runs one [`worker::Worker`] on each thread. A worker's methods
//! are spread over files by technique. Start at `root` for iterative deepening, and at `alpha_beta` for the steps
//! of a node.

mod alpha_beta;
mod clock;
mod control;
mod correction;
mod extension;
mod history;
mod history_update;
mod leaves;
mod mate_budget;
mod mate_search;
mod methods;
mod move_ordering;
mod move_picker;
mod node;
mod opponent_model;
pub mod params;
mod probcut;
mod probcut_model;
mod pruning;
mod quiescence;
mod reduction;
mod reply_search;
mod request;
mod root;
mod searcher;
#[cfg(test)]
mod testing;
mod time_manager;
mod transposition_table;
mod vote;
mod window;
mod worker;

pub use clock::{Clock, NetworkDelays, TimeLimit};
pub use control::Control;
pub use leaves::LeafCounts;
pub use methods::{Methods, ProbCut, Reduction};
pub use opponent_model::OpponentModel;
pub use probcut_model::{DepthRegression, ProbCutModel, Regressors, SigmaModel};
pub use request::{Limits, Line, Report, Request, Reserve, Rules};
pub use searcher::Searcher;
pub use transposition_table::TranspositionTable;
pub use window::{Window, WindowCount};

/// Plies left to search.
pub type Depth = i32;

/// The deepest iteration.
pub const MAX_DEPTH: Depth = 120;
/// The longest line that is searched.
const MAX_PLY: usize = 160;
