//! Playing to win: the search's move, unless a gambit, a natural move or resigning is called for.

use super::gambit::{BEHIND, GambitSearch};
use super::game_trend::GameTrend;
use super::losing::{self, LOST};
use super::messages::{Decision, Event, Reason};
use super::opponent::Opponent;
use super::settings::{Resign, Settings};
use crate::difficulty::{
    Analysis, Budget, ErrorModel, HandicapOffset, Momentum, Observation, ResignEvidence, ResignModel,
    Searchers,
};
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

/// The engine plays on while its opponent is expected to give back this much win rate.
const CAUTIOUS_HOPE: f64 = 0.01;
const MASTERS_HOPE: f64 = 0.02;
/// The error model sees only a few moves ahead, and in a whole game a person can throw away any smaller lead.
const BEYOND_ERRORS: Score = Score::from_bits(-5000);
/// The share of the move's budget that finding this out may take.
const HOPE_SHARE: f64 = 0.07;

/// A line to play in place of the search's first result, with the reason if the change is deliberate.
type Alternative = (Line, Option<Reason>);

/// The further work that a score calls for, after the main search.
#[derive(Clone, Copy, Default)]
struct FollowUps {
    resignation_check: bool,
    natural_play: bool,
    gambit: bool,
    /// None if it is not expected to err, or if no setting asks who it is.
    opponent: Option<Opponent>,
}

impl FollowUps {
    /// The share of the move's budget to reserve, which is that of the costliest work that is due.
    fn share(self) -> f64 {
        match self {
            Self { gambit: true, .. } => 0.55,
            Self { natural_play: true, .. } => 0.25,
            Self { resignation_check: true, opponent: Some(_), .. } => 0.15,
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
    /// None if no setting asks who the opponent is.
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
        let opponent =
            || self.settings.opponent_rating.map_or_else(|| trend.opponent(board, score), Opponent::rated);
        let opponent = self.error_model.map(|_| opponent()).filter(|opponent| opponent.is_fallible());
        let may_gamble = is_behind || (score >= AHEAD && !score.is_decisive());
        let may_resign = match self.settings.resign {
            Resign::Never => false,
            Resign::Master => true,
            Resign::Cautious => adjusted <= LOST && earlier.is_some_and(|earlier| earlier <= ALREADY_BAD),
        };
        FollowUps {
            resignation_check: may_resign && self.resignation.is_conceivable(adjusted),
            natural_play: self.settings.manners && adjusted <= LOST,
            gambit: self.settings.gambit && opponent.is_some() && may_gamble,
            opponent,
        }
    }

    pub fn think(
        &self,
        searchers: &mut Searchers,
        trend: &mut GameTrend,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let (board, shows) = (self.request.position.board(), self.settings.show_difficulty);
        trend.return_to(self.request.position);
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
        let mut budget = Budget::after(&report, self.request, reserve, searchers, self.control);
        if shows && !due.resignation_check {
            difficulty.window = GameTrend::count(&mut budget, self.request, &report, reserve);
        }
        if due.resignation_check {
            let request =
                Request { limits: self.resignation.counting(report.lines[0].depth), ..self.request.clone() };
            let share = ResignModel::COUNTING_SHARE / reserve.nodes;
            difficulty.window = budget.part(share, |budget| budget.count(&request, Window::ABOVE));
        }
        if shows {
            notify(Event::Difficulty(difficulty));
        }
        let seen = &trend.observations();
        let gambits = due.opponent.zip(self.error_model).map(|(opponent, model)| GambitSearch {
            request: self.request,
            model,
            counters: self.settings.counters,
            opponent,
            seen,
        });
        let resigning = due
            .resignation_check
            .then(|| self.resign_probability(budget.searchers, &report, difficulty.window, seen))
            .flatten()
            .filter(|_| {
                !gambits.as_ref().is_some_and(|gambits| self.has_hope(&mut budget, gambits, &report, reserve))
            });
        let choice = match resigning {
            Some(_) => self.katachizukuri(&mut budget, &report),
            None => self.alternative(&mut budget, &report, due.natural_play, gambits.filter(|_| due.gambit)),
        };

        (report.nodes, report.elapsed) = (report.nodes + budget.used, self.request.started.elapsed());
        match (choice, resigning) {
            (Some((line, reason)), _) => {
                trend.play(&line);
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
    fn resign_probability(
        &self,
        searchers: &mut Searchers,
        report: &Report,
        count: Option<WindowCount>,
        seen: &[Observation],
    ) -> Option<f64> {
        let (position, analysis) = (self.request.position, Analysis::new(report.clone(), self.stability));
        let mut evidence = ResignEvidence::new(searchers, position, &analysis);
        (evidence.count, evidence.momentum) = (count, Momentum::of(seen, position.board().side_to_move()));
        let (probability, best) = (self.resignation.probability(&evidence), &analysis.line);
        let is_sure = !self.control.is_stopped()
            && (best.depth >= SHALLOWEST_RESIGNATION || best.score.mate_plies().is_some());
        let has_way_out = || losing::has_a_way_out(self.request.position, self.request.rules, best.score);
        (probability >= 0.5 && is_sure && !has_way_out()).then_some(probability)
    }

    /// Whether this opponent may yet let the win slip. Without the time to find out, it is taken that it may.
    fn has_hope(
        &self,
        budget: &mut Budget,
        gambits: &GambitSearch,
        report: &Report,
        reserve: Reserve,
    ) -> bool {
        let least = match self.settings.resign {
            Resign::Master => MASTERS_HOPE,
            _ if report.lines[0].score > BEYOND_ERRORS => return true,
            _ => CAUTIOUS_HOPE,
        };
        let expected =
            budget.part(HOPE_SHARE / reserve.nodes, |budget| gambits.expected_loss(budget, &report.lines[0]));
        expected.is_none_or(|loss| loss >= least)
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
        is_lost: bool,
        gambits: Option<GambitSearch>,
    ) -> Option<Alternative> {
        let (position, best) = (self.request.position, &report.lines[0]);
        let features = PositionFeatures::of(position);
        let is_allowed = |mv| !is_lost || losing::is_natural(position, &features.of_move(mv));
        if !is_allowed(best.moves[0]) {
            let natural = losing::natural_moves(position, self.policy);
            let line = self.best_of(budget, report, &natural)?;
            return losing::resists_as_long(position.board(), &line, best)
                .then_some((line, Some(Reason::Natural)));
        }
        let moves: Vec<Move> = report.leaves.iter().map(|&(mv, _)| mv).filter(|&mv| is_allowed(mv)).collect();
        if let Some(found) = gambits?.choose(budget, best, &moves) {
            return Some((found.chosen.line.clone(), Some(Reason::Gambit(Box::new(found)))));
        }
        // What the search for gambits has not used goes back to the main search.
        let line = budget.search(self.request)?.lines.swap_remove(0);
        (line.depth >= best.depth && is_allowed(line.moves[0])).then_some((line, None))
    }
}
