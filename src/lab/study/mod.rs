//! The experiments behind the manual's figures. Each gives a Markdown table.

mod branching;
mod duel;
mod gambits;
mod leaves;
mod losing;
mod margins;
mod odds;
mod people;
mod prediction;
mod reviews;
mod styles;

pub use branching::branching;
pub use gambits::{Arm, GambitStudy};
pub use leaves::leaves;
pub use losing::{losing_positions, resignations};
pub use margins::margins;
pub use odds::Odds;
pub use people::human_agreement;
pub use prediction::{Reviewed, prediction};
pub use reviews::reviews;
pub use styles::{Series, entertainment, ladder, ranks};
