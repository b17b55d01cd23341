//! Measuring how hard positions are. The search's counters become a branching factor, a leaf-level score, trends over a
//! game and a resignation probability. `docs/difficulty.md` describes them.

mod analyzer;
mod budget;
mod error_inputs;
mod error_model;
mod evidence;
mod handicap_offset;
mod measures;
mod move_loss;
mod practical;
mod resign_evidence;
mod resignation;
mod trend;

pub use analyzer::{Analyzer, AnalyzerPool, final_score};
pub use budget::Budget;
pub use error_inputs::{Counters, ERROR, INACCURACY, OUTPUTS};
pub use error_model::{ErrorModel, Losses};
pub use evidence::{ErrorEvidence, LikelyMove, WindowCounts};
pub use handicap_offset::HandicapOffset;
pub use measures::Difficulty;
pub use move_loss::MoveLoss;
pub use practical::{PracticalModel, PracticalScale};
pub use resign_evidence::{ResignEvidence, ResignInput, deficit};
pub use resignation::{DepthScaling, ResignModel, ResignRegression, ResignTerm};
pub use trend::{Momentum, Observation, Trends};
