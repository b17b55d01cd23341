//! How likely a move is, with no search. `docs/policy.md` describes the models.

mod category;
mod features;
mod models;
mod rating;
mod realization;
mod scene;
mod softmax;

pub use category::{Categories, Category};
pub use features::Feature;
pub use models::{HumanModel, MoveModel};
pub use rating::Rating;
pub use realization::{Costs, Frequencies, Sequel};
pub use scene::{Act, Exchange, Scene};
pub use softmax::{Logit, Softmax, probabilities};
