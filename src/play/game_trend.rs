//! The trend of the engine's own scores over the game so far, and the difficulty that it shows for each move.

use super::messages::{AnsweredGambit, Reason};
use super::opponent::Opponent;
use super::prospect::LEAST_TRAP;
use crate::difficulty::{Budget, Difficulty, Observation, Trends};
use crate::eval::Score;
use crate::search::{Limits, Line, Report, Request, Reserve, Window, WindowCount};
use crate::shogi::{Board, Color, Move, Position};

/// With a first score that is this bad, the opponent was given its lead.
const GIVEN_LEAD: Score = Score::from_bits(-1000);

/// A position in which the engine has thought.
struct Searched {
    board: Board,
    observation: Observation,
    /// The scores of the search's move, and of the one that was played.
    best: Score,
    played: Score,
    mv: Move,
    reason: Option<Reason>,
    /// Of the opponent's move that led here.
    surprisal: Option<f64>,
}

impl Searched {
    /// Whether the game went on from here to `position`. Some clients send a board without its moves.
    fn led_to(&self, position: &Position) -> bool {
        let (after, now) = (self.board.after(self.mv), position.board().key());
        position.has_occurred(&self.board)
            || after.key() == now
            || after.legal_moves().into_iter().any(|mv| after.key_after(mv) == now)
    }
}

#[derive(Default)]
pub(super) struct GameTrend {
    history: Vec<Searched>,
}

impl GameTrend {
    /// The window search is shown only below this score.
    pub const BEHIND: Score = Score::from_bits(-100);
    /// The share of a search's time, or of its nodes, that the window search may take.
    pub const SHARE: f64 = 0.05;

    /// Forgets what did not lead to `position`: a ponder miss, moves that were taken back, or another game.
    pub fn return_to(&mut self, position: &Position) {
        let number = position.board().move_number();
        while self
            .history
            .last()
            .is_some_and(|last| last.board.move_number() >= number || !last.led_to(position))
        {
            self.history.pop();
        }
    }

    /// The mover's last turn, if that was searched.
    fn last_turn(&self, board: &Board) -> Option<&Searched> {
        self.history.last().filter(|last| last.observation.move_number + 2 == board.move_number())
    }

    pub fn last_score(&self, board: &Board) -> Option<Score> {
        Some(self.last_turn(board)?.best)
    }

    pub fn has_made_last_threat(&self, board: &Board) -> bool {
        self.last_turn(board).is_some_and(|last| last.reason == Some(Reason::Katachizukuri))
    }

    /// Whether the mover has played a gambit within so many plies.
    pub fn has_set_trap(&self, board: &Board, plies: u32) -> bool {
        let recent =
            self.history.iter().filter(|earlier| earlier.board.move_number() + plies >= board.move_number());
        recent
            .filter(|earlier| earlier.board.side_to_move() == board.side_to_move())
            .any(|earlier| matches!(earlier.reason, Some(Reason::Gambit(_))))
    }

    /// What became of the mover's last move, if it was a gambit, now that `board` has this score.
    pub fn last_gambit(&self, board: &Board, score: Score) -> Option<AnsweredGambit> {
        let last = self.last_turn(board)?;
        let Reason::Gambit(trap) = last.reason? else { return None };
        let is_reply = |reply| last.board.after(last.mv).key_after(reply) == board.key();
        let worked = is_reply(trap.reply) || (!is_reply(trap.right) && score >= last.played + LEAST_TRAP);
        Some(AnsweredGambit { board: last.board.clone(), gambit: last.mv, trap, worked })
    }

    pub fn observations(&self) -> Vec<Observation> {
        self.history.iter().map(|searched| searched.observation).collect()
    }

    /// The opponent as its moves have shown it, if `board`, which is not in the history yet, had this score.
    pub fn opponent(&self, board: &Board, score: Score, has_handicap: bool) -> Opponent {
        let own =
            || self.history.iter().filter(|searched| searched.board.side_to_move() == board.side_to_move());
        let earlier = self.history.array_windows().filter_map(|[before, after]| {
            (before.observation.move_number + 2 == after.observation.move_number)
                .then_some([before.played, after.best])
        });
        let moves = earlier.chain(self.last_turn(board).map(|last| [last.played, score]));
        // From far ahead, the scores cannot tell a strong person from an engine, and there is little left to risk.
        let was_given_lead = has_handicap || own().next().map_or(score, |first| first.best) <= GIVEN_LEAD;
        Opponent::judged_by(
            moves.filter(|_| !was_given_lead),
            own().filter_map(|searched| searched.surprisal),
        )
    }

