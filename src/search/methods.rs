//! The choice of ways to cut and to reduce.

use std::sync::Arc;

use super::margins::{Margins, Spread};
use crate::platform::ModelFile;
use crate::policy::{Costs, MoveModel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProbCut {
    Off,
    /// Only captures are tried, only for a beta cut, and by a margin that is not fitted.
    Captures,
    Fitted(Spread),
}

impl ProbCut {
    pub const ALL: [Self; 7] = {
        use ProbCut::{Captures, Fitted, Off};
        let [fixed, progress, class, svr, stability] = Spread::ALL;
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
    Softmax,
}

impl Reduction {
    pub const ALL: [Self; 4] = [Self::Lmr, Self::Realization, Self::RealizationHistory, Self::Softmax];
    pub const NAMES: [&str; 4] = ["Lmr", "Realization", "RealizationHistory", "Softmax"];
}

pub(super) enum Cutter {
    Off,
    Captures,
    Fitted(Arc<Margins>, Spread),
}

pub(super) enum Reducer {
    /// By the move's place and rank in the order.
    Late,
    /// The same, in an order that the large move model helps to set.
    Guided(Arc<MoveModel>),
    /// By its category's probability.
    Realization(Box<Costs>),
}

/// A way to cut and a way to reduce, with the models that they read.
pub struct Methods {
    pub(super) cutter: Cutter,
    pub(super) reducer: Reducer,
}

impl Methods {
    /// The search that needs no model that a user can change. Positions are measured with it, so that a measure does not move when
    /// a model is refitted or an option is changed.
    pub const PLAIN: &Self = &Self { cutter: Cutter::Captures, reducer: Reducer::Late };

    pub const USUAL: (ProbCut, Reduction) = (ProbCut::Captures, Reduction::Lmr);

    /// A model is asked for only if it is needed.
    pub fn new(
        (probcut, reduction): (ProbCut, Reduction),
        margins: impl FnOnce() -> Arc<Margins>,
        moves: impl FnOnce() -> Arc<MoveModel>,
    ) -> Self {
        let cutter = match probcut {
            ProbCut::Off => Cutter::Off,
            ProbCut::Captures => Cutter::Captures,
            ProbCut::Fitted(spread) => Cutter::Fitted(margins(), spread),
        };
        let reducer = match reduction {
            Reduction::Lmr => Reducer::Late,
            Reduction::Softmax => Reducer::Guided(moves()),
            Reduction::Realization => Reducer::Realization(Box::new(Costs::plain(&moves().frequencies))),
            Reduction::RealizationHistory => {
                Reducer::Realization(Box::new(Costs::with_history(&moves().frequencies)))
            }
        };
        Self { cutter, reducer }
    }

    /// With the embedded models.
    pub fn embedded(choice: (ProbCut, Reduction)) -> Self {
        Self::new(
            choice,
            || Arc::new(Margins::from_embedded(Margins::EMBEDDED)),
            || Arc::clone(MoveModel::embedded()),
        )
    }
}
