//! The trend of the engine's own scores over the game so far, and the difficulty that it shows for each move.

use std::time::Instant;

use super::opponent::Opponent;
use crate::difficulty::{Difficulty, Observation, Searchers, Trends};
use crate::eval::{Score, Stability};
use crate::search::{Control, Limits, Report, Request, Reserve, TimeLimit, Window, WindowCount};
use crate::shogi::{Board, Color};

/// A position in which the engine has thought.
struct Searched {
    observation: Observation,
    /// The scores of the search's move, and of the one that was played.
    best: Score,
    played: Score,
}

#[derive(Default)]
pub(super) struct GameTrend {
    history: Vec<Searched>,
}

impl GameTrend {
    /// The window search is shown only below this score.
    pub const BEHIND: Score = Score::from_bits(-100);
    /// The share of the move's time that the window search may take.
    pub const SHARE: f64 = 0.05;

    /// Forgets the positions from `board` on, which a ponder miss or a move taken back has left behind.
    pub fn return_to(&mut self, board: &Board) {
        self.history.retain(|earlier| earlier.observation.move_number < board.move_number());
    }

    /// The mover's last turn, if that was searched.
    fn last_turn(&self, board: &Board) -> Option<&Searched> {
        self.history.last().filter(|last| last.observation.move_number + 2 == board.move_number())
    }

    pub fn last_score(&self, board: &Board) -> Option<Score> {
        Some(self.last_turn(board)?.best)
    }

    pub fn observations(&self) -> Vec<Observation> {
        self.history.iter().map(|searched| searched.observation).collect()
    }

    /// The opponent as its moves have shown it, if `board`, which is not in the history yet, had this score.
    pub fn opponent(&self, board: &Board, score: Score) -> Opponent {
        let earlier = self.history.array_windows().filter_map(|[before, after]| {
            (before.observation.move_number + 2 == after.observation.move_number)
                .then_some([before.played, after.best])
        });
        Opponent::judged_by(earlier.chain(self.last_turn(board).map(|last| [last.played, score])))
    }

    /// Adds a search to the history, and gives the position's difficulty.
    pub fn observe(&mut self, board: &Board, report: &Report, stability: Stability) -> Difficulty {
        let (us, score, leaves) = (board.side_to_move(), report.lines[0].score, report.all_leaves());
        let leaf_score = leaves.score(us);
        let observation = Observation::new(board, score, leaf_score, stability);
        self.history.push(Searched { observation, best: score, played: score });
        let sign = if us == Color::Black { 1.0 } else { -1.0 };
        let velocity =
            Trends::of(&self.observations()).root.last().map_or(0.0, |motion| sign * motion.velocity);
        Difficulty { leaf_ratio: leaves.ratio(us), leaf_score, stability, velocity, window: None }
    }

    /// Notes that the move that is played has another score than the one just observed.
    pub fn play(&mut self, score: Score) {
        if let Some(last) = self.history.last_mut() {
            last.played = score;
        }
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

    fn board(side: &str, number: i32) -> Board {
        format!("4k4/9/9/9/9/9/9/9/4K4 {side} - {number}").parse().unwrap()
    }

    fn observe(trend: &mut GameTrend, board: &Board, points: i32) -> Difficulty {
        let line = Line::given(vec![], Score::estimate(points));
        trend.observe(board, &Report::unsearched(line, std::time::Duration::ZERO), Stability::USUAL)
    }

    #[test]
    fn a_steady_fall_has_its_velocity_for_either_side() {
        for side in ["b", "w"] {
            let trend = &mut GameTrend::default();
            let seen: Vec<_> =
                (1..60).step_by(2).map(|ply| observe(trend, &board(side, ply), -20 * ply)).collect();
            assert!((seen[29].velocity + 20.0).abs() < 1.0, "{:?}", seen[29]);
        }
    }

    #[test]
    fn an_opponent_that_returns_what_gambits_cost_has_erred() {
        let is_fallible = |played| {
            let trend = &mut GameTrend::default();
            for ply in (1..40).step_by(2) {
                observe(trend, &board("b", ply), -600);
                trend.play(Score::estimate(played));
            }
            trend.opponent(&board("b", 41), Score::estimate(-600)).is_fallible()
        };
        assert_eq!([-600, -750].map(is_fallible), [false, true]);
    }
}
