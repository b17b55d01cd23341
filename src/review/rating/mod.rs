//! Estimating a player's rating from a few games. `docs/rating.md` describes the methods.

mod assessment;
mod estimate;
mod indicators;
pub mod loss;
mod model;

pub use assessment::assessments;
pub use estimate::{Estimate, rank_name};
#[cfg(any(test, feature = "fuzzing"))]
pub use indicators::INDICATORS;
pub use indicators::indicators;
pub use model::RatingModel;
