//! Following the difficulty of the engine's own positions, as the game goes.

use std::time::Instant;

use crate::difficulty::{Difficulty, Observation, Searchers, Trends};
use crate::eval::{Score, Stability};
use crate::search::{Control, Limits, Report, Request, Reserve, TimeLimit, Window, WindowCount};
use crate::shogi::{Board, Color};

/// The plies that a trend is taken to go on for.
const FORESIGHT: f64 = 2.0;

#[derive(Default)]
pub(super) struct GameTrend {
    /// Of this game, with the mover's score.
    seen: Vec<(Observation, Score)>,
}

impl GameTrend {
    /// The window search is shown only below this score.
    pub const BEHIND: Score = Score::from_bits(-100);
    /// What it may take of the move's time.
    pub const SHARE: f64 = 0.05;

    /// A ponder that missed, or a move taken back, has left positions that never came.
    pub fn return_to(&mut self, board: &Board) {
        self.seen.retain(|(seen, _)| seen.move_number < board.move_number());
    }

    /// The score of the mover's last move, if that was searched.
    pub fn last_score(&self, board: &Board) -> Option<Score> {
        let &(last, score) = self.seen.last()?;
        (last.move_number + 2 == board.move_number()).then_some(score)
    }

    /// The mover's filtered score and its velocity, if `board` had this score.
    fn motion(&self, board: &Board, score: Score, stability: Stability) -> (f64, f64) {
        let now = Observation::new(board, score, score, stability);
        let trends = Trends::of(&self.seen.iter().map(|&(seen, _)| seen).chain([now]).collect::<Vec<_>>());
        let sign = if board.side_to_move() == Color::Black { 1.0 } else { -1.0 };
        trends.root.last().map_or((0.0, 0.0), |motion| (sign * motion.value, sign * motion.velocity))
    }

    /// Where the filtered score would then be heading.
    pub fn outlook(&self, board: &Board, score: Score, stability: Stability) -> Score {
        let (value, velocity) = self.motion(board, score, stability);
        Score::estimate((value + FORESIGHT * velocity) as i32)
    }

    /// Takes note of a search.
    pub fn observe(&mut self, board: &Board, report: &Report, stability: Stability) -> Difficulty {
        let (us, score, leaves) = (board.side_to_move(), report.lines[0].score, report.all_leaves());
        let (_, velocity) = self.motion(board, score, stability);
        let leaf_score = leaves.score(us);
        self.seen.push((Observation::new(board, score, leaf_score, stability), score));
        Difficulty { leaf_ratio: leaves.ratio(us), leaf_score, stability, velocity, window: None }
    }

    /// A count that is only for show. Under a node limit it is extra, so that showing it never changes the move.
    pub fn count(
        searchers: &mut Searchers,
        request: &Request,
        report: &Report,
        control: &Control,
    ) -> Option<WindowCount> {
        let line = &report.lines[0];
        let limits = Limits {
            depth: Some(line.depth + 1),
            nodes: Some((report.nodes as f64 * Self::SHARE) as u64),
            time: Some(TimeLimit::Until(report.spare_time.map(|time| Instant::now() + time))),
        };
        let request =
            Request { limits, started: Instant::now(), reserve: &|_| Reserve::default(), ..request.clone() };
        let has_time = !control.is_stopped() && report.spare_time.is_none_or(|time| time.as_millis() > 0);
        (line.score < Self::BEHIND && has_time)
            .then(|| searchers.window.count(&request, Window::Above, control).0)
            .flatten()
    }
}
