//! The evaluator: sigmoid safety units that gate king-relative piece values. `docs/evaluator.md` describes it.

mod evaluator;
pub mod features;
pub mod layout;
mod network;
mod output;
mod score;
mod weights;

pub use evaluator::Evaluator;
pub use network::Network;
pub use output::Stability;
pub use score::Score;
pub use weights::{Row, Weights, WeightsError};
