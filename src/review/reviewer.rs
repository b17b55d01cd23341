//! Reviewing a game: every position is searched and measured, and the hardest stretches and the costliest moves are
//! picked out.

use rayon::prelude::*;

use super::findings::{Gambit, Ply, Review, Stretch};
use super::masterpiece::Masterpiece;
use super::rating::{Rater, RatingModel};
use crate::difficulty::{
    Analysis, AnalyzerPool, ErrorModel, Momentum, Observation, ResignEvidence, ResignModel, Trends,
};
use crate::eval::Score;
use crate::mate::{MateLimits, Solution, Solver};
use crate::platform::ModelFile;
use crate::play::{Trap, trap_in};
use crate::record::Game;
use crate::record::game::EVENT;
use crate::search::{Effort, Window, WindowCount};
use crate::shogi::{Board, Color, Move};
use crate::stats::{deviation, mean};

/// How many stretches and moves a review picks out.
const HIGHLIGHTS: usize = 3;
/// A move that gives up less of the win rate than this is not worth picking out.
const COSTLY: f64 = 0.05;

/// All that is measured of one position.
struct PositionReview {
    analysis: Analysis,
    observation: Observation,
    mover: Color,
    window: WindowCount,
    resigning: ResignEvidence,
    missed_mate: Option<Vec<Move>>,
    trap: Option<Trap>,
}

pub struct Reviewer {
    analyzers: AnalyzerPool,
    nodes: u64,
    resignation: ResignModel,
    errors: ErrorModel,
    rater: Rater,
}

impl Reviewer {
    pub const USUAL_NODES: u64 = Masterpiece::EMBEDDED_NODES;

    pub fn new(nodes: u64) -> Self {
        let resignation = ResignModel::from_embedded(ResignModel::EMBEDDED);
        Self::with_models(nodes, resignation, RatingModel::from_embedded(RatingModel::EMBEDDED))
    }

    pub fn with_models(nodes: u64, resignation: ResignModel, rating: RatingModel) -> Self {
        let analyzers = AnalyzerPool::new(Effort::Nodes(nodes));
        let errors = ErrorModel::from_embedded(ErrorModel::EMBEDDED);
        Self { analyzers, nodes, resignation, errors, rater: Rater::new(rating) }
    }

    /// Measures only the correlation, which needs no window or mate search. `advance` is called for each position.
    pub fn correlation(&self, game: &Game, advance: &(dyn Fn() + Sync)) -> Option<f64> {
        let observe = |plies| {
            let position = game.position(plies);
            let analysis = self.analyzers.with(|analyzer| analyzer.analyze(&position));
            advance();
            analysis.observation(position.board())
        };
        Trends::of(&(0..=game.moves().count()).into_par_iter().map(observe).collect::<Vec<_>>()).correlation()
    }

    fn review_position(&self, game: &Game, plies: usize) -> PositionReview {
        let (position, played) = (game.position(plies), game.moves().nth(plies));
        let board = position.board();
        self.analyzers.with(|analyzer| {
            let analysis = analyzer.analyze(&position);
            let is_ahead = analysis.line.score > Score::ZERO;
            let window =
                analyzer.count(&position, &analysis, if is_ahead { Window::BELOW } else { Window::ABOVE });
            PositionReview {
                observation: analysis.observation(board),
                mover: board.side_to_move(),
                window,
                resigning: analyzer.resign_evidence(&position, &analysis),
                missed_mate: played.and_then(|played| self.missed_mate(board, played)),
                trap: played.and_then(|played| {
                    trap_in(&mut analyzer.searchers, &self.errors, &position, &analysis.report(), played)
                }),
                analysis,
            }
        })
    }

    /// The mate that there was, if there is none after `played`.
    fn missed_mate(&self, board: &Board, played: Move) -> Option<Vec<Move>> {
        let limits = MateLimits { time: None, nodes: Some(self.nodes / 2), shortening: None };
        let mut needs_no_room = || {};
        let mut solver = Solver::new(board, limits, 64, &mut needs_no_room, &|| false).ok()?;
        let Solution::Mate { line, .. } = solver.solve() else { return None };
        solver.is_spoiled_by(played).then_some(line)
    }

