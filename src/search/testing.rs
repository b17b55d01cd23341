//! A worker for tests of single steps.

use super::worker::{SharedState, ThreadState, Worker};
use super::{Control, Limits, Request, TranspositionTable};
use crate::eval::EvalModel;

/// Lends the main thread's worker of a search of 20,000 nodes, before it has begun.
pub(super) fn with_worker(position: &str, test: impl FnOnce(&mut Worker)) {
    let (position, control) = (position.parse().unwrap(), Control::default());
    let (tt, mut state) = (TranspositionTable::small(1), ThreadState::new(&EvalModel::embedded()));
    let request = Request { proves_mates: true, ..Request::new(&position, Limits::nodes(20_000)) };
    test(&mut Worker::new(&SharedState::new(&request, &control, &tt), &mut state, true));
}
