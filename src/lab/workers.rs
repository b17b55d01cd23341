//! Sharing long jobs among threads that each have something costly to set up, such as an engine.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;

/// Hands `jobs` out in order to every thread of the pool, each with the state that `set_up` made for it. After an
/// error no more are begun.
pub fn share<S>(
    jobs: Range<u64>,
    set_up: impl Fn() -> Result<S> + Sync,
    work: impl Fn(&mut S, u64) -> Result<()> + Sync,
) -> Result<()> {
    let next = AtomicU64::new(jobs.start);
    let run = || {
        let mut state = set_up()?;
        let mut taken =
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&nth| nth < jobs.end);
        taken.try_for_each(|nth| work(&mut state, nth))
    };
    rayon::broadcast(|_| run().inspect_err(|_| next.store(jobs.end, Relaxed))).into_iter().collect()
}

#[cfg(test)]
mod tests {
    use anyhow::ensure;

    use super::*;

    #[test]
    fn each_job_is_done_once_and_an_error_stops_the_rest() {
        let sum = AtomicU64::new(0);
        let add = |(): &mut (), nth| {
            ensure!(nth != 100, "job {nth} failed");
            sum.fetch_add(nth, Relaxed);
            Ok(())
        };
        share(3..7, || Ok(()), add).unwrap();
        assert_eq!(sum.load(Relaxed), 18);
        assert_eq!(share(100..1 << 60, || Ok(()), add).unwrap_err().to_string(), "job 100 failed");
    }
}
