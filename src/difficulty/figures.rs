//! Every measure of one position, as `shobute difficulty` prints them.

use std::fmt;

use serde::Serialize;

use super::analyzer::Analyzer;
use super::error_model::ErrorModel;
use super::evidence::ErrorEvidence;
use super::practical::PracticalModel;
use super::resignation::ResignModel;
use crate::eval::EvalModel;
use crate::policy::Rating;
use crate::search::{Depth, Effort, Window};
use crate::shogi::{Color, Move, Position};

/// Every figure is from the mover's side.
#[derive(Serialize)]
pub struct DifficultyFigures {
    #[serde(skip)]
    mover: Color,
    score: i32,
    mate: Option<i32>,
    best: Option<Move>,
    /// The search with the window [0, +inf].
    #[serde(flatten)]
    above: WindowFigures,
    relative_branching: f64,
    leaf_ratio: f64,
    leaf_score: i32,
    leaves: u64,
    stability: f64,
    resign_probability: f64,
    #[serde(flatten)]
    person: Option<PersonFigures>,
    /// The searches with the windows [-inf, 0] and [0, 1].
    dual: WindowFigures,
    null: WindowFigures,
    /// The moves with the most leaves come first.
    moves: Vec<MoveLeaves>,
}

#[derive(Clone, Copy, Serialize)]
struct WindowFigures {
    depth: Depth,
    window_nodes: u64,
    branching: f64,
}

/// How a person of some rating is expected to fare.
#[derive(Serialize)]
struct PersonFigures {
    rating: Rating,
    expected_loss: f64,
    error_probability: f64,
    later_loss: f64,
    /// The engine's chance, as the mover, against such a person.
    practical_win_rate: f64,
}

#[derive(Serialize)]
struct MoveLeaves {
    #[serde(rename = "move")]
    mv: Move,
    leaves: u64,
    leaf_ratio: f64,
}

impl DifficultyFigures {
    pub fn measure(
        position: &Position,
        effort: Effort,
        resignation: &ResignModel,
        person: Option<(Rating, &ErrorModel, &PracticalModel)>,
    ) -> Self {
        let mut analyzer = Analyzer::new(&EvalModel::embedded(), effort);
        let (analysis, mover) = (analyzer.analyze(position), position.board().side_to_move());
        let windows = [Window::ABOVE, Window::BELOW, Window::NULL];
        let counts = windows.map(|window| analyzer.count(position, &analysis, window));
        let [above, dual, null] = counts.map(|count| WindowFigures {
            depth: count.depth,
            window_nodes: count.nodes,
            branching: count.branching(),
        });
        let mut moves = Vec::new();
        for &(mv, leaves) in &analysis.leaves_by_move {
            moves.push(MoveLeaves { mv, leaves: leaves.total(), leaf_ratio: leaves.ratio(mover) });
        }
        moves.sort_by_key(|entry| std::cmp::Reverse(entry.leaves));
        let relative_branching = analyzer.relative_branching(position, &analysis, counts[0]);
        // This comes before the earlier positions' searches, which clear the main search's table.
        let errors =
            person.and_then(|(rating, ..)| analyzer.error_evidence(position, &analysis, rating, None));
        let momentum = analyzer.momentum(position, &analysis);
        let person = person.map(|(rating, model, practical)| {
            let evidence = errors.map(|evidence| ErrorEvidence { momentum, ..evidence });
            let losses = evidence.map(|evidence| model.expected(&evidence)).unwrap_or_default();
            let scale = practical.scale(&mut analyzer.searchers.evaluator, position.board(), rating);
            PersonFigures {
                rating,
                practical_win_rate: scale.win_rate(analysis.line.score),
                expected_loss: losses.next,
                error_probability: losses.error,
                later_loss: losses.later,
            }
        });
        let mut resigning = analyzer.resign_evidence(position, &analysis);
        resigning.momentum = momentum;
        Self {
            mover,
            score: analysis.line.score.graphed(),
            mate: analysis.line.score.mate_plies(),
            best: analysis.line.moves.first().copied(),
            above,
            relative_branching,
            leaf_ratio: analysis.leaf_score(mover).win_rate(),
            leaf_score: analysis.leaf_score(mover).points(),
            leaves: analysis.leaves.total(),
            stability: analysis.stability.deviation(),
            resign_probability: resignation.probability_with(resigning, Some(counts[0])),
            person,
            dual,
            null,
            moves,
        }
    }
}

impl fmt::Display for DifficultyFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { mover, score, leaf_ratio, leaf_score, leaves, stability, .. } = self;
        let best = self.best.map_or("the game is over".to_owned(), |best| format!("best {best}"));
        writeln!(f, "For {mover}, who is to move:\nscore       {score} ({best}), stability {stability:.0}")?;
        writeln!(f, "leaf_score  {leaf_score}, leaf_ratio {leaf_ratio:.3} of {leaves} leaves")?;
        let windows = [("[0, +inf]", self.above), ("[-inf, 0]", self.dual), ("[0, 1]", self.null)];
        for (name, WindowFigures { depth, window_nodes, branching }) in windows {
            writeln!(f, "{name:11} branching {branching:.2}, window_nodes {window_nodes} at depth {depth}")?;
        }
        writeln!(f, "relative_branching {:.2}", self.relative_branching)?;
        writeln!(f, "resign_probability {:.2}", self.resign_probability)?;
        let Some(PersonFigures { rating, expected_loss, error_probability, later_loss, practical_win_rate }) =
            self.person
        else {
            return Ok(());
        };
        writeln!(f, "For a person rated {} ({}):", rating.0, rating.rank())?;
        writeln!(
            f,
            "expected_loss {expected_loss:.3}, error_probability {error_probability:.2}, later_loss {later_loss:.3}"
        )?;
        writeln!(f, "For the engine against such a person:\npractical_win_rate {practical_win_rate:.2}")
    }
}
