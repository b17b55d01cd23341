//! Measuring how hard positions are. The search's counters become a branching factor, a leaf-level score, trends over a
//! game and a resignation probability. `docs/difficulty.md` describes them.

mod analyzer;
mod error_inputs;
mod error_model;
mod evidence;
mod figures;
mod handicap_offset;
mod measures;
mod resignation;
mod searchers;
mod trend;

pub use analyzer::{Analysis, Analyzer, AnalyzerPool};
pub use error_inputs::{Counters, ERROR};
pub use error_model::{ErrorModel, Losses};
pub use evidence::ErrorEvidence;
pub use figures::DifficultyFigures;
pub use handicap_offset::HandicapOffset;
pub use measures::Difficulty;
pub use resignation::{DepthScaling, ResignModel, deficit};
pub use searchers::Searchers;
pub use trend::{Momentum, Observation, Trends};