    /// Adds a search to the history, and gives the position's difficulty.
    pub fn observe(&mut self, board: &Board, report: &Report, surprisal: Option<f64>) -> Difficulty {
        let (us, score, leaves) = (board.side_to_move(), report.lines[0].score, report.all_leaves());
        let (mv, leaf_score, stability) = (report.lines[0].moves[0], leaves.score(us), report.stability);
        let observation = Observation::new(board, score, leaf_score, stability);
        self.history.push(Searched {
            board: board.clone(),
            observation,
            best: score,
            played: score,
            mv,
            reason: None,
            surprisal,
        });
        let sign = if us == Color::Black { 1.0 } else { -1.0 };
        let velocity =
            Trends::of(&self.observations()).root.last().map_or(0.0, |motion| sign * motion.velocity);
        Difficulty { leaf_ratio: leaves.ratio(us), leaf_score, stability, velocity, window: None }
    }

    /// Notes that this line's move is played in the position just observed.
    pub fn play(&mut self, line: &Line, reason: Option<Reason>) {
        if let Some(last) = self.history.last_mut() {
            (last.mv, last.played, last.reason) = (line.moves[0], line.score, reason);
        }
    }

    /// A window count that is only displayed. Its nodes are on top of any node limit, so that it never changes the
    /// move.
    pub fn count(
        budget: &mut Budget,
        request: &Request,
        report: &Report,
        reserve: Reserve,
    ) -> Option<WindowCount> {
        let line = Some(&report.lines[0]).filter(|line| line.score < Self::BEHIND)?;
        let request = Request { limits: Limits::depth(line.depth + 1), ..request.clone() };
        let (share, nodes) = (Self::SHARE / reserve.time.max(Self::SHARE), report.nodes as f64 * Self::SHARE);
        budget.aside(share, nodes as u64, |budget| budget.count(&request, Window::ABOVE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn board(side: &str, number: i32) -> Board {
        format!("4k4/9/9/9/9/9/9/9/4K4 {side} - {number}").parse().unwrap()
    }

    fn observe(trend: &mut GameTrend, board: &Board, points: i32) -> Difficulty {
        let report = Report::unsearched(line(board, points), std::time::Duration::ZERO);
        trend.observe(board, &report, None)
    }

    fn line(board: &Board, points: i32) -> Line {
        Line::given(vec![board.legal_moves()[0]], Score::estimate(points))
    }

    #[test]
    fn only_this_games_last_score_is_remembered() {
        let start: Position = "startpos moves 7g7f 3c3d".parse().unwrap();
        let remembers = |position: &Position| {
            let trend = &mut GameTrend::default();
            observe(trend, start.board(), -1500);
            trend.return_to(position);
            trend.last_score(position.board()).is_some()
        };
        let same = start.after(start.board().legal_moves()[0]).after("8c8d".parse().unwrap());
        assert!(remembers(&same) && remembers(&Position::new(same.board().clone())));
        let other: Position = "startpos moves 2g2f 8c8d 2f2e 8d8e".parse().unwrap();
        assert!(!remembers(&other) && !remembers(&Position::new(other.board().clone())));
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
    fn a_lead_that_was_given_shows_nothing_but_one_that_was_earned_does() {
        let is_fallible = |first, has_handicap| {
            let trend = &mut GameTrend::default();
            for ply in (1..80).step_by(2) {
                observe(trend, &board("b", ply), if ply == 1 { first } else { -2400 });
            }
            trend.opponent(&board("b", 81), Score::estimate(-2400), has_handicap).is_fallible()
        };
        assert_eq!(
            [is_fallible(-2400, false), is_fallible(-300, true), is_fallible(-300, false)],
            [true, true, false]
        );
    }

    #[test]
    fn an_opponent_that_returns_what_gambits_cost_has_erred() {
        let is_fallible = |played| {
            let trend = &mut GameTrend::default();
            for ply in (1..40).step_by(2) {
                observe(trend, &board("b", ply), -600);
                trend.play(&line(&board("b", ply), played), None);
            }
            trend.opponent(&board("b", 41), Score::estimate(-600), false).is_fallible()
        };
        assert_eq!([-600, -750].map(is_fallible), [false, true]);
    }
}
