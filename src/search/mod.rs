//! Alpha-beta search. `docs/search.md` describes it.
//!
//! [`Searcher`] owns what lasts between moves and runs one [`worker::Worker`] on each thread. A worker's methods
//! are spread by job: `root` deepens, `node` searches, `pruning` and `selectivity` decide what is left out, and
//! `quiescence` settles the leaves.

mod clock;
mod control;
mod correction;
mod history;
mod leaves;
mod node;
pub mod params;
mod picker;
mod pruning;
mod quiescence;
mod request;
mod root;
mod searcher;
mod selectivity;
mod table;
mod timer;
mod window;
mod worker;

pub use clock::{Clock, TimeLimit};
pub use control::Control;
pub use leaves::Leaves;
pub use request::{Limits, Line, Report, Request, Rules};
pub use searcher::Searcher;
pub use table::Table;
pub use window::{Window, WindowCount, WindowSearcher};

/// Plies left to search.
pub type Depth = i32;

/// The deepest iteration.
pub const MAX_DEPTH: Depth = 120;
/// The longest line that is searched.
const MAX_PLY: usize = 160;
