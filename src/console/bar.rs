//! The progress bar.

use indicatif::{ProgressBar, ProgressStyle};

use crate::platform::ProgressSink;

/// Shows the stages of a job on standard error, if that is a terminal.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{bar:30} {percent}% of {human_len} {prefix}, {eta} left{msg}");
        Self(ProgressBar::new(0).with_style(style.expect("the template is valid")))
    }

    /// A bar that names what is being worked on.
    pub fn about(subject: impl std::fmt::Display) -> Self {
        let bar = Self::new();
        bar.0.set_message(format!(": {subject}"));
        bar
    }

    /// Hides the bar while `print` writes.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}

impl ProgressSink for Bar {
    fn begin(&self, total: usize, unit: &str) {
        log::info!("{total} {unit} to do");
        self.0.reset();
        self.0.set_length(total as u64);
        self.0.set_prefix(unit.to_owned());
    }

    fn advance(&self) {
        self.0.inc(1);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
