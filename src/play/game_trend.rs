//! The trend of the engine's own scores over the game so far, and the difficulty that it shows for each move.

use std::time::Instant;

use crate::difficulty::{Difficulty, Observation, Searchers, Trends};
use crate::eval::{Score, Stability};
use crate::search::{Control, Limits, Report, Request, Reserve, TimeLimit, Window, WindowCount};
use crate::shogi::{Board, Color};

/// How many plies ahead a trend is extrapolated.
const EXTRAPOLATED_PLIES: f64 = 2.0;

#[derive(Default)]
pub(super) struct GameTrend {
    /// This game's searched positions, each with the mover's score.
    history: Vec<(Observation, Score)>,
}

impl GameTrend {
    /// The window search is shown only below this score.
    pub const BEHIND: Score = Score::from_bits(-100);
    /// The share of the move's time that the window search may take.
    pub const SHARE: f64 = 0.05;

    /// Forgets the positions from `board` on, which a ponder miss or a move taken back has left behind.
    pub fn return_to(&mut self, board: &Board) {
        self.history.retain(|(earlier, _)| earlier.move_number < board.move_number());
    }

    /// The score of the mover's last move, if that was searched.
    pub fn last_score(&self, board: &Board) -> Option<Score> {
        let &(last, score) = self.history.last()?;
        (last.move_number + 2 == board.move_number()).then_some(score)
    }

    /// The mover's filtered score and its velocity, if `board` had this score.
    fn motion(&self, board: &Board, score: Score, stability: Stability) -> (f64, f64) {
        let now = Observation::new(board, score, score, stability);
        let trends =
            Trends::of(&self.history.iter().map(|&(earlier, _)| earlier).chain([now]).collect::<Vec<_>>());
        let sign = if board.side_to_move() == Color::Black { 1.0 } else { -1.0 };
        trends.root.last().map_or((0.0, 0.0), |motion| (sign * motion.value, sign * motion.velocity))
    }

    /// Where the filtered score would be heading, if `board` had this score.
    pub fn extrapolate(&self, board: &Board, score: Score, stability: Stability) -> Score {
        let (value, velocity) = self.motion(board, score, stability);
        Score::estimate((value + EXTRAPOLATED_PLIES * velocity) as i32)
    }

    /// Adds a search to the history, and gives the position's difficulty.
    pub fn observe(&mut self, board: &Board, report: &Report, stability: Stability) -> Difficulty {
        let (us, score, leaves) = (board.side_to_move(), report.lines[0].score, report.all_leaves());
        let (_, velocity) = self.motion(board, score, stability);
        let leaf_score = leaves.score(us);
        self.history.push((Observation::new(board, score, leaf_score, stability), score));
        Difficulty { leaf_ratio: leaves.ratio(us), leaf_score, stability, velocity, window: None }
    }

    /// A window count that is only displayed. Its nodes are on top of any node limit, so that it never changes the
    /// move.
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
            .then(|| searchers.window.count(&request, Window::ABOVE, control).0)
            .flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Line;

    #[test]
    fn a_steady_fall_is_extrapolated_by_two_plies_for_either_side() {
        for side in ["b", "w"] {
            let board = |number: i32| format!("4k4/9/9/9/9/9/9/9/4K4 {side} - {number}").parse().unwrap();
            let score = |number: i32| Score::estimate(-20 * number);
            let mut trend = GameTrend::default();
            for number in (1..60).step_by(2) {
                let report =
                    Report::unsearched(Line::given(vec![], score(number)), std::time::Duration::ZERO);
                trend.observe(&board(number), &report, Stability::USUAL);
            }
            let heading = trend.extrapolate(&board(61), score(61), Stability::USUAL);
            assert!((heading - score(63)).abs() <= 3, "{heading:?}");
        }
    }
}
