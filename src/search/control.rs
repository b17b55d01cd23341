//! Steering a running search from another thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::TimeLimit;

/// The opponent has played the move that was being pondered.
#[derive(Clone, Copy, Debug)]
pub(super) struct PonderHit {
    pub at: Instant,
    /// A clock that replaces the one the search was started with.
    pub time: Option<TimeLimit>,
}

/// The switches of one search.
#[derive(Debug, Default)]
pub struct Control {
    starts_pondering: bool,
    stopped: AtomicBool,
    hit: Mutex<Option<PonderHit>>,
    changed: Condvar,
}

impl Control {
    /// For a search whose clock does not run until [`Self::ponder_hit`].
    pub fn pondering() -> Self {
        Self { starts_pondering: true, ..Self::default() }
    }

    pub fn stop(&self) {
        let _no_waiter_is_between_checks = self.lock();
        self.stopped.store(true, Ordering::Relaxed);
        self.changed.notify_all();
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// Starts the clock of a pondering search. Any other search ignores it.
    pub fn ponder_hit(&self, time: Option<TimeLimit>) {
        self.lock().get_or_insert(PonderHit { at: Instant::now(), time });
        self.changed.notify_all();
    }

    pub fn is_pondering(&self) -> bool {
        self.starts_pondering && self.lock().is_none()
    }

    /// Blocks until the search is stopped or, unless it is `endless`, is not pondering.
    pub fn wait_for_release(&self, endless: bool) {
        let held = |hit: &mut Option<PonderHit>| {
            !self.is_stopped() && (endless || (self.starts_pondering && hit.is_none()))
        };
        drop(self.changed.wait_while(self.lock(), held));
    }

    /// Blocks until `end`, or until the search is stopped.
    pub(super) fn wait_until(&self, end: Instant) {
        let left = end.saturating_duration_since(Instant::now());
        drop(self.changed.wait_timeout_while(self.lock(), left, |_| !self.is_stopped()));
    }

    pub(super) fn starts_pondering(&self) -> bool {
        self.starts_pondering
    }

    pub(super) fn hit(&self) -> Option<PonderHit> {
        *self.lock()
    }

    fn lock(&self) -> MutexGuard<'_, Option<PonderHit>> {
        self.hit.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
