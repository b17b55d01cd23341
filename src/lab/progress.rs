//! Reporting how far a long job has come.

/// Is told the number of units in each stage as it starts, and then of each unit as it is done.
pub trait ProgressSink: Sync {
    fn begin(&self, total: usize, unit: &str);
    fn advance(&self);
}
