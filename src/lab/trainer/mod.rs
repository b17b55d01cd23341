//! Training the evaluator, on scored positions, on games or on both.

mod batch;
mod checkpoint;
mod data;
mod games;
mod mixed;
mod model;
mod optimizer;
mod parameters;
mod plan;
mod rivals;
mod run;
mod sample;
mod scored;
mod three_parts;

pub use data::TrainingData;
pub use games::Games;
pub use mixed::Mixed;
pub use plan::{ThreeParts, TrainingPlan};
pub use run::Trainer;
