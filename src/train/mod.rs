//! Making the files that the engine embeds. `docs/training.md` describes them.

mod adagrad;
pub mod book;
mod dataset;
pub mod discriminant;
pub mod eval;
pub mod glance;
pub mod human;
pub mod masterpiece;
pub mod moves;
pub mod probcut;
pub mod rating;
pub mod resign;
mod sampling;
pub mod selfplay;
mod softmax;
mod tells;

pub use dataset::{Dataset, Source};
pub use sampling::{Split, generator, moments, spread};

/// Hears of the work as it goes: of the number of units in a stage that is starting, and of each one that is done.
pub trait Watcher: Sync {
    fn begin(&self, total: usize, unit: &str);
    fn advance(&self);
}
