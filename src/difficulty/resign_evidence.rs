//! What the resignation model goes by.

use serde::{Deserialize, Serialize};

use super::analyzer::Analyzer;
use super::error_inputs::Counters;
use super::trend::Momentum;
use crate::eval::Score;
use crate::search::{Depth, Limits, Report, WindowCount};
use crate::shogi::{Position, geometry};

/// A shallower count says little more than how many moves there are.
const SHALLOWEST_COUNT: Depth = 4;
const COUNTING_DEPTH: Depth = 6;
/// Further out, scores say only that the game is over.
const LARGEST_DEFICIT: i32 = 5000;

/// The square root of -v. Without the root, the few who play on in hopeless positions would steer the fit.
pub fn deficit(score: Score) -> f64 {
    f64::from((-score.points()).clamp(0, LARGEST_DEFICIT)).sqrt()
}

/// Scores are the mover's, less its handicap offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ResignEvidence {
    pub score: Score,
    static_score: Score,
    /// The mean of the static scores along the best line, which says how bad the loss looks.
    line_score: Score,
    leaf_score: Score,
    /// The entropy of the leaves over the root moves. It is high when no move stands out, as when all are hopeless.
    leaf_spread: f64,
    /// The squares that the mover's king could step to.
    escapes: u32,
    pub momentum: Option<Momentum>,
    /// Of a search with the window [0, +inf].
    pub count: Option<WindowCount>,
}

/// One input of the regression. Any change to how it is computed needs a new name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ResignInput {
    Deficit,
    Score,
    Mated,
    MateLength,
    StaticScore,
    LineScore,
    Escapes,
    Velocity,
    LeafSpread,
    LeafScore,
    LeafVelocity,
    Branching,
}

impl ResignInput {
    /// The inputs from the score alone.
    pub const SCORE: [Self; 4] = [Self::Deficit, Self::Score, Self::Mated, Self::MateLength];

    /// Every input that needs no other counter than these.
    pub fn with(counters: Counters) -> Vec<Self> {
        let board = [Self::StaticScore, Self::LineScore, Self::Escapes, Self::Velocity];
        let leaves = [Self::LeafSpread, Self::LeafScore, Self::LeafVelocity]
            .into_iter()
            .filter(|_| counters.has_leaves());
        Self::SCORE
            .into_iter()
            .chain(board)
            .chain(leaves)
            .chain(counters.has_window().then_some(Self::Branching))
            .collect()
    }
}

/// Points on a scale that is even near 0, and logarithmic far from it.
fn squashed(points: f64) -> f64 {
    let largest = f64::from(LARGEST_DEFICIT);
    libm::asinh(points.clamp(-largest, largest) / 400.0)
}

impl ResignEvidence {
    /// The regression's count is always of one depth, so that it means the same whatever the budget.
    pub const COUNTING: Limits = Limits { depth: Some(COUNTING_DEPTH), nodes: Some(10_000), time: None };

    /// It has no momentum and no count yet.
    pub fn new(analyzer: &mut Analyzer, position: &Position, report: &Report) -> Self {
        let (board, us, offset) =
            (position.board(), position.board().side_to_move(), analyzer.offset(position));
        let static_score = analyzer.evaluator.score_and_stability(board).0;
        let (mut later, mut sum) = (board.clone(), 0);
        for &mv in &report.best().moves {
            later = later.after(mv);
            sum +=
                analyzer.evaluator.score_and_stability(&later).0.for_side(us, later.side_to_move()).points();
        }
        let line_score =
            sum.checked_div(report.best().moves.len() as i32).map_or(static_score, Score::estimate);
        let all_leaves = report.all_leaves().total();
        let shares = report.leaves.iter().filter(|(_, leaves)| leaves.total() > 0);
        let shares = shares.map(|(_, leaves)| leaves.total() as f64 / all_leaves as f64);
        Self {
            score: offset.adjust(report.best().score),
            static_score: offset.adjust(static_score),
            line_score: offset.adjust(line_score),
            leaf_score: offset.adjust(report.leaf_score(us)),
            leaf_spread: -shares.map(|share| share * libm::log(share)).sum::<f64>(),
            escapes: (geometry::ring(board.king_or_home(us)) - board.side(us) - board.attacked_by(!us))
                .count(),
            momentum: None,
            count: None,
        }
    }

    /// The regression's count, from among those of a deeper search.
    pub fn count_among(counts: &[WindowCount]) -> Option<WindowCount> {
        counts.iter().copied().find(|count| count.depth == COUNTING_DEPTH)
    }

    pub(super) fn usable_count(&self) -> Option<WindowCount> {
        self.count.filter(|count| count.depth >= SHALLOWEST_COUNT)
    }

    /// None if it is not known. Once a mate is, nothing but its length says more.
    pub fn input(&self, input: ResignInput) -> Option<f64> {
        let of_score = |score: Score| squashed(score.points().into());
        Some(match input {
            ResignInput::Deficit => deficit(self.score) / 20.0,
            // With the deficit it bends the curve, and beyond that it must not turn it back up.
            ResignInput::Score => of_score(self.score.min(Score::ZERO)),
            ResignInput::Mated => self.score.is_loss().into(),
            ResignInput::MateLength => libm::log(self.score.mate_plies()?.abs().max(1).into()),
            _ if self.score.is_decisive() => return None,
            ResignInput::StaticScore => of_score(self.static_score),
            ResignInput::LineScore => of_score(self.line_score),
            ResignInput::Escapes => f64::from(self.escapes) / 2.0,
            ResignInput::Velocity => squashed(4.0 * self.momentum?.velocity),
            ResignInput::LeafSpread => self.leaf_spread,
            ResignInput::LeafScore => of_score(self.leaf_score),
            ResignInput::LeafVelocity => squashed(4.0 * self.momentum?.leaf_velocity),
            ResignInput::Branching => 5.0 * libm::log(self.usable_count()?.branching()),
        })
    }
}

#[cfg(any(test, feature = "fuzzing"))]
impl ResignEvidence {
    /// A position whose every score is `score`.
    pub fn plain(score: Score, count: Option<WindowCount>) -> Self {
        Self {
            score,
            static_score: score,
            line_score: score,
            leaf_score: score,
            leaf_spread: 1.5,
            escapes: 2,
            momentum: None,
            count,
        }
    }
}
