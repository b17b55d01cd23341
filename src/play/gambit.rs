//! Looking for gambit moves (勝負手): a steered search, and a look at what the opponent will make of each of its best
//! moves.

use std::cmp::Reverse;

use super::opponent::Opponent;
use super::prospect::{Prospect, Replies, Trap};
use super::steering::BEHIND;
use crate::difficulty::{
    Analyzer, Budget, Counters, ErrorEvidence, ErrorModel, Momentum, Observation, PracticalScale,
    WindowCounts, final_score,
};
use crate::policy::Rating;
use crate::search::{Control, Depth, Limits, Line, Report, Request, Rules};
use crate::shogi::{Move, Position};

/// How many moves may be compared with the steered search's, and how many points below it they may score.
const MOST_RIVALS: usize = 3;
const NEAR: i32 = 150;
/// A prospect needs this many nodes to show anything, and this many to afford the window counts too.
const FEWEST_NODES: u64 = 1200;
const NODES_FOR_COUNTS: u64 = 20_000;
/// The share of the comparison's budget that goes on finding the rivals.
const RIVALS_SHARE: f64 = 0.2;

/// Measures moves for a position that has just been searched.
pub(super) struct GambitSearch<'a> {
    pub request: &'a Request<'a>,
    pub errors: &'a ErrorModel,
    pub opponent: Opponent,
    pub scale: PracticalScale,
    /// How many plies a style sees, which then proves no long mates.
    pub sight: Option<Depth>,
    /// The game's searched positions, up to this one.
    pub seen: &'a [Observation],
}

impl GambitSearch<'_> {
    /// Searches the position after `mv`, with df-pn, and asks the error model about it. None if `budget` runs out first.
    pub fn prospect(&self, budget: &mut Budget, mv: Move, shortfall: i32) -> Option<Prospect> {
        let position = self.request.position.after(mv);
        let rules = Rules { draw: -self.request.rules.draw, ..self.request.rules };
        if let Some(score) = final_score(&position, rules) {
            let line = Line::given(Vec::new(), score).preceded_by(mv);
            return Some(Prospect { line, shortfall, replies: Some(Replies::default()) });
        }
        // A forced reply must not cut the search short, since it is the score that is wanted.
        let (methods, limits) = (self.request.methods, Limits { depth: self.sight, ..Limits::default() });
        let request = Request { rules, methods, thorough: true, ..Request::new(&position, limits) };
        let report = budget.part(0.5, |budget| {
            budget.search(&Request { proves_mates: self.sight.is_none(), ..request.clone() })
        })?;
        // A trap in a position that has occurred before has failed once already.
        let replies = if position.has_recurred() {
            Some(Replies::default())
        } else {
            self.replies(budget, &request, &report)
        };
        Some(Prospect { line: report.best().clone().preceded_by(mv), shortfall, replies })
    }

    fn replies(&self, budget: &mut Budget, request: &Request, report: &Report) -> Option<Replies> {
        let counts = (budget.left() >= NODES_FOR_COUNTS / 2)
            .then(|| budget.part(0.6, |budget| WindowCounts::around(report.best().score, budget, request)))
            .flatten();
        let board = request.position.board();
        let seen = [self.seen, &[report.observation(board)]].concat();
        let (rating, momentum) = (self.opponent.rating, Momentum::of(&seen, board.side_to_move()));
        let evidence = ErrorEvidence::gather(budget, request, report, rating, momentum, counts)
            .filter(|evidence| evidence.likely_depth > 0)?;
        let replies = Replies::of(&evidence, &self.errors.by_move(&evidence, Counters::Both), self.scale);
        Some(Replies { gift: self.opponent.fallibility * replies.gift, ..replies })
    }

    /// How many prospects `budget` can look into.
    pub fn affordable(budget: &Budget) -> usize {
        (budget.left() as f64 * (1.0 - RIVALS_SHARE)) as usize / FEWEST_NODES as usize
    }

    /// At most `wanted` moves that come near the best of `report`, which answered `request`, each with the points by
    /// which it falls short. They are sought among those that took the most leaves to refute.
    pub fn rivals(
        budget: &mut Budget,
        request: &Request,
        report: &Report,
        wanted: usize,
    ) -> Vec<(Move, i32)> {
        let (first, wanted) = (&report.lines[0], wanted.min(MOST_RIVALS));
        let mut others: Vec<_> = report.leaves.iter().filter(|&&(mv, _)| mv != first.moves[0]).collect();
        others.sort_by_key(|(_, leaves)| Reverse(leaves.total()));
        let others: Vec<Move> = others.into_iter().take(2 * wanted).map(|&(mv, _)| mv).collect();
        let lines = others.len().min(wanted);
        let request = Request { candidates: &others, lines, proves_mates: false, ..request.clone() };
        let found =
            (lines > 0).then(|| budget.part(RIVALS_SHARE, |budget| budget.search(&request))).flatten();
        let shortfall =
            |line: &Line| if first.score.is_loss() { 0 } else { (first.score - line.score).max(0) };
        let lines = found.into_iter().flat_map(|report| report.lines);
        lines.map(|line| (line.moves[0], shortfall(&line))).filter(|&(_, points)| points <= NEAR).collect()
    }

    /// The prospects of `moves`, which share the budget evenly.
    pub fn prospects(&self, budget: &mut Budget, moves: &[(Move, i32)]) -> Vec<Option<Prospect>> {
        let look = |(&(mv, shortfall), left): (&(Move, i32), usize)| {
            budget.part(1.0 / left as f64, |budget| self.prospect(budget, mv, shortfall))
        };
        moves.iter().zip((1..=moves.len()).rev()).map(look).collect()
    }
}

/// The trap that makes `mv` a gambit against a person of some rating, as far as `nodes` show. A gambit is played from
/// behind, is not the `best` line's move, and is better in practice.
pub fn trap_in(
    analyzer: &mut Analyzer,
    errors: &ErrorModel,
    position: &Position,
    best: &Line,
    mv: Move,
    rating: Rating,
    nodes: u64,
) -> Option<Trap> {
    let plain = *best.moves.first().filter(|&&best| best != mv)?;
    let adjusted = analyzer.offset(position).adjust(best.score);
    if adjusted > BEHIND || adjusted.is_loss() {
        return None;
    }
    // The players of a game are taken for equals.
    let (scale, opponent) = (PracticalScale::OBJECTIVE, Opponent::rated(rating));
    let (control, request) = (Control::default(), &Request::new(position, Limits::default()));
    let budget = &mut Budget::of(nodes, analyzer, &control);
    let search = GambitSearch { request, errors, opponent, scale, sight: None, seen: &[] };
    let played = budget.part(0.5, |budget| search.prospect(budget, mv, 0))?;
    played.replies?.trap?;
    played.gambit_over(&search.prospect(budget, plain, 0)?, scale)
}
