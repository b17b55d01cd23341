//! The fitted `ProbCut` model: deep = slope * shallow + offset + noise.
//!
//! The five models of the noise are all linear in a few regressors from the position, and differ only in which.

use anyhow::{Result, ensure};
use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

use super::Depth;
use crate::eval::{Progress, Score, Stability};
use crate::platform::{Envelope, SerdeModel, ensure_finite};
use crate::shogi::{Board, Color, Movement, PieceKind, Square, geometry};

/// What the noise's standard deviation, sigma, is taken to depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SigmaModel {
    Fixed,
    Progress,
    /// Progress, with a line for each class of position.
    Class,
    /// Progress and the classes' traits, fitted by support vector regression.
    Svr,
    Stability,
}

pub type Regressors = ArrayVec<f64, { 2 + 2 * TRAITS }>;

const TRAITS: usize = 5;

/// The paper's traits, in its order of priority, for either side: a lance in hand, a rook by its own king, a bishop
/// that attacks a general, a bishop nearer the other king than its own, and a bishop off the centre.
fn traits(board: &Board) -> [bool; TRAITS] {
    let of_side = |side: Color| {
        let [own, other] = [side, !side].map(|color| board.king_or_home(color));
        let bishops =
            || (board.pieces(side, Movement::Bishop) | board.pieces(side, Movement::Horse)).into_iter();
        let generals = board.pieces(!side, Movement::Gold) | board.pieces(!side, Movement::Silver);
        [
            board.hand(side).has(PieceKind::Lance),
            board.pieces(side, Movement::Rook).into_iter().any(|rook| (rook.file() - own.file()).abs() <= 2),
            bishops().any(|bishop| (geometry::bishop_slides(bishop, board.occupied()) & generals).any()),
            bishops().any(|bishop| bishop.distance(other) < bishop.distance(own)),
            bishops().any(|bishop| Some(bishop) != Square::at(4, 4)),
        ]
    };
    let [black, white] = Color::ALL.map(of_side);
    std::array::from_fn(|index| black[index] || white[index])
}

impl SigmaModel {
    pub const ALL: [Self; 5] = [Self::Fixed, Self::Progress, Self::Class, Self::Svr, Self::Stability];

    /// The numbers that the noise is linear in. Each is of the order of 1.
    pub fn regressors(self, board: &Board, stability: impl FnOnce() -> Stability) -> Regressors {
        let progress = || f64::from(Progress::of(board).get()) / 127.0;
        let mut regressors = Regressors::from_iter([1.0]);
        match self {
            Self::Fixed => {}
            Self::Progress => regressors.push(progress()),
            Self::Class => {
                let (t, class) = (progress(), traits(board).iter().position(|&has| has));
                regressors.push(t);
                regressors.extend(
                    (0..TRAITS).flat_map(|index| if class == Some(index) { [1.0, t] } else { [0.0; 2] }),
                );
            }
            Self::Svr => regressors.extend(
                [progress()].into_iter().chain(traits(board).map(|has| if has { 1.0 } else { -1.0 })),
            ),
            Self::Stability => regressors.push(stability().deviation() / Score::TEMPERATURE),
        }
        regressors
    }
}

/// The fit for one depth of the deep search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DepthRegression {
    pub slope: f64,
    pub offset: f64,
    /// For each of [`SigmaModel::ALL`], a weight for each regressor.
    pub spreads: [Vec<f64>; 5],
}

impl DepthRegression {
    /// The standard deviation of the noise, in points.
    pub fn deviation(&self, sigma_model: SigmaModel, regressors: &[f64]) -> f64 {
        let sum: f64 = self.spreads[sigma_model as usize]
            .iter()
            .zip(regressors)
            .map(|(weight, value)| weight * value)
            .sum();
        sum.clamp(30.0, 10_000.0)
    }

    /// The shallow score that foretells a deep one of `deep + margin`.
    pub fn shallow_for(&self, deep: Score, margin: f64) -> Score {
        Score::estimate(((f64::from(deep.points()) + margin - self.offset) / self.slope) as i32)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProbCutModel {
    /// From [`Self::FIRST_DEPTH`] on. The last serves every greater depth too.
    pub depths: Vec<DepthRegression>,
}

impl ProbCutModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/probcut.toml");
    /// How much shallower the shallow search is.
    pub const GAP: Depth = 4;
    pub const FIRST_DEPTH: Depth = Self::GAP + 1;

    pub fn at(&self, depth: Depth) -> Option<&DepthRegression> {
        self.depths.get(usize::try_from(depth - Self::FIRST_DEPTH).ok()?).or(self.depths.last())
    }
}

impl SerdeModel for ProbCutModel {
    const FORMAT: Envelope = Envelope::toml("ProbCut model", 1);

    fn check(&self) -> Result<()> {
        ensure!(!self.depths.is_empty(), "it has no depth");
        let counts = SigmaModel::ALL
            .map(|sigma_model| sigma_model.regressors(&Board::start(), || Stability::USUAL).len());
        for DepthRegression { slope, offset, spreads } in &self.depths {
            ensure_finite([slope, offset].into_iter().chain(spreads.iter().flatten()))?;
            ensure!(*slope > 0.0, "a deep score must rise with the shallow one");
            ensure!(spreads.each_ref().map(Vec::len) == counts, "the spreads must have {counts:?} weights");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::ModelFile;
    use crate::shogi::testing::board;

    #[test]
    fn the_shipped_margins_were_fitted_with_the_shipped_weights() {
        assert!(!ProbCutModel::from_bytes(ProbCutModel::EMBEDDED).unwrap().is_stale);
    }

    #[test]
    fn a_position_is_in_the_class_of_its_first_trait() {
        assert_eq!(traits(&Board::start()), [false, false, false, false, true]);
        let tense = board("4k4/3g5/9/1B7/9/9/9/3R5/4K4 b l 1");
        assert_eq!(traits(&tense), [true; TRAITS]);
        let regressors = SigmaModel::Class.regressors(&tense, || Stability::USUAL);
        assert!(regressors[2] > 0.0 && regressors[4..].iter().all(|&value| value == 0.0));
    }
}
