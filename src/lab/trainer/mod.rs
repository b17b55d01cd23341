//! Training the evaluator, on scored positions or on games.

mod batch;
mod checkpoint;
mod data;
mod games;
mod model;
mod optimizer;
mod parameters;
mod plan;
mod run;
mod sample;
mod scored;

pub use data::TrainingData;
pub use games::Games;
pub use plan::{ThreeParts, TrainingPlan};
pub use run::Trainer;
