//! Searching every position of a game, and what follows from that.

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::masterpiece::Masterpiece;
use crate::difficulty::{Effort, Gauges, Observation, Reading, Trends};
use crate::eval::Score;
use crate::mate::{Budget, Solution, Solver};
use crate::record::game::EVENT;
use crate::record::{Ending, Game};
use crate::search::{Depth, Window, WindowCount};
use crate::shogi::{Board, Color, Move};
use crate::stats::{deviation, mean};

/// How many stretches and moves a review picks out.
const HIGHLIGHTS: usize = 3;
/// A move that gives up less of the win rate than this is not worth picking out.
const COSTLY: f64 = 0.05;

/// A game's review, as `analyze --json` prints it. Scores are Black's.
#[derive(Clone, Debug, Serialize)]
pub struct Review {
    pub black: Option<String>,
    pub white: Option<String>,
    pub event: Option<String>,
    pub start: String,
    pub ending: Option<Ending>,
    pub winner: Option<Color>,
    pub nodes: u64,
    pub correlation: Option<f64>,
    pub correlation_raw: Option<f64>,
    pub rms_speed: Option<f64>,
    pub masterpiece: Option<f64>,
    pub percentile: Option<f64>,
    /// In the order played.
    pub hardest: Vec<Stretch>,
    /// Plies, the costliest first.
    pub costliest: Vec<usize>,
    pub plies: Vec<Ply>,
}

/// The positions after the plies `first` to `last`.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Stretch {
    pub first: usize,
    pub last: usize,
    pub correlation: f64,
}

/// A move. `best` to `missed_mate` are about the choice of it, and the rest about the position that it leads to.
#[derive(Clone, Debug, Serialize)]
pub struct Ply {
    /// From 1.
    #[serde(rename = "ply")]
    pub number: usize,
    pub side: Color,
    #[serde(rename = "move")]
    pub mv: Move,
    pub best: Option<Move>,
    pub best_line: Vec<Move>,
    #[serde(serialize_with = "graphed")]
    pub best_score: Score,
    /// What the mover gave up, in points and in win rate.
    pub loss: i32,
    pub win_rate_loss: f64,
    pub missed_mate: Option<Vec<Move>>,
    #[serde(serialize_with = "graphed")]
    pub score: Score,
    #[serde(serialize_with = "graphed")]
    pub leaf_score: Score,
    pub leaf_ratio: f64,
    pub stability: f64,
    pub filtered_score: f64,
    pub filtered_leaf_score: f64,
    pub velocity: f64,
    pub acceleration: f64,
    pub local_correlation: Option<f64>,
    /// For the side that is behind.
    pub window_nodes: u64,
    pub window_depth: Depth,
    pub branching: f64,
    #[serde(skip)]
    pub reading: Reading,
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
fn graphed<S: Serializer>(score: &Score, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_i32(score.graphed())
}

/// All that is measured of one position.
struct Survey {
    reading: Reading,
    seen: Observation,
    mover: Color,
    window: WindowCount,
    missed_mate: Option<Vec<Move>>,
}

pub struct Reviewer {
    gauges: Gauges,
    nodes: u64,
}

impl Reviewer {
    pub const USUAL_NODES: u64 = 50_000;

    pub fn new(nodes: u64) -> Self {
        Self { gauges: Gauges::new(Effort::Nodes(nodes)), nodes }
    }

    /// Only the correlation, which needs no window or mate search. `advance` hears of each position.
    pub fn correlation(&self, game: &Game, advance: &(dyn Fn() + Sync)) -> Option<f64> {
        let observe = |plies| {
            let position = game.position(plies);
            let reading = self.gauges.with(|gauge| gauge.read(&position));
            advance();
            reading.observation(position.board())
        };
        Trends::of(&(0..=game.moves().count()).into_par_iter().map(observe).collect::<Vec<_>>()).correlation()
    }

    fn survey(&self, game: &Game, plies: usize) -> Survey {
        let position = game.position(plies);
        let (reading, window) = self.gauges.with(|gauge| {
            let reading = gauge.read(&position);
            let window = gauge.count(
                &position,
                &reading,
                if reading.line.score > Score::ZERO { Window::Below } else { Window::Above },
            );
            (reading, window)
        });
        let board = position.board();
        let missed_mate = game.moves().nth(plies).and_then(|played| self.missed_mate(board, played));
        Survey { seen: reading.observation(board), reading, mover: board.side_to_move(), window, missed_mate }
    }

    /// The mate that there was, if there is none after `played`.
    fn missed_mate(&self, board: &Board, played: Move) -> Option<Vec<Move>> {
        let budget = Budget { time: None, nodes: Some(self.nodes / 2), shortening: None };
        let mut needs_no_room = || {};
        let mut solver = Solver::new(board, budget, 64, &mut needs_no_room, &|| false).ok()?;
        let Solution::Mate { line, .. } = solver.solve() else { return None };
        solver.is_spoiled_by(played).then_some(line)
    }

    /// `advance` hears of each position.
    pub fn review(&self, game: &Game, model: &Masterpiece, advance: &(dyn Fn() + Sync)) -> Review {
        let positions = (0..=game.moves().count()).into_par_iter();
        let surveys: Vec<Survey> =
            positions.map(|plies| self.survey(game, plies)).inspect(|_| advance()).collect();
        let trends = Trends::of(&surveys.iter().map(|survey| survey.seen).collect::<Vec<_>>());
        let plies: Vec<Ply> =
            game.moves().zip(1..).map(|(mv, number)| ply(number, mv, &surveys, &trends)).collect();
        let correlation = trends.correlation();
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
            plies,
        }
    }
}

fn ply(number: usize, mv: Move, surveys: &[Survey], trends: &Trends) -> Ply {
    let (before, after) = (&surveys[number - 1], &surveys[number]);
    let best = before.reading.line.moves.first().copied();
    // For the best move, any fall is only the search seeing a ply further.
    let hoped = before.reading.line.score.capped();
    let got = if best == Some(mv) { hoped } else { (-after.reading.line.score).capped().min(hoped) };
    let leaf_score = after.reading.leaf_score(after.mover).for_side(Color::Black, after.mover);
    Ply {
        number,
        side: before.mover,
        mv,
        best,
        best_line: before.reading.line.moves.clone(),
        best_score: before.reading.line.score.for_side(Color::Black, before.mover),
        loss: hoped - got,
        win_rate_loss: hoped.win_rate() - got.win_rate(),
        missed_mate: before.missed_mate.clone(),
        score: after.reading.line.score.for_side(Color::Black, after.mover),
        leaf_score,
        leaf_ratio: leaf_score.win_rate(),
        stability: after.reading.stability.deviation(),
        filtered_score: trends.root[number].value,
        filtered_leaf_score: trends.leaf[number].value,
        velocity: trends.root[number].velocity,
        acceleration: trends.root[number].acceleration,
        local_correlation: trends.local_correlation(number),
        window_nodes: after.window.nodes,
        window_depth: after.window.depth,
        branching: after.window.branching(),
        reading: after.reading.clone(),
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
        if chosen.len() < HIGHLIGHTS
            && chosen.iter().all(|other| other.last < candidate.first || candidate.last < other.first)
        {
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
