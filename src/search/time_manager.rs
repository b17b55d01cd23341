//! Time management: deciding when a timed search stops.

use std::time::{Duration, Instant};

use super::clock::TimeBudget;
use super::{Control, Request, Reserve, TimeLimit, params};
use crate::eval::Score;
use crate::shogi::Move;

/// An ordinary best move has lasted this many iterations, and its rivals have taken this share of the nodes.
const USUAL_ITERATIONS: f64 = 5.0;
const USUAL_RIVALS_SHARE: f64 = 0.3;
/// A larger fall of the score in one iteration earns no more time.
const LARGEST_FALL: i32 = 150;

/// How steady the best move is, from one iteration to the next.
#[derive(Default)]
pub(super) struct BestMoveStability {
    last: Option<(Move, Score)>,
    unchanged: u32,
}

impl BestMoveStability {
    /// How many times the optimum time the move deserves: more if the best move is new, if its score has fallen,
    /// or if its rivals took long to refute.
    pub fn time_factor(&mut self, best: Move, score: Score, rivals_share: f64) -> f64 {
        let (last_move, last_score) = self.last.replace((best, score)).unwrap_or((best, score));
        self.unchanged = if last_move == best { self.unchanged + 1 } else { 0 };
        let fall = (last_score - score).clamp(-LARGEST_FALL / 5, LARGEST_FALL);
        let factor = |excess: f64, hundredths: i32| 1.0 + excess * f64::from(hundredths) / 100.0;
        factor(USUAL_ITERATIONS - f64::from(self.unchanged.min(7)), params::time_steadiness())
            * factor(f64::from(fall) / f64::from(LARGEST_FALL), params::time_fall())
            * factor(rivals_share - USUAL_RIVALS_SHARE, params::time_rivalry())
    }
}

/// The main thread's view of the clock.
pub(super) struct TimeManager<'a> {
    request: &'a Request<'a>,
    control: &'a Control,
    pondering: bool,
    pub reserve: Reserve,
    /// When the clock started, and what it allows. None while pondering, and in a search with no time limit.
    running: Option<(Instant, TimeBudget)>,
}

impl<'a> TimeManager<'a> {
    pub fn new(request: &'a Request<'a>, control: &'a Control) -> Self {
        let mut time =
            Self { request, control, pondering: false, reserve: Reserve::default(), running: None };
        time.pondering = control.starts_pondering() && !time.is_follow_up();
        if !time.pondering {
            time.start(request.started, request.limits.time);
        }
        time
    }

    /// Whether this search follows the main one, so that the move can do without its answer.
    pub fn is_follow_up(&self) -> bool {
        matches!(self.request.limits.time, Some(TimeLimit::Until(_)))
    }

    fn start(&mut self, at: Instant, time: Option<TimeLimit>) {
        let board = self.request.position.board();
        let (number, plies_left) = (board.move_number(), self.request.rules.plies_left(board));
        self.running = time.map(|time| (at, time.budget(at, self.request.delays, number, plies_left)));
    }

    fn running(&mut self) -> Option<(Instant, TimeBudget)> {
        if self.pondering
            && let Some(hit) = self.control.hit()
        {
            self.pondering = false;
            self.start(hit.at, hit.time.or(self.request.limits.time));
        }
        self.running
    }

    /// The time since `since`, with the reserve that goes with it.
    fn spent(&self, since: Instant) -> Duration {
        since.elapsed().div_f64(1.0 - self.reserve.time)
    }

    pub fn node_limit(&self) -> Option<u64> {
        self.request.limits.nodes.map(|nodes| nodes - (nodes as f64 * self.reserve.nodes) as u64)
    }

    /// Whether the search must stop now.
    pub fn is_up(&mut self) -> bool {
        self.running().is_some_and(|(since, budget)| self.spent(since) >= budget.maximum)
    }

