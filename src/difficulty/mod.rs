//! Measuring how hard positions are. The search's counters become a branching factor, a leaf-level score, trends over a
//! game and a resignation probability. `docs/difficulty.md` describes them.

mod analysis;
mod analyzer;
mod budget;
mod error_inputs;
mod error_model;
mod evidence;
mod figures;
mod handicap_offset;
mod measures;
mod practical;
mod resign_evidence;
mod resignation;
mod searchers;
mod trend;

pub use analysis::{Analysis, final_score};
pub use analyzer::{Analyzer, AnalyzerPool};
pub use budget::Budget;
pub use error_inputs::{Counters, ERROR, INACCURACY, OUTPUTS};
pub use error_model::{ErrorModel, Losses};
pub use evidence::{ErrorEvidence, LikelyMove, WindowCounts};
pub use figures::DifficultyFigures;
pub use handicap_offset::HandicapOffset;
pub use measures::Difficulty;
pub use practical::{PracticalModel, PracticalScale};
pub use resign_evidence::{ResignEvidence, ResignInput, deficit};
pub use resignation::{DepthScaling, ResignModel, ResignRegression, ResignTerm};
pub use searchers::Searchers;
pub use trend::{Momentum, Observation, Trends};
