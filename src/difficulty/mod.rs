//! How hard positions are: from the search's counters to measures. `docs/difficulty.md` describes them.

mod gauge;
mod measures;
mod trend;

pub use gauge::{Effort, Gauge, Gauges, Reading};
pub use measures::Difficulty;
pub use trend::{Observation, Trends};
