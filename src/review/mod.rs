//! Reviewing whole games. `docs/review.md` describes the results.

mod alternatives;
mod annotate;
mod confirmation;
mod explanation;
mod findings;
mod grade;
mod highlights;
pub mod masterpiece;
mod mates;
mod names;
mod overview;
mod page;
mod phrases;
mod player;
mod plies;
mod position_figures;
mod position_review;
pub mod rating;
mod reasons;
mod reviewer;
mod standing;
mod summary;

pub use annotate::annotate;
pub use findings::{Ply, Review};
pub use grade::Grade;
pub use page::Page;
pub use player::{PlayerReport, Players};
pub use position_figures::PositionFigures;
pub use reasons::ReasonKind;
pub use reviewer::{ReviewModels, Reviewer};
pub use standing::Roster;
pub use summary::{Ranking, player_summary, summary};
