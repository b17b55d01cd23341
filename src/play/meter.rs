//! Measuring the difficulty of the engine's own positions, as the game goes.

use std::time::Instant;

use super::equipment::Tools;
use crate::difficulty::{Difficulty, Observation, Trends};
use crate::eval::Score;
use crate::search::{Control, Limits, Report, Request, TimeLimit, Window};
use crate::shogi::Color;

#[derive(Default)]
pub(super) struct Meter {
    /// Of this game.
    observations: Vec<Observation>,
}

impl Meter {
    /// The window search runs only below this score.
    pub const BEHIND: Score = Score::from_bits(-100);

    /// `report` is the answer to `request`, with its leaves counted.
    pub fn measure(
        &mut self,
        tools: &mut Tools,
        request: &Request,
        report: &Report,
        control: &Control,
    ) -> Difficulty {
        let (board, line, leaves) = (request.position.board(), &report.lines[0], report.all_leaves());
        let (us, number, (_, stability)) =
            (board.side_to_move(), board.move_number(), tools.evaluator.judge(board));
        // A ponder that missed, or a move taken back, has left positions that never came.
        self.observations.retain(|seen| seen.move_number < number);
        self.observations.push(Observation::new(board, line.score, leaves.score(us), stability));
        let velocity = Trends::of(&self.observations).root.last().map_or(0.0, |motion| motion.velocity);

        let limits = Limits {
            depth: Some(line.depth + 1),
            nodes: Some(report.nodes / u64::from(Report::MEASURING_PARTS)),
            time: report.spare_time.map(TimeLimit::Fixed),
        };
        let request = Request { limits, started: Instant::now(), ..request.clone() };
        let has_time = !control.is_stopped() && report.spare_time.is_none_or(|time| time.as_millis() > 0);
        let window = (line.score < Self::BEHIND && has_time)
            .then(|| tools.windows.count(&request, Window::Above, control));
        Difficulty {
            leaf_ratio: leaves.ratio(us),
            leaf_score: leaves.score(us),
            stability,
            velocity: if us == Color::Black { velocity } else { -velocity },
            window: window.flatten(),
        }
    }
}
