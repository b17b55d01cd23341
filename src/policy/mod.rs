//! Policies: how likely a move is, with no search. `docs/search.md` describes the move-ordering policy, and
//! `docs/policy.md` the larger models.

mod category;
mod hashed_features;
mod human;
mod move_model;
mod network_inputs;
mod ordering;
mod ordering_features;
mod position_features;
mod rating;
mod realization;
mod softmax;

pub use category::{Categories, Category};
pub use hashed_features::HashedFeature;
pub use human::{HumanModel, HumanNetwork, RatedSoftmax, Shortlist};
pub use move_model::MoveModel;
pub use ordering::OrderingPolicy;
pub use ordering_features::OrderingFeatures;
pub use position_features::{MoveFeatures, PositionFeatures, SeeClass};
pub use rating::{Rank, Rating};
pub use realization::{CategoryCounts, MoveCosts, NgramCounts};
pub use softmax::{Logit, Softmax, probabilities};