    /// `advance` is called as each position is done.
    pub fn review(&self, game: &Game, model: &Masterpiece, advance: &(dyn Fn() + Sync)) -> Review {
        let indices = (0..=game.moves().count()).into_par_iter();
        let positions: Vec<PositionReview> =
            indices.map(|plies| self.review_position(game, plies)).inspect(|_| advance()).collect();
        let trends = Trends::of(&positions.iter().map(|position| position.observation).collect::<Vec<_>>());
        let plies: Vec<Ply> = game
            .moves()
            .zip(1..)
            .map(|(mv, number)| ply(number, mv, &positions, &trends, &self.resignation))
            .collect();
        let correlation = trends.correlation();
        let rating = |side| self.rater.model.estimate(&[self.rater.indicators(game, side)]);
        Review {
            black: game.names[Color::Black].clone(),
            white: game.names[Color::White].clone(),
            event: game.header(EVENT).map(str::to_owned),
            start: game.start.to_string(),
            ending: game.ending(),
            winner: game.winner(),
            nodes: self.nodes,
            correlation,
            correlation_raw: trends.raw_correlation(),
            rms_speed: trends.rms_speed(),
            masterpiece: correlation.map(|correlation| model.probability(correlation)),
            percentile: correlation.map(|correlation| model.percentile(correlation)),
            hardest: hardest(&trends),
            costliest: costliest(&plies),
            master_resigns: plies.iter().find(|ply| ply.resign_probability >= 0.5).map(|ply| ply.number),
            black_rating: rating(Color::Black),
            white_rating: rating(Color::White),
            plies,
        }
    }
}

/// For the mover in the last of `positions`.
fn resign_probability(model: &ResignModel, positions: &[PositionReview]) -> f64 {
    let turns = positions.iter().rev().step_by(2).take(Momentum::POSITIONS).rev();
    let (seen, last) =
        (turns.map(|turn| turn.observation).collect::<Vec<_>>(), &positions[positions.len() - 1]);
    let mut evidence = last.resigning;
    evidence.momentum = Momentum::of(&seen, last.mover);
    model.probability_with(evidence, (last.analysis.line.score <= Score::ZERO).then_some(last.window))
}

fn ply(
    number: usize,
    mv: Move,
    positions: &[PositionReview],
    trends: &Trends,
    resignation: &ResignModel,
) -> Ply {
    let (before, after) = (&positions[number - 1], &positions[number]);
    let best = before.analysis.line.moves.first().copied();
    // For the best move, any fall is only the search seeing a ply further.
    let hoped = before.analysis.line.score.capped();
    let got = if best == Some(mv) { hoped } else { (-after.analysis.line.score).capped().min(hoped) };
    let leaf_score = after.analysis.leaf_score(after.mover).for_side(Color::Black, after.mover);
    let for_black = |score: Score| score.for_side(Color::Black, before.mover);
    Ply {
        number,
        side: before.mover,
        mv,
        best,
        best_line: before.analysis.line.moves.clone(),
        best_score: for_black(before.analysis.line.score),
        loss: hoped - got,
        win_rate_loss: hoped.win_rate() - got.win_rate(),
        missed_mate: before.missed_mate.clone(),
        gambit: before.trap.map(|trap| Gambit { reply: trap.reply, score: for_black(trap.score) }),
        score: after.analysis.line.score.for_side(Color::Black, after.mover),
        leaf_score,
        leaf_ratio: leaf_score.win_rate(),
        stability: after.analysis.stability.deviation(),
        filtered_score: trends.root[number].value,
        filtered_leaf_score: trends.leaf[number].value,
        velocity: trends.root[number].velocity,
        acceleration: trends.root[number].acceleration,
        local_correlation: trends.local_correlation(number),
        window_nodes: after.window.nodes,
        window_depth: after.window.depth,
        branching: after.window.branching(),
        resign_probability: resign_probability(resignation, &positions[..=number]),
        analysis: after.analysis.clone(),
    }
}

/// The separate stretches with the lowest correlations. One in which the score hardly moves, or in which the game
/// is over, correlates badly too but says nothing.
fn hardest(trends: &Trends) -> Vec<Stretch> {
    let stretch = |first: usize| {
        let scores = trends.stretch(first);
        let is_live =
            scores.len() == Trends::STRETCH && deviation(&scores)? >= 75.0 && mean(&scores)?.abs() <= 1500.0;
        let correlation =
            trends.local_correlation(first).filter(|&correlation| is_live && correlation < 0.8)?;
        Some(Stretch { first, last: first + scores.len() - 1, correlation })
    };
    let mut candidates: Vec<Stretch> = (1..trends.root.len()).filter_map(stretch).collect();
    candidates.sort_by(|a, b| a.correlation.total_cmp(&b.correlation));
    let mut chosen: Vec<Stretch> = Vec::new();
    for candidate in candidates {
        let is_apart = |other: &Stretch| other.last < candidate.first || candidate.last < other.first;
        if chosen.len() < HIGHLIGHTS && chosen.iter().all(is_apart) {
            chosen.push(candidate);
        }
    }
    chosen.sort_by_key(|stretch| stretch.first);
    chosen
}

/// Each side's costliest moves.
fn costliest(plies: &[Ply]) -> Vec<usize> {
    let mut costly: Vec<&Ply> = plies.iter().filter(|ply| ply.win_rate_loss >= COSTLY).collect();
    costly.sort_by(|a, b| b.win_rate_loss.total_cmp(&a.win_rate_loss));
    let mut taken = [0; 2];
    costly.retain(|ply| {
        taken[ply.side.index()] += 1;
        taken[ply.side.index()] <= HIGHLIGHTS
    });
    costly.iter().map(|ply| ply.number).collect()
}
