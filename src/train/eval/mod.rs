//! Training the evaluator, on scored positions or on games.

mod batch;
mod checkpoint;
mod games;
mod model;
mod optimizer;
mod parameters;
mod sample;
mod scored;
mod trainer;

pub use games::{Games, ThreeParts};
pub use trainer::{Course, Plan, Trainer};
