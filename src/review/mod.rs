//! Reviewing whole games. `docs/commands.md` describes the results.

mod annotate;
mod findings;
pub mod masterpiece;
mod page;
pub mod rating;
mod reviewer;
mod summary;

pub use annotate::annotate;
pub use findings::Review;
pub use page::{Language, Page};
pub use reviewer::Reviewer;
pub use summary::{Ranking, summary};
