//! Estimating a player's rating from a few games. `docs/rating.md` describes the methods.

mod assessment;
mod estimate;
pub mod loss;
mod model;

pub use assessment::assessments;
pub use estimate::Estimate;
#[cfg(any(test, feature = "fuzzing"))]
pub use model::INDICATORS;
pub use model::{Rater, RatingModel, indicators};
