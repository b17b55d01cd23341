//! Sharing out what the main search has left of a move's budget.

use std::time::Instant;

use super::analyzer::Analyzer;
use crate::search::{Control, Limits, Report, Request, Reserve, TimeLimit, Window, WindowCount};

/// Further searches for one move. They share the nodes that are left, and all end by one deadline.
pub struct Budget<'a> {
    pub analyzer: &'a mut Analyzer,
    control: &'a Control,
    deadline: Option<Instant>,
    left: u64,
    pub used: u64,
}

impl<'a> Budget<'a> {
    /// The budget that remains after a search of `request` that left `reserve` unused, and gave `report`.
    pub fn after(
        report: &Report,
        request: &Request,
        reserve: Reserve,
        analyzer: &'a mut Analyzer,
        control: &'a Control,
    ) -> Self {
        let (used, seconds) = (report.nodes as f64, report.elapsed.as_secs_f64().max(1e-6));
        let deadline = request.deadline(reserve, control);
        let time = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let by_time = time.map(|time| (used * time.as_secs_f64() / seconds) as u64);
        let by_nodes = request.limits.nodes.map(|limit| limit.saturating_sub(report.nodes));
        // A search that has ended early, on a forced move or at its depth, is not followed by a long one.
        let by_share = ((used * reserve.nodes / (1.0 - reserve.nodes)) as u64).max(Self::FEW_NODES);
        let left = by_time.into_iter().chain(by_nodes).fold(by_share, u64::min);
        Self { deadline, ..Self::of(left, analyzer, control) }
    }

    /// A budget of `nodes` that ends before the clock of `request` does.
    pub fn within(nodes: u64, request: &Request, analyzer: &'a mut Analyzer, control: &'a Control) -> Self {
        Self { deadline: request.last_moment(control), ..Self::of(nodes, analyzer, control) }
    }

    const FEW_NODES: u64 = 2000;

    pub fn of(nodes: u64, analyzer: &'a mut Analyzer, control: &'a Control) -> Self {
        Self { analyzer, control, deadline: None, left: nodes, used: 0 }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// Whether no nodes or no time are left.
    pub fn is_spent(&self) -> bool {
        self.left == 0
            || self.control.is_stopped()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Lets `work` use no more than `share` of the nodes and of the time that are left.
    pub fn part<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (share, now, deadline) = (share.min(1.0), Instant::now(), self.deadline);
        let kept = self.left.saturating_sub((self.left as f64 * share) as u64);
        self.left -= kept;
        self.deadline = deadline.map(|deadline| now + deadline.saturating_duration_since(now).mul_f64(share));
        let (used, allowed) = (self.used, self.left);
        let result = work(self);
        (self.left, self.deadline) = ((kept + allowed).saturating_sub(self.used - used), deadline);
        result
    }

    /// Lets `work` use `share` of the time that is left, and `nodes` that are not charged to this budget.
    pub fn aside<T>(&mut self, share: f64, nodes: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (left, used) = (self.left, self.used);
        let result = self.part(share, |budget| {
            budget.left = nodes;
            work(budget)
        });
        (self.left, self.used) = (left, used);
        result
    }

    /// Limits `request` to what is left. None if that is nothing.
    fn bound<'r>(&self, request: &Request<'r>) -> Option<Request<'r>> {
        let time = Some(TimeLimit::Until(self.deadline));
        let limits = Limits { time, ..request.limits.within(None, Some(self.left)) };
        let started = Instant::now();
        (!self.is_spent()).then(|| Request {
            limits,
            reserve: &|_| Reserve::default(),
            started,
            ..request.clone()
        })
    }

    fn spend(&mut self, nodes: u64) {
        (self.left, self.used) = (self.left.saturating_sub(nodes), self.used + nodes);
    }

    /// Charges a search to the budget, and drops the lines that it did not reach. None if that leaves no line.
    fn finish(&mut self, mut report: Report) -> Option<Report> {
        self.spend(report.nodes);
        report.lines.retain(|line| line.depth > 0);
        (!report.lines.is_empty()).then_some(report)
    }

    /// Searches again, with all that the main search has learned.
    pub fn search(&mut self, request: &Request) -> Option<Report> {
        let report = self.analyzer.main.search_further(&self.bound(request)?, self.control);
        self.finish(report)
    }

    /// Searches as a player would who has not seen the main search. `progress` hears of each finished iteration.
    pub fn search_afresh(&mut self, request: &Request, progress: &mut dyn FnMut(&Report)) -> Option<Report> {
        let request = self.bound(request)?;
        self.analyzer.shallow.clear();
        let report = self.analyzer.shallow.search(&request, self.control, progress);
        self.finish(report)
    }

    /// Counts the nodes of a window search.
    pub fn count(&mut self, request: &Request, window: Window) -> Option<WindowCount> {
        let (mut counts, nodes) = self.analyzer.window.count(&self.bound(request)?, window, self.control);
        self.spend(nodes);
        counts.pop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::shogi::{Board, Position};

    #[test]
    fn a_window_count_takes_its_share_and_nothing_is_counted_on_an_empty_budget() {
        let mut analyzer = Analyzer::new(&EvalModel::embedded(), 1);
        let (position, control) = (Position::new(Board::start()), Control::default());
        let request = Request::new(&position, Limits::default());
        let mut budget = Budget::of(8000, &mut analyzer, &control);
        let count = budget.part(0.25, |budget| budget.count(&request, Window::ABOVE)).unwrap();
        assert!(count.depth >= 2 && (2..2000).contains(&count.nodes), "{count:?}");
        assert_eq!((budget.used, budget.left), (2000, 6000));
        assert_eq!(budget.part(0.0, |budget| budget.count(&request, Window::ABOVE)), None);
    }
}
