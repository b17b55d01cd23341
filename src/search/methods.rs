//! The choice of a `ProbCut` method and a reduction method.

use std::sync::Arc;

use super::probcut_model::{ProbCutModel, SigmaModel};
use crate::platform::ModelFile;
use crate::policy::{MoveCosts, MoveModel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProbCut {
    Off,
    /// Only captures and TT entries are tried, only for a beta cut, and by a margin that is not fitted.
    Captures,
    Fitted(SigmaModel),
}

impl ProbCut {
    pub const ALL: [Self; 7] = {
        use ProbCut::{Captures, Fitted, Off};
        let [fixed, progress, class, svr, stability] = SigmaModel::ALL;
        [Off, Fitted(fixed), Fitted(progress), Fitted(class), Fitted(svr), Fitted(stability), Captures]
    };
    pub const NAMES: [&str; 7] = ["Off", "Fixed", "Progress", "Class", "Svr", "Stability", "Captures"];

    pub fn index(self) -> usize {
        Self::ALL.iter().position(|&known| known == self).unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Lmr,
    Realization,
    RealizationHistory,
}

impl Reduction {
    pub const ALL: [Self; 3] = [Self::Lmr, Self::Realization, Self::RealizationHistory];
    pub const NAMES: [&str; 3] = ["Lmr", "Realization", "RealizationHistory"];
}

pub(super) enum ProbCutMethod {
    Off,
    Captures,
    Fitted(Arc<ProbCutModel>, SigmaModel),
}

pub(super) enum ReductionMethod {
    /// Late move reduction.
    Lmr,
    /// Realization probability, from the move's category.
    Realization(Box<MoveCosts>),
}

/// The two methods, with the models that they read.
pub struct Methods {
    pub(super) probcut: ProbCutMethod,
    pub(super) reduction: ReductionMethod,
}

impl Methods {
    /// The search that needs no model that a user can change. Positions are measured with it, so that a measure
    /// does not move when a model is refitted or an option is changed.
    pub const PLAIN: &Self = &Self { probcut: ProbCutMethod::Captures, reduction: ReductionMethod::Lmr };

    pub const USUAL: (ProbCut, Reduction) = (ProbCut::Captures, Reduction::Lmr);

    /// A model is asked for only if it is needed.
    pub fn new(
        (probcut, reduction): (ProbCut, Reduction),
        margins: impl FnOnce() -> Arc<ProbCutModel>,
        moves: impl FnOnce() -> Arc<MoveModel>,
    ) -> Self {
        let probcut = match probcut {
            ProbCut::Off => ProbCutMethod::Off,
            ProbCut::Captures => ProbCutMethod::Captures,
            ProbCut::Fitted(sigma_model) => ProbCutMethod::Fitted(margins(), sigma_model),
        };
        let reduction = match reduction {
            Reduction::Lmr => ReductionMethod::Lmr,
            Reduction::Realization => {
                ReductionMethod::Realization(Box::new(MoveCosts::plain(&moves().frequencies)))
            }
            Reduction::RealizationHistory => {
                ReductionMethod::Realization(Box::new(MoveCosts::with_history(&moves().frequencies)))
            }
        };
        Self { probcut, reduction }
    }

    /// With the embedded models.
    pub fn embedded(choice: (ProbCut, Reduction)) -> Self {
        Self::new(
            choice,
            || Arc::new(ProbCutModel::from_embedded(ProbCutModel::EMBEDDED)),
            || Arc::clone(MoveModel::embedded()),
        )
    }
}
