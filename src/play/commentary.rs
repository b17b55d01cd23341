//! Commentary on an analysis as it runs: how hard its position is for a person, and which of its moves set a trap.

use super::gambit::GambitSearch;
use super::messages::{Event, Remark};
use super::opponent::Opponent;
use crate::difficulty::{Analyzer, Budget, ERROR, ErrorEvidence, ErrorModel, PracticalScale, WindowCounts};
use crate::eval::Score;
use crate::policy::Rating;
use crate::search::{Control, Limits, Line, Report, Request};
use crate::shogi::Move;

/// For a player who is not known: 1 dan.
const USUAL_RATING: Rating = Rating(1600.0);
/// Its share of one thread's nodes, which keeps it under a twentieth of the time.
const SHARE: f64 = 0.03;
/// The fewest nodes that show anything about one position, and the most that a remark takes.
const FEWEST_NODES: u64 = 2000;
const MOST_NODES: u64 = 200_000;
/// The nodes for a search that has ended by itself, and waits to be stopped.
const IDLE_NODES: u64 = 50_000;
/// With fewer nodes for the position, the window counts would take most of them.
const NODES_FOR_COUNTS: u64 = 40_000;
/// How many of the best moves are tried for a trap.
const MOST_TRAPS: usize = 5;
/// The win rate that a trap is expected to bring, which is twice what an ordinary move does.
const LEAST_GIFT: f64 = 0.06;

struct Commentator<'a> {
    request: &'a Request<'a>,
    control: &'a Control,
    errors: &'a ErrorModel,
    rating: Rating,
    /// The nodes that it has used, and the fewest that are worth another remark.
    used: u64,
    wanted: u64,
    latest: Option<Remark>,
}

fn is_error(best: Score, other: Score) -> bool {
    best.win_rate() - other.win_rate() >= ERROR
}

/// Searches, and remarks on the position for a person of some rating as the search deepens. Also returns the last remark.
pub(super) fn analyse(
    analyzer: &mut Analyzer,
    request: &Request,
    control: &Control,
    errors: &ErrorModel,
    rating: Option<Rating>,
    notify: &mut dyn FnMut(Event),
) -> (Report, Option<Remark>) {
    let (rating, share) = (rating.unwrap_or(USUAL_RATING), SHARE / analyzer.main.threads() as f64);
    let mut commentator =
        Commentator { request, control, errors, rating, used: 0, wanted: FEWEST_NODES, latest: None };
    analyzer.apart(|main, analyzer| {
        let report = main.search(request, control, &mut |report| {
            notify(Event::Progress(report));
            let nodes =
                ((share * report.nodes as f64) as u64).saturating_sub(commentator.used).min(MOST_NODES);
            if nodes >= commentator.wanted
                && let Some(remark) = commentator.renew(analyzer, report, nodes)
            {
                notify(Event::Remark(remark));
            }
        });
        if request.limits == Limits::default() {
            commentator.renew(analyzer, &report, IDLE_NODES.max(commentator.wanted));
        }
        (report, commentator.latest)
    })
}

impl Commentator<'_> {
    fn renew(&mut self, analyzer: &mut Analyzer, report: &Report, nodes: u64) -> Option<&Remark> {
        // While pondering, a budget would wait for its clock to start.
        if self.control.is_pondering() {
            return None;
        }
        let budget = &mut Budget::within(nodes, self.request, analyzer, self.control);
        let remark = self.remark(budget, &report.lines).filter(|_| !self.control.is_stopped());
        (self.used, self.wanted) = (self.used + budget.used, (nodes + nodes / 4).min(MOST_NODES));
        Some(self.latest.insert(remark?))
    }

    /// `lines` are the analysis's, which has seen far more than `budget` can.
    fn remark(&self, budget: &mut Budget, lines: &[Line]) -> Option<Remark> {
        let (position, rules) = (self.request.position, self.request.rules);
        let request = &Request { rules, thorough: true, ..Request::new(position, Limits::default()) };
        let tried =
            lines.len().min(MOST_TRAPS).min((budget.left() / FEWEST_NODES).saturating_sub(1) as usize);
        let share = (1.0 / (tried + 1) as f64).max(0.3);
        let (error, only_move) = budget.part(share, |budget| self.difficulty(budget, request, lines))?;

        let (opponent, scale) = (Opponent::rated(self.rating), PracticalScale::OBJECTIVE);
        let search = GambitSearch { request, errors: self.errors, opponent, scale, sight: None, seen: &[] };
        let moves: Vec<(Move, i32)> = lines[..tried].iter().map(|line| (line.moves[0], 0)).collect();
        let traps = search.prospects(budget, &moves).into_iter().zip(lines).filter_map(|(prospect, line)| {
            let trap = prospect?.replies.filter(|replies| replies.gift >= LEAST_GIFT)?.trap?;
            // The analysis knows better what the move is worth, and which reply is right.
            let is_bait = is_error(trap.score, line.score) && line.moves.get(1) != Some(&trap.reply);
            (is_bait && !is_error(lines[0].score, line.score)).then_some([line.moves[0], trap.reply])
        });
        Some(Remark { rating: self.rating, error, only_move, traps: traps.collect() })
    }

    fn difficulty(
        &self,
        budget: &mut Budget,
        request: &Request,
        lines: &[Line],
    ) -> Option<(Option<f64>, Option<Move>)> {
        let (deep, mut others) = (&lines[0], request.position.board().legal_moves());
        others.retain(|&mv| mv != deep.moves[0]);
        if others.is_empty() || deep.score.win_rate() < ERROR {
            return Some((None, None));
        }
        let mut report = budget.part(0.4, |budget| budget.search(request))?;
        let shallow = report.lines.swap_remove(0);
        let counts = (budget.left() >= NODES_FOR_COUNTS)
            .then(|| budget.part(0.5, |budget| WindowCounts::around(shallow.score, budget, request)))
            .flatten();
        // Where both searches choose the same move, what the deeper one adds to its score may hold for every move.
        let agrees =
            shallow.moves[0] == deep.moves[0] && !deep.score.is_decisive() && !shallow.score.is_decisive();
        let deepened = |mv: Move, score: Score| {
            let known = lines.iter().find(|line| line.moves[0] == mv).map(|line| line.score);
            let shift = if agrees { deep.score - shallow.score } else { 0 };
            known.unwrap_or_else(|| score.shifted(shift).min(lines[lines.len() - 1].score))
        };
        report.lines = vec![deep.clone()];
        let mut evidence = budget
            .part(0.7, |budget| ErrorEvidence::gather(budget, request, &report, self.rating, None, counts))
            .filter(|evidence| evidence.likely_depth > 0)?;
        evidence
            .likely
            .iter_mut()
            .for_each(|likely| likely.scores[2] = deepened(likely.mv, likely.scores[2]));

        // A list of chosen moves says nothing of the rest.
        let is_only = self.request.candidates.is_empty()
            && evidence.likely[1..].iter().all(|likely| is_error(deep.score, likely.scores[2]))
            && lines
                .get(1)
                .map(|second| second.score)
                .or_else(|| {
                    let second = budget.search(&Request { candidates: &others, ..request.clone() })?;
                    Some(deepened(second.best().moves[0], second.best().score))
                })
                .is_some_and(|second| is_error(deep.score, second));
        Some((Some(self.errors.expected(&evidence).error), is_only.then_some(deep.moves[0])))
    }
}
