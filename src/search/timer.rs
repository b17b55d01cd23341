//! Deciding when a timed search has had enough.

use std::time::{Duration, Instant};

use super::clock::Budget;
use super::{Control, Request, Reserve, TimeLimit};

/// The main thread's view of the clock.
pub(super) struct Timer<'a> {
    request: &'a Request<'a>,
    control: &'a Control,
    pondering: bool,
    pub reserve: Reserve,
    /// When the clock started, and what it allows. None while pondering, and in a search with no time limit.
    running: Option<(Instant, Budget)>,
}

impl<'a> Timer<'a> {
    pub fn new(request: &'a Request<'a>, control: &'a Control) -> Self {
        let mut timer =
            Self { request, control, pondering: false, reserve: Reserve::default(), running: None };
        timer.pondering = control.starts_pondering() && !timer.is_a_part();
        if !timer.pondering {
            timer.start(request.started, request.limits.time);
        }
        timer
    }

    /// Whether the search is one part of a move's work, which can do without its answer.
    pub fn is_a_part(&self) -> bool {
        matches!(self.request.limits.time, Some(TimeLimit::Until(_)))
    }

    fn start(&mut self, at: Instant, time: Option<TimeLimit>) {
        let number = self.request.position.board().move_number();
        let plies_left = self.request.rules.last_move_number.and_then(|last| last.checked_sub(number));
        self.running = time.map(|time| (at, time.budget(at, self.request.delay, number, plies_left)));
    }

    fn running(&mut self) -> Option<(Instant, Budget)> {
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
        self.running().is_some_and(|(since, budget)| self.spent(since) >= budget.most)
    }

    /// Pondering earns a reserve too, of up to an ordinary move's.
    pub fn spare_time(&mut self) -> Option<Duration> {
        let ((since, budget), share) = (self.running()?, self.reserve.time);
        let earned = |since| self.spent(since).mul_f64(share);
        let wanted = earned(self.request.started).min(budget.usual.mul_f64(share)).max(earned(since));
        Some(wanted.min(budget.most.saturating_sub(since.elapsed())))
    }

    /// Whether a clock is running whose time is worth saving.
    pub fn is_on_clock(&mut self) -> bool {
        let has_clock = self.running().is_some() || self.pondering;
        has_clock && !matches!(self.request.limits.time, Some(TimeLimit::Fixed(_) | TimeLimit::Until(_)))
    }

    /// Whether to start no more iterations, on a move that deserves `doubt` times the usual thought.
    /// Time spent pondering counts as thought.
    pub fn has_thought_enough(&mut self, doubt: f64) -> bool {
        self.running().is_some_and(|(since, Budget { least, usual, .. })| {
            self.spent(since) >= least
                && self.spent(self.request.started) >= least + usual.saturating_sub(least).mul_f64(doubt)
        })
    }
}
