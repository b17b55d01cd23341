//! The evaluator: sigmoid safety units that gate king-relative piece values. `docs/evaluator.md` describes it.

mod accumulator;
mod accumulator_stack;
mod bitboard_pair;
mod bonus;
mod evaluation;
mod evaluator;
pub mod features;
pub mod layout;
pub mod linear;
mod model;
mod network;
pub mod nnue;
mod output;
mod progress;
mod score;
pub mod threats;
mod weights;

pub use bonus::{Bonus, Steering};
pub use evaluation::{Evaluation, StabilityLevel};
pub use evaluator::Evaluator;
pub use model::EvalModel;
pub use network::Network;
pub use output::Stability;
pub use progress::Progress;
pub use score::Score;
pub use weights::{Row, Weights};
