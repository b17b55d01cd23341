//! Training the evaluator on scored positions.

mod batch;
mod checkpoint;
mod data;
mod model;
mod optimizer;
mod parameters;
mod sample;
mod trainer;

pub use data::{Dataset, Source};
pub use trainer::{Plan, Report, Trainer};
