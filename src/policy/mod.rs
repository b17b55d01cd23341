//! How likely a move is, with no search. `docs/search.md` describes the glance, and `docs/policy.md` the rest.

mod category;
mod features;
mod glance;
mod models;
mod rating;
mod realization;
mod scene;
mod sight;
mod softmax;

pub use category::{Categories, Category};
pub use features::Feature;
pub use glance::Glance;
pub use models::{HumanModel, MoveModel};
pub use rating::Rating;
pub use realization::{Costs, Frequencies, Sequel};
pub use scene::{Act, Exchange, Scene};
pub use sight::Sight;
pub use softmax::{Logit, Softmax, probabilities};
