//! Alpha-beta search. `docs/search.md` describes it.
//!
//! [`Searcher`] owns what lasts between moves and runs one [`worker::Worker`] on each thread. A worker's methods
//! are spread by job: `root` deepens, `node` searches, `pruning` and `probcut` decide what is left out,
//! `reduction` and `extension` how deep a move is searched, `quiescence` settles the leaves, and `learning`
//! fills the tables.

mod clock;
mod control;
mod correction;
mod extension;
mod history;
mod learning;
mod leaves;
mod margins;
mod methods;
mod node;
pub mod params;
mod picker;
mod probcut;
mod pruning;
mod quiescence;
mod ranking;
mod reduction;
mod request;
mod root;
mod searcher;
mod table;
mod timer;
mod trial;
mod window;
mod worker;

pub use clock::{Clock, TimeLimit};
pub use control::Control;
pub use leaves::Leaves;
pub use margins::{Forecast, Margins, Signs, Spread};
pub use methods::{Methods, ProbCut, Reduction};
pub use request::{Effort, Limits, Line, Report, Request, Reserve, Rules};
pub use searcher::Searcher;
pub use table::Table;
pub use trial::Trial;
pub use window::{Window, WindowCount, WindowSearcher};

/// Plies left to search.
pub type Depth = i32;

/// The deepest iteration.
pub const MAX_DEPTH: Depth = 120;
/// The longest line that is searched.
const MAX_PLY: usize = 160;
