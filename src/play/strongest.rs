//! Playing to win: the search's move, unless a gambit, a natural move or resigning is called for.

use super::gambit::{BEHIND, GambitSearch};
use super::game_trend::GameTrend;
use super::losing::{self, LOST};
use super::messages::{Decision, Event, Reason};
use super::opponent::Opponent;
use super::settings::{Resign, Settings};
use crate::difficulty::{Budget, ErrorModel, HandicapOffset, Observation, ResignModel, Searchers};
use crate::eval::{Score, Stability};
use crate::policy::{PositionFeatures, Softmax};
use crate::search::{Control, Depth, Limits, Line, Report, Request, Reserve, Window, WindowCount};
use crate::shogi::Move;

/// From this score up, the rule for gambits picks the clearest way to win.
const AHEAD: Score = Score::from_bits(1200);
/// A handicap giver plays soundly until this move, and then goes by how far it is still behind.
const GIVERS_FIRST_GAMBIT: u32 = 24;
/// `Resign=Cautious` also requires the adjusted score of the engine's previous move to have been this low.
const ALREADY_BAD: Score = Score::from_bits(-1000);
/// The score of a shallower search is no ground for resigning, unless it is a mate.
const SHALLOWEST_RESIGNATION: Depth = 4;

/// A line to play in place of the search's first result, with the reason if the change is deliberate.
type Alternative = (Line, Option<Reason>);

/// The further work that a score calls for, after the main search.
#[derive(Clone, Copy, Default)]
struct FollowUps {
    resignation_check: bool,
    natural_play: bool,
    /// Whom a gambit is to be aimed at.
    gambit: Option<Opponent>,
}

impl FollowUps {
    /// The share of the move's budget to reserve, which is that of the costliest work that is due.
    fn share(self) -> f64 {
        match self {
            Self { gambit: Some(_), .. } => 0.55,
            Self { natural_play: true, .. } => 0.25,
            Self { resignation_check: true, .. } => 0.1,
            _ => 0.0,
        }
    }
}

/// One move's thinking.
pub(super) struct Strongest<'a> {
    pub request: &'a Request<'a>,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub policy: &'a Softmax,
    pub resignation: &'a ResignModel,
    /// None if gambits are off.
    pub error_model: Option<&'a ErrorModel>,
    pub is_analysis: bool,
    pub offset: HandicapOffset,
    pub stability: Stability,
}