    /// When the reserved time ends, if a clock is running. Pondering earns a reserve too, of up to an ordinary move's.
    fn deadline(&mut self) -> Option<Instant> {
        let ((since, budget), share) = (self.running()?, self.reserve.time);
        let earned = |since| self.spent(since).mul_f64(share);
        let wanted = earned(self.request.started).min(budget.optimum.mul_f64(share)).max(earned(since));
        Some((Instant::now() + wanted).min(since + budget.maximum))
    }

    /// Whether a clock is running whose time is worth saving.
    pub fn is_on_clock(&mut self) -> bool {
        let has_clock = self.running().is_some() || self.pondering;
        has_clock && !matches!(self.request.limits.time, Some(TimeLimit::Fixed(_) | TimeLimit::Until(_)))
    }

    /// Whether to start no more iterations, on a move that deserves `time_factor` times the optimum time.
    /// Time spent pondering counts towards that.
    pub fn is_past_optimum(&mut self, time_factor: f64) -> bool {
        self.running().is_some_and(|(since, TimeBudget { minimum, optimum, .. })| {
            self.spent(since) >= minimum
                && self.spent(self.request.started)
                    >= minimum + optimum.saturating_sub(minimum).mul_f64(time_factor)
        })
    }
}

impl Request<'_> {
    /// When all the work that follows this search, which has left `reserve` unused, must end. None if there is no
    /// clock. Pondering has no clock yet, so this waits for it to end.
    pub fn deadline(&self, reserve: Reserve, control: &Control) -> Option<Instant> {
        control.wait_for_release(false);
        TimeManager { reserve, ..TimeManager::new(self, control) }.deadline()
    }

    /// When the clock started, and what it allows. This too waits for pondering to end.
    fn clock(&self, control: &Control) -> Option<(Instant, TimeBudget)> {
        control.wait_for_release(false);
        TimeManager::new(self, control).running()
    }

    /// When the move is due at the latest, if there is a clock.
    pub fn last_moment(&self, control: &Control) -> Option<Instant> {
        self.clock(control).map(|(since, budget)| since + budget.maximum)
    }

    /// Waits until the move has taken as long as `pause` gives for the clock's optimum time, or is stopped.
    pub fn linger(&self, control: &Control, pause: impl FnOnce(Duration) -> Duration) {
        if let Some((since, budget)) = self.clock(control) {
            control.wait_until(since + pause(budget.optimum));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::{Clock, Limits};
    use crate::shogi::testing::mv;
    use crate::shogi::{Board, Position};

    #[test]
    fn the_deadline_after_pondering_is_within_the_clock_that_ponderhit_starts() {
        let position = Position::new(Board::start());
        let clock = Some(TimeLimit::Clock(Clock { byoyomi: 1000, ..Clock::default() }));
        for (at_go, at_hit) in [(clock, None), (None, clock)] {
            let request = Request::new(&position, Limits { time: at_go, ..Limits::default() });
            let control = Control::pondering();
            let deadline = std::thread::scope(|scope| {
                let waiting = scope.spawn(|| request.deadline(Reserve { time: 0.5, nodes: 0.5 }, &control));
                control.ponder_hit(at_hit);
                waiting.join().unwrap()
            });
            assert!(deadline.unwrap() <= control.hit().unwrap().at + Duration::from_secs(1));
        }
    }

    #[test]
    fn a_new_move_a_fall_and_stubborn_rivals_each_earn_time() {
        let after_steady_iterations = |best, points, rivals_share| {
            let mut stability = BestMoveStability::default();
            for _ in 0..10 {
                stability.time_factor(mv("7g7f"), Score::ZERO, 0.1);
            }
            stability.time_factor(mv(best), Score::estimate(points), rivals_share)
        };
        let steady = after_steady_iterations("7g7f", 0, 0.1);
        assert!((0.1..1.0).contains(&steady));
        assert!(after_steady_iterations("2g2f", 0, 0.1) > steady);
        assert!(after_steady_iterations("7g7f", -100, 0.1) > steady);
        assert!(after_steady_iterations("7g7f", 0, 0.8) > steady);
    }
}
