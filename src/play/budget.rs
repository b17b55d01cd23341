//! Sharing out what the main search has left of a move's budget.

use std::time::Instant;

use crate::difficulty::Searchers;
use crate::search::{
    Control, Limits, Line, LineSearch, Report, Request, Reserve, TimeLimit, Window, WindowCount,
};

/// Further searches for one move. Each is given a share of the nodes that are left, and all end by one deadline.
pub struct Budget<'a> {
    searchers: &'a mut Searchers,
    control: &'a Control,
    deadline: Option<Instant>,
    left: u64,
    pub used: u64,
}

impl<'a> Budget<'a> {
    /// The budget that remains after a search that was given `limits`, left `reserve` unused, and gave `report`.
    pub fn after(
        report: &Report,
        limits: Limits,
        reserve: Reserve,
        searchers: &'a mut Searchers,
        control: &'a Control,
    ) -> Self {
        let (used, seconds) = (report.nodes as f64, report.elapsed.as_secs_f64().max(1e-6));
        let by_time = report.spare_time.map(|time| (used * time.as_secs_f64() / seconds) as u64);
        let by_nodes = limits.nodes.map(|limit| limit.saturating_sub(report.nodes));
        // A search that has ended early, on a forced move or at its depth, is not followed by a long one.
        let by_share = ((used * reserve.nodes / (1.0 - reserve.nodes)) as u64).max(Self::FEW_NODES);
        let left = by_time.into_iter().chain(by_nodes).fold(by_share, u64::min);
        let deadline = report.spare_time.map(|time| Instant::now() + time);
        Self { deadline, ..Self::of(left, searchers, control) }
    }

    const FEW_NODES: u64 = 2000;

    pub fn of(nodes: u64, searchers: &'a mut Searchers, control: &'a Control) -> Self {
        Self { searchers, control, deadline: None, left: nodes, used: 0 }
    }

    /// Lets `work` use all but `share` of what is left.
    pub fn keeping<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = (self.left as f64 * share) as u64;
        self.left -= kept;
        let result = work(self);
        self.left += kept;
        result
    }

    /// Limits `request` to `share` of the nodes that are left. None if no nodes or no time are left.
    fn bound<'r>(&self, request: &Request<'r>, share: f64) -> Option<Request<'r>> {
        let (nodes, now) = ((self.left as f64 * share) as u64, Instant::now());
        let limits =
            Limits { nodes: Some(nodes), time: Some(TimeLimit::Until(self.deadline)), ..request.limits };
        let has_time = !self.control.is_stopped() && self.deadline.is_none_or(|deadline| now < deadline);
        let request = Request { limits, reserve: &|_| Reserve::default(), started: now, ..request.clone() };
        (nodes > 0 && has_time).then_some(request)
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
    pub fn search(&mut self, request: &Request, share: f64) -> Option<Report> {
        let report = self.searchers.main.search_further(&self.bound(request, share)?, self.control);
        self.finish(report)
    }

    /// Searches one line, which may take all that is left.
    pub fn search_line(&mut self, request: &Request, wanted: LineSearch) -> Option<Line> {
        let (line, nodes) = self.searchers.main.search_line(&self.bound(request, 1.0)?, wanted, self.control);
        self.spend(nodes);
        line
    }

    /// Searches as a player would who has not seen the main search, and has only `nodes`.
    pub fn shallow_search(&mut self, request: &Request, nodes: u64) -> Option<Report> {
        let request = self.bound(request, nodes as f64 / self.left as f64).filter(|_| nodes <= self.left)?;
        let report = self.searchers.shallow.search(&request, self.control, &mut |_| {});
        self.finish(report)
    }

    /// Counts the nodes of a window search. For an `exact` count, its tables are cleared first.
    pub fn count(
        &mut self,
        request: &Request,
        window: Window,
        share: f64,
        exact: bool,
    ) -> Option<WindowCount> {
        let request = self.bound(request, share)?;
        if exact {
            self.searchers.window.clear();
        }
        let (count, nodes) = self.searchers.window.count_further(&request, window, self.control);
        self.spend(nodes);
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::search::TranspositionTable;
    use crate::shogi::{Board, Position};

    #[test]
    fn a_window_count_takes_its_share_and_nothing_is_counted_on_an_empty_budget() {
        let mut searchers = Searchers::new(&EvalModel::embedded(), TranspositionTable::small(1), 1);
        let (position, control) = (Position::new(Board::start()), Control::default());
        let request = Request::new(&position, Limits::default());
        let mut budget = Budget::of(8000, &mut searchers, &control);
        let count = budget.count(&request, Window::ABOVE, 0.25, true).unwrap();
        assert!(count.depth >= 2 && (2..2000).contains(&count.nodes), "{count:?}");
        assert_eq!((budget.used, budget.left), (2000, 6000));
        assert_eq!(budget.keeping(1.0, |budget| budget.count(&request, Window::ABOVE, 1.0, true)), None);
    }
}