impl Strongest<'_> {
    fn due(&self, trend: &GameTrend, score: Score) -> FollowUps {
        if self.is_analysis {
            return FollowUps::default();
        }
        let (board, adjusted) = (self.request.position.board(), self.offset.adjust(score));
        let earlier = trend.last_score(board).map(|score| self.offset.adjust(score));
        let is_behind = if board.move_number() < GIVERS_FIRST_GAMBIT { adjusted } else { score } <= BEHIND;
        let may_gamble =
            self.error_model.is_some() && (is_behind || (score >= AHEAD && !score.is_decisive()));
        let opponent =
            || self.settings.opponent_rating.map_or_else(|| trend.opponent(board, score), Opponent::rated);
        let may_resign = match self.settings.resign {
            Resign::Never => false,
            Resign::Master => true,
            Resign::Cautious => adjusted <= LOST && earlier.is_some_and(|earlier| earlier <= ALREADY_BAD),
        };
        FollowUps {
            resignation_check: may_resign && self.resignation.is_conceivable(adjusted),
            natural_play: self.settings.manners && adjusted <= LOST,
            gambit: may_gamble.then(opponent).filter(|opponent| opponent.is_fallible()),
        }
    }

    pub fn think(
        &self,
        searchers: &mut Searchers,
        trend: &mut GameTrend,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let (board, shows) = (self.request.position.board(), self.settings.show_difficulty);
        trend.return_to(board);
        let reserve = |score| {
            let share = self.due(trend, score).share();
            let for_display = shows && self.settings.manners && score < GameTrend::BEHIND;
            Reserve { time: share + if for_display { GameTrend::SHARE } else { 0.0 }, nodes: share }
        };
        let request = Request { reserve: &reserve, proves_mates: true, ..self.request.clone() };
        let mut report =
            searchers.main.search(&request, self.control, &mut |report| notify(Event::Progress(report)));
        let (due, reserve) = (self.due(trend, report.lines[0].score), reserve(report.lines[0].score));
        let mut difficulty = trend.observe(board, &report, self.stability);
        if shows && !due.resignation_check {
            let before = std::time::Instant::now();
            let share = GameTrend::SHARE / reserve.time.max(GameTrend::SHARE);
            let spare_time = report.spare_time.map(|time| time.mul_f64(share));
            let shortened = Report { spare_time, ..report.clone() };
            difficulty.window = GameTrend::count(searchers, self.request, &shortened, self.control);
            report.spare_time = report.spare_time.map(|time| time.saturating_sub(before.elapsed()));
        }

        let mut budget = Budget::after(&report, self.request.limits, reserve, searchers, self.control);
        if due.resignation_check {
            let deeper = Request { limits: Limits::depth(report.lines[0].depth + 1), ..self.request.clone() };
            difficulty.window = budget.part(ResignModel::COUNTING_SHARE / reserve.nodes, |budget| {
                budget.count(&deeper, Window::ABOVE)
            });
        }
        if shows {
            notify(Event::Difficulty(difficulty));
        }
        let resigning =
            self.resign_probability(&report.lines[0], difficulty.window).filter(|_| due.resignation_check);
        let choice = match resigning {
            Some(_) => self.katachizukuri(&mut budget, &report),
            None => self.alternative(&mut budget, &report, due, &trend.observations()),
        };

        (report.nodes, report.elapsed) = (report.nodes + budget.used, self.request.started.elapsed());
        match (choice, resigning) {
            (Some((line, reason)), _) => {
                trend.play(line.score);
                let over = std::mem::replace(&mut report.lines[0], line);
                if let Some(reason) = &reason {
                    notify(Event::Choice { chosen: &report.lines[0], over: &over, reason });
                }
                Decision::Play(report)
            }
            (None, Some(probability)) => {
                notify(Event::Resigning { probability });
                Decision::Resign(Some(report))
            }
            (None, None) => Decision::Play(report),
        }
    }

    /// The probability of a master resigning, if the engine should.
    fn resign_probability(&self, best: &Line, count: Option<WindowCount>) -> Option<f64> {
        let probability = self.resignation.probability(self.offset.adjust(best.score), count);
        let is_sure = !self.control.is_stopped()
            && (best.depth >= SHALLOWEST_RESIGNATION || best.score.mate_plies().is_some());
        let has_way_out = || losing::has_a_way_out(self.request.position, self.request.rules, best.score);
        (probability >= 0.5 && is_sure && !has_way_out()).then_some(probability)
    }

    /// The best of `moves` at the main search's depth, unless it walks into a mate that the search's move avoids.
    fn best_of(&self, budget: &mut Budget, report: &Report, moves: &[Move]) -> Option<Line> {
        let limits = Limits::depth(report.lines[0].depth);
        let request = Request { limits, candidates: moves, ..self.request.clone() };
        let found = (!moves.is_empty()).then(|| budget.search(&request))??;
        found.lines.into_iter().next().filter(|line| !line.score.is_loss() || report.lines[0].score.is_loss())
    }

    fn katachizukuri(&self, budget: &mut Budget, report: &Report) -> Option<Alternative> {
        let moves = (self.settings.manners && self.settings.resign == Resign::Master)
            .then(|| losing::katachizukuri_moves(self.request.position, self.policy))?;
        Some((self.best_of(budget, report, &moves)?, Some(Reason::Katachizukuri)))
    }

    fn alternative(
        &self,
        budget: &mut Budget,
        report: &Report,
        due: FollowUps,
        seen: &[Observation],
    ) -> Option<Alternative> {
        let (position, best) = (self.request.position, &report.lines[0]);
        let features = PositionFeatures::of(position);
        let is_allowed = |mv| !due.natural_play || losing::is_natural(position, &features.of_move(mv));
        if !is_allowed(best.moves[0]) {
            let natural = losing::natural_moves(position, self.policy);
            return Some((self.best_of(budget, report, &natural)?, Some(Reason::Natural)));
        }
        let (opponent, model) = due.gambit.zip(self.error_model)?;
        let search =
            GambitSearch { request: self.request, model, counters: self.settings.counters, opponent, seen };
        let moves: Vec<Move> = report.leaves.iter().map(|&(mv, _)| mv).filter(|&mv| is_allowed(mv)).collect();
        if let Some(found) = search.choose(budget, best, &moves) {
            return Some((found.chosen.line.clone(), Some(Reason::Gambit(Box::new(found)))));
        }
        // What the search for gambits has not used goes back to the main search.
        let line = budget.search(self.request)?.lines.swap_remove(0);
        (line.depth >= best.depth && is_allowed(line.moves[0])).then_some((line, None))
    }
}
