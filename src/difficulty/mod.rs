//! How hard positions are: from the search's counters to measures. `docs/difficulty.md` describes them.

mod gauge;
mod instruments;
mod measures;
mod par;
mod resignation;
mod trend;

pub use gauge::{Gauge, Gauges, Reading};
pub use instruments::Instruments;
pub use measures::Difficulty;
pub use par::Par;
pub use resignation::{Resignation, Yardstick, deficit};
pub use trend::{Observation, Trends};
