//! The styles as sparring partners. A style chooses a move, and then the partner, like a person, may set a trap in its
//! place, or make a last attack and resign. It goes only by what it can see itself.

use super::choice::Choice;
use super::gambit::GambitSearch;
use super::game_trend::GameTrend;
use super::human::HumanLevel;
use super::losing;
use super::messages::{Decision, Event, Reason};
use super::opponent::Opponent;
use super::prospect::Prospect;
use super::settings::{Resign, Settings};
use super::steering::BEHIND;
use crate::difficulty::{Analyzer, Budget, ErrorModel, PracticalScale};
use crate::eval::Score;
use crate::policy::{Rating, Softmax};
use crate::search::{Control, Limits, Line, Report, Request};
use crate::shogi::Move;

const SCALE: PracticalScale = PracticalScale::BETWEEN_AMATEURS;
/// Below this chance of winning it makes a last attack, and `Resign=Master` resigns.
const FAINT_HOPE: f64 = 0.1;
/// Below these, before and after it sees a mate, `Resign=Cautious` resigns even with no last attack.
const NO_HOPE: [f64; 2] = [0.02, 0.05];
/// How many moves are looked into for a trap, and how many points worse than the style's choice they may be.
const MOST_RIVALS: usize = 3;
const NEAR: i32 = 300;
/// After a gambit, there is no other for this many plies.
const GAMBIT_REST: u32 = 10;

pub(super) struct Partner<'a> {
    pub request: &'a Request<'a>,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub policy: &'a Softmax,
    pub errors: &'a ErrorModel,
    pub level: HumanLevel,
    pub opponent: Rating,
}

impl Partner<'_> {
    /// `report` has the style's choice first, and then the other moves that it considered.
    pub fn think(
        &self,
        analyzer: &mut Analyzer,
        mut report: Report,
        trend: &mut GameTrend,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let (position, chosen) = (self.request.position, report.lines[0].clone());
        let best = report.lines.iter().rev().max_by_key(|line| line.score).unwrap_or(&chosen).clone();
        if best.depth > 0 && best.score.points() <= -self.settings.resign_value {
            return Decision::Resign(Some(report));
        }
        trend.return_to(position);
        let answered = trend.last_gambit(position.board(), best.score);
        if let Some(answered) = answered.filter(|_| !self.control.is_stopped()) {
            notify(Event::GambitAnswered(&answered));
        }

        let adjusted = analyzer.offset(position).adjust(best.score);
        let nodes = self
            .level
            .follow_up_nodes()
            .min(self.request.limits.nodes.map_or(u64::MAX, |limit| limit.saturating_sub(report.nodes)));
        let budget = &mut Budget::within(nodes, self.request, analyzer, self.control);
        let may_gambit =
            self.settings.gambit && adjusted <= BEHIND && !trend.has_set_trap(position.board(), GAMBIT_REST);
        let choice = (self.give_up(budget, trend, &best, adjusted))
            .or_else(|| may_gambit.then(|| self.gambit(budget, &report.lines))?)
            .unwrap_or_else(|| Choice::Play(chosen.clone(), None));
        report.nodes += budget.used;
        report.lines.truncate(1);
        trend.observe(position.board(), &report, None);
        choice.carry_out(report, &chosen, trend, self.settings.ponder, notify)
    }

    /// A last attack or a resignation, if the opponent can hardly let the win slip after the `best` line's move.
    fn give_up(
        &self,
        budget: &mut Budget,
        trend: &GameTrend,
        best: &Line,
        adjusted: Score,
    ) -> Option<Choice> {
        let (position, mode) = (self.request.position, self.settings.resign);
        let is_lost = adjusted <= losing::LOST && SCALE.win_rate(best.score) < FAINT_HOPE;
        if mode == Resign::Never
            || !is_lost
            || losing::has_a_way_out(position, self.request.rules, best.score)
        {
            return None;
        }
        let prospect = budget.part(0.5, |budget| self.search().prospect(budget, best.moves[0], 0))?;
        let chance = prospect.chance(SCALE).filter(|&chance| chance < FAINT_HOPE)?;
        if trend.has_made_last_threat(position.board()) {
            return Some(Choice::Resign(None));
        }
        let is_hopeless = mode == Resign::Master || chance < NO_HOPE[usize::from(best.score.is_loss())];
        self.katachizukuri(budget).or(is_hopeless.then_some(Choice::Resign(None)))
    }

    fn search(&self) -> GambitSearch<'_> {
        let (opponent, sight) = (Opponent::rated(self.opponent), Some(self.level.depth()));
        GambitSearch { request: self.request, errors: self.errors, opponent, scale: SCALE, sight, seen: &[] }
    }

    /// A last attack, unless the opponent would answer it by mating at once, and so leave no turn to resign on.
    fn katachizukuri(&self, budget: &mut Budget) -> Option<Choice> {
        let moves =
            self.settings.manners.then(|| losing::katachizukuri_moves(self.request.position, self.policy))?;
        let request = Request { limits: Limits::depth(3), candidates: &moves, ..self.request.clone() };
        let line = (!moves.is_empty()).then(|| budget.search(&request))??.lines.swap_remove(0);
        (line.score > Score::mated_in(2)).then_some(Choice::Play(line, Some(Reason::Katachizukuri)))
    }

    /// The best of the other `lines` that sets a trap which is worth its cost beside the first.
    fn gambit(&self, budget: &mut Budget, lines: &[Line]) -> Option<Choice> {
        let (chosen, others) = lines.split_first()?;
        let shortfall = |line: &Line| (line.moves[0], (chosen.score - line.score).max(0));
        let rivals = others.iter().map(shortfall).filter(|&(_, points)| points <= NEAR);
        let spare = GambitSearch::affordable(budget).checked_sub(1)?.min(MOST_RIVALS);
        let moves: Vec<(Move, i32)> = rivals.take(spare).chain([(chosen.moves[0], 0)]).collect();
        if moves.len() == 1 {
            return None;
        }
        let mut prospects = self.search().prospects(budget, &moves);
        let plain = prospects.pop()??;
        let as_gambit = |rival: Prospect| {
            Some((rival.edge_over(&plain, SCALE)?, rival.gambit_over(&plain, SCALE)?, rival.line))
        };
        let gambits = prospects.into_iter().flatten().filter(|rival| !rival.line.score.is_loss());
        let (_, trap, line) = gambits.filter_map(as_gambit).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Choice::Play(line, Some(Reason::Gambit(trap))))
    }
}
