//! Estimating a player's rating from a few games. `docs/rating.md` describes the methods.

mod assessment;
mod belief;
mod estimate;
mod indicators;
pub mod loss;
mod model;

pub use assessment::{MoveAssessment, assessments};
pub use estimate::{Estimate, rank_name};
pub use indicators::{CIRCUMSTANCES, INDICATORS, indicators};
pub use model::RatingModel;
