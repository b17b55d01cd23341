//! Deciding when a timed search has had enough.

use std::time::{Duration, Instant};

use super::clock::Budget;
use super::{Control, Report, Request, TimeLimit};

/// The main thread's view of the clock.
pub(super) struct Timer<'a> {
    request: &'a Request<'a>,
    control: &'a Control,
    pondering: bool,
    /// Whether to leave time for measuring the position.
    pub is_sparing: bool,
    /// When the clock started, and what it allows. None while pondering, and in a search with no time limit.
    running: Option<(Instant, Budget)>,
}

impl<'a> Timer<'a> {
    pub fn new(request: &'a Request<'a>, control: &'a Control) -> Self {
        let mut timer = Self {
            request,
            control,
            pondering: control.starts_pondering(),
            is_sparing: false,
            running: None,
        };
        if !timer.pondering {
            timer.start(request.started, request.limits.time);
        }
        timer
    }

    fn start(&mut self, at: Instant, time: Option<TimeLimit>) {
        let number = self.request.position.board().move_number();
        let plies_left = self.request.rules.last_move_number.and_then(|last| last.checked_sub(number));
        self.running = time.map(|time| (at, time.budget(self.request.delay, number, plies_left)));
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

    /// The time since `since`, with what is to be left for measuring.
    fn spent(&self, since: Instant) -> Duration {
        let elapsed = since.elapsed();
        if self.is_sparing { elapsed + elapsed / Report::MEASURING_PARTS } else { elapsed }
    }

    /// Whether the search must stop now.
    pub fn is_up(&mut self) -> bool {
        self.running().is_some_and(|(since, budget)| self.spent(since) >= budget.most)
    }

    pub fn spare_time(&mut self) -> Option<Duration> {
        let (since, budget) = self.running()?;
        let elapsed = since.elapsed();
        Some((elapsed / Report::MEASURING_PARTS).min(budget.most.saturating_sub(elapsed)))
    }

    /// Whether a clock is running whose time is worth saving.
    pub fn is_on_clock(&mut self) -> bool {
        let has_clock = self.running().is_some() || self.pondering;
        has_clock && !matches!(self.request.limits.time, Some(TimeLimit::Fixed(_)))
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
