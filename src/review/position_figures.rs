//! Every measure of one position, as `shobute difficulty` prints them.

use serde::Serialize;

use super::rating::rank_name;
use crate::difficulty::{Analyzer, ErrorEvidence, ErrorModel, PracticalModel, ResignEvidence, ResignModel};
use crate::eval::EvalModel;
use crate::language::Text;
use crate::policy::Rating;
use crate::record::notation::ki2_move;
use crate::search::{Depth, Limits, Window, WindowCount};
use crate::shogi::{Board, Handicap, Move, Position};

/// Every figure is from the mover's side.
#[derive(Serialize)]
pub struct PositionFigures {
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

/// The relative branching factor: b*, as `above` gives it, over the branching factor of an unrestricted search. Pieces in
/// hand swell both. Either may run out of nodes first, so they are compared at the greatest depth that both reached.
fn relative_branching(above: &[WindowCount], full: &[WindowCount]) -> f64 {
    above.iter().zip(full).next_back().map_or(1.0, |(above, full)| above.branching() / full.branching())
}

impl PositionFigures {
    /// A node limit applies to the main search, and again to each window search. A depth is that of the window
    /// searches, and the main search is then a ply shallower.
    pub fn measure(
        model: &EvalModel,
        position: &Position,
        limits: Limits,
        resignation: &ResignModel,
        person: Option<(Rating, &ErrorModel, &PracticalModel)>,
    ) -> Self {
        let (analyzer, mover) = (&mut Analyzer::new(model, 1), position.board().side_to_move());
        let main = Limits { depth: limits.depth.map(|depth| depth - 1), ..limits };
        let (report, errors) = match person {
            Some((rating, ..)) => ErrorEvidence::with_analysis(analyzer, position, main, rating),
            None => (analyzer.analyze(position, main), None),
        };
        let (score, momentum) = (report.best().score, analyzer.momentum(position, &report));
        let counting = limits.nodes.map_or(limits, |nodes| report.a_ply_deeper(nodes));
        let [above, dual, null, full] = [Window::ABOVE, Window::BELOW, Window::NULL, Window::FULL]
            .map(|window| analyzer.counts(position, counting, window));
        let figures = |counts: &[WindowCount]| {
            let count = WindowCount::deepest(counts);
            let depth = limits.depth.unwrap_or(count.depth);
            WindowFigures { depth, window_nodes: count.nodes, branching: count.branching() }
        };
        let mut moves = Vec::new();
        for &(mv, leaves) in &report.leaves {
            moves.push(MoveLeaves { mv, leaves: leaves.total(), leaf_ratio: leaves.ratio(mover) });
        }
        moves.sort_by_key(|entry| std::cmp::Reverse(entry.leaves));
        let person = person.map(|(rating, model, practical)| {
            let evidence = errors.map(|evidence| ErrorEvidence { momentum, ..evidence });
            let losses = evidence.map(|evidence| model.expected(&evidence)).unwrap_or_default();
            let scale = practical.scale(&mut analyzer.evaluator, position.board(), rating);
            PersonFigures {
                rating,
                practical_win_rate: scale.win_rate(score),
                expected_loss: losses.next,
                error_probability: losses.error,
                later_loss: losses.later,
            }
        });
        let mut resigning = ResignEvidence::new(analyzer, position, &report);
        resigning.momentum = momentum;
        Self {
            score: score.graphed(),
            mate: score.mate_plies(),
            best: report.best().moves.first().copied(),
            above: figures(&above),
            relative_branching: relative_branching(&above, &full),
            leaf_ratio: report.leaf_score(mover).win_rate(),
            leaf_score: report.leaf_score(mover).points(),
            leaves: report.all_leaves().total(),
            stability: report.stability.deviation(),
            resign_probability: resignation.probability_with(resigning, &above),
            person,
            dual: figures(&dual),
            null: figures(&null),
            moves,
        }
    }

    /// The lines that a person reads, of the figures that were measured on `board`. The English names are the JSON's keys.
    pub fn text(&self, board: &Board) -> Text {
        let Self {
            score,
            leaf_ratio,
            leaf_score,
            leaves,
            stability,
            relative_branching,
            resign_probability,
            ..
        } = self;
        let mover = board.side_to_move();
        let is_handicap = Handicap::missing_from(board).is_some();
        let Text { ja, en } = self.best.map_or(Text::new("終局", "the game is over"), |best| {
            Text::new(format!("最善手 {}", ki2_move(board, best, None)), format!("best {best}"))
        });
        let mut lines = vec![
            Text::new(
                format!("手番の{}から見た値：", Text::of_side(mover, is_handicap).ja),
                format!("For {mover}, who is to move:"),
            ),
            Text::new(
                format!("評価値 {score}（{ja}）、安定度 {stability:.0}"),
                format!("score       {score} ({en}), stability {stability:.0}"),
            ),
            Text::new(
                format!("リーフノードの評価値 {leaf_score}、有利な比率 {leaf_ratio:.3}（{leaves}ノード中）"),
                format!("leaf_score  {leaf_score}, leaf_ratio {leaf_ratio:.3} of {leaves} leaves"),
            ),
        ];
        let windows = [("[0, +inf]", self.above), ("[-inf, 0]", self.dual), ("[0, 1]", self.null)];
        lines.extend(windows.map(|(name, WindowFigures { depth, window_nodes, branching })| {
            Text::new(
                format!("{name:11} 有効分岐因子 {branching:.2}（深さ{depth}で{window_nodes}ノード）"),
                format!("{name:11} branching {branching:.2}, window_nodes {window_nodes} at depth {depth}"),
            )
        }));
        lines.push(Text::new(
            format!("相対分岐因子 {relative_branching:.2}\n投了確率 {resign_probability:.2}"),
            format!("relative_branching {relative_branching:.2}\nresign_probability {resign_probability:.2}"),
        ));
        lines.extend(self.person.iter().flat_map(PersonFigures::lines));
        Text::joined(&lines, "\n", "\n")
    }
}

impl PersonFigures {
    fn lines(&self) -> [Text; 3] {
        let Self {
            rating,
            expected_loss: next,
            error_probability: error,
            later_loss: later,
            practical_win_rate,
        } = *self;
        [
            Text::new(
                format!("レーティング{}（{}）の人が指す場合：", rating.0, rank_name(rating).ja),
                format!("For a person rated {} ({}):", rating.0, rating.rank()),
            ),
            Text::new(
                format!("期待損失 {next:.3}、悪手の確率 {error:.2}、続く2手の期待損失 {later:.3}"),
                format!("expected_loss {next:.3}, error_probability {error:.2}, later_loss {later:.3}"),
            ),
            Text::new(
                format!("その人を相手にエンジンが指す場合：\n実戦的な勝率 {practical_win_rate:.2}"),
                format!("For the engine against such a person:\npractical_win_rate {practical_win_rate:.2}"),
            ),
        ]
    }
}
