//! Reviewing whole games. `docs/commands.md` describes the results.

mod annotate;
pub mod masterpiece;
mod page;
mod reviewer;
mod summary;

pub use annotate::annotate;
pub use page::{Language, Page};
pub use reviewer::{Review, Reviewer};
pub use summary::{Ranking, summary};
