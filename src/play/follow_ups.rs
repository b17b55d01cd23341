//! The follow-up searches: which of them a score calls for, and what they measure.

use super::choice::Measures;
use super::gambit::{BEHIND, GambitSearch, steering};
use super::game_trend::GameTrend;
use super::losing::{self, LOST};
use super::opponent::Opponent;
use super::settings::Resign;
use super::strongest::Strongest;
use crate::difficulty::{
    Analysis, Budget, Difficulty, Momentum, Observation, PracticalScale, ResignEvidence, ResignModel,
    Searchers,
};
use crate::eval::Score;
use crate::policy::PositionFeatures;
use crate::search::{Depth, Limits, Line, Report, Request, Reserve, Window, WindowCount};
use crate::shogi::Move;

/// `Resign=Cautious` also requires the adjusted score of the engine's previous move to have been this low.
const ALREADY_BAD: Score = Score::from_bits(-1000);
/// The score of a shallower search is no ground for resigning, unless it is a mate.
const SHALLOWEST_RESIGNATION: Depth = 4;
/// From this stability up, a position turns on tactics, which the bonus cannot see.
const SHARP: f64 = 400.0;

/// The further work that a score calls for, after the main search.
#[derive(Clone, Copy, Default)]
pub(super) struct FollowUps {
    resignation_check: bool,
    natural_play: bool,
    gambit: bool,
    /// None if it is not expected to err, or if no setting asks who it is.
    opponent: Option<(Opponent, PracticalScale)>,
    /// The share of the time that is set aside for a window count that is only displayed.
    display: f64,
}

impl FollowUps {
    /// The share of the move's budget to reserve, which is that of the costliest work that is due.
    pub fn reserve(self) -> Reserve {
        let share = match self {
            Self { gambit: true, .. } => 0.8,
            Self { natural_play: true, .. } => 0.25,
            Self { resignation_check: true, opponent: Some(_), .. } => 0.15,
            Self { resignation_check: true, .. } => 0.1,
            _ => 0.0,
        };
        Reserve { time: share + self.display, nodes: share }
    }
}

impl Strongest<'_> {
    /// Whether manners call for natural moves.
    fn is_lost(&self, score: Score) -> bool {
        self.settings.manners && self.offset.adjust(score) <= LOST
    }

    pub fn due(&self, trend: &GameTrend, score: Score) -> FollowUps {
        let shows = self.settings.show_difficulty && self.settings.manners && score < GameTrend::BEHIND;
        let display = if shows { GameTrend::SHARE } else { 0.0 };
        if self.is_analysis {
            return FollowUps { display, ..FollowUps::default() };
        }
        let (board, adjusted) = (self.request.position.board(), self.offset.adjust(score));
        let earlier = trend.last_score(board).map(|score| self.offset.adjust(score));
        let opponent = self.people.and_then(|people| {
            let known = self.settings.opponent_rating.map(Opponent::rated);
            // A strong person gives a handicap back too slowly for single moves to show it, but an engine's lead grows.
            let is_held = adjusted > score && adjusted > BEHIND;
            let opponent =
                known.or(is_held.then_some(Opponent::USUAL)).unwrap_or_else(|| trend.opponent(board, score));
            opponent.is_fallible().then(|| (opponent, people.scale.faded(opponent.fallibility)))
        });
        let may_resign = match self.settings.resign {
            Resign::Never => false,
            Resign::Master => true,
            Resign::Cautious => adjusted <= LOST && earlier.is_some_and(|earlier| earlier <= ALREADY_BAD),
        };
        let has_hope = opponent.is_some() && score > self.settings.resign.beyond_errors();
        // Against a person, a draw may be no better than playing on from behind.
        let is_behind = score <= BEHIND || score == self.request.rules.draw;
        FollowUps {
            resignation_check: may_resign && !has_hope && self.resignation.is_conceivable(adjusted),
            natural_play: self.is_lost(score),
            gambit: self.settings.gambit && opponent.is_some() && is_behind,
            opponent,
            display,
        }
    }

    /// Does the work that is due, and adds any window count to `difficulty`.
    pub fn measure(
        &self,
        budget: &mut Budget,
        report: &Report,
        due: FollowUps,
        difficulty: &mut Difficulty,
        seen: &[Observation],
    ) -> Measures {
        let mut measures = Measures::of(report.lines[0].clone());
        if due.resignation_check {
            let request =
                Request { limits: self.resignation.counting(measures.best.depth), ..self.request.clone() };
            let share = ResignModel::COUNTING_SHARE / due.reserve().nodes;
            difficulty.window = budget.part(share, |budget| budget.count(&request, Window::ABOVE));
            measures.resignation = self.resign_probability(budget.searchers, report, difficulty.window, seen);
        } else if self.settings.show_difficulty {
            difficulty.window = GameTrend::count(budget, self.request, report, due.reserve());
        }

        let gambits = due.opponent.zip(self.people).map(|((opponent, scale), people)| {
            let (request, counters) = (self.request, self.settings.counters);
            GambitSearch { request, errors: people.errors, counters, opponent, scale, seen }
        });
        measures.scale = gambits.as_ref().map(|gambits| gambits.scale);
        if let Some(gambits) = gambits.as_ref().filter(|_| measures.resignation.is_some()) {
            let mv = measures.best.moves[0];
            measures.plain = budget.part(0.4, |budget| gambits.prospect(budget, mv, 0));
        }
        if measures.resigning(self.settings.resign).is_some() {
            measures.katachizukuri = self.katachizukuri(budget, &measures.best);
            return measures;
        }

        if due.natural_play {
            let share = if due.gambit { 0.15 } else { 1.0 };
            measures.natural = budget.part(share, |budget| self.natural(budget, &measures.best));
        }
        if let Some(gambits) = gambits.filter(|_| due.gambit) {
            self.measure_gambits(budget, &gambits, report, &mut measures);
        }
        measures
    }

    /// The moves that may take the place of `plain`. In a lost game, no spite move may.
    fn allowed(&self, report: &Report, plain: &Line) -> Vec<Move> {
        let (position, is_lost) =
            (self.request.position, self.is_lost(report.lines[0].score.min(plain.score)));
        let features = PositionFeatures::of(position);
        let moves = report.leaves.iter().map(|&(mv, _)| mv);
        moves
            .filter(|&mv| {
                !is_lost || mv == plain.moves[0] || losing::is_natural(position, &features.of_move(mv))
            })
            .collect()
    }

    /// Finds the moves that are best in practice, and the prospects of those and of the one that they would replace.
    fn measure_gambits(
        &self,
        budget: &mut Budget,
        gambits: &GambitSearch,
        report: &Report,
        measures: &mut Measures,
    ) {
        let score = measures.plain_line().score;
        // Once a mate is known there is nothing left to steer by.
        let people = self.people.filter(|_| self.settings.steers && !score.is_loss());
        let (steering, rules) =
            people.map(|people| steering(people.practical, self.request, score, gambits.opponent)).unzip();
        let (steering, rules) = (steering.as_ref(), rules.unwrap_or(self.request.rules));
        let request = Request { steering, rules, proves_mates: true, ..self.request.clone() };

        let compares = self.settings.compares && (self.stability.deviation() >= SHARP || score.is_loss());
        let mut search = |share, candidates: &[Move]| {
            let request = Request { candidates, ..request.clone() };
            budget.part(share, |budget| budget.search(&request))?.lines.into_iter().next()
        };
        let share = if compares { 0.55 } else { 0.8 };
        let Some(mut first) = search(share, &self.allowed(report, measures.plain_line())) else { return };
        // Manners give way to a mate.
        if first.score.is_loss() {
            first = search(0.3, &[]).filter(|line| line.score > first.score).unwrap_or(first);
        }
        // A mate is the same on every scale, so it stands in for what the main search found.
        if first.score.is_decisive() {
            (measures.best, measures.natural) = (first.clone(), None);
        }
        if first.score.is_win() {
            return;
        }

        let (plain, mut wanted) = (measures.plain_line(), vec![(first.moves[0], 0)]);
        if compares {
            wanted.extend(GambitSearch::rivals(budget, &request, &first, &self.allowed(report, plain)));
        }
        let (candidates, known) = (wanted.len(), wanted.iter().position(|&(mv, _)| mv == plain.moves[0]));
        wanted.extend(known.is_none().then_some((plain.moves[0], 0)));
        if wanted.len() > 1 {
            let prospects = gambits.prospects(budget, &wanted);
            measures.plain = prospects[known.unwrap_or(candidates)].clone().or(measures.plain.take());
            if let Some(drawn) =
                measures.plain.as_mut().filter(|plain| plain.line.score == self.request.rules.draw)
            {
                drawn.line.score = rules.draw;
            }
            measures.candidates = prospects.into_iter().take(candidates).flatten().collect();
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

    /// The best of `moves` at the main search's depth, unless it walks into a mate that the `best` line avoids.
    fn best_of(&self, budget: &mut Budget, best: &Line, moves: &[Move]) -> Option<Line> {
        let request =
            Request { limits: Limits::depth(best.depth), candidates: moves, ..self.request.clone() };
        let found = (!moves.is_empty()).then(|| budget.search(&request))??;
        found.lines.into_iter().next().filter(|line| !line.score.is_loss() || best.score.is_loss())
    }

    fn katachizukuri(&self, budget: &mut Budget, best: &Line) -> Option<Line> {
        let moves = (self.settings.manners && self.settings.resign == Resign::Master)
            .then(|| losing::katachizukuri_moves(self.request.position, self.policy))?;
        self.best_of(budget, best, &moves)
    }

    /// A line to play in place of `best`, if that starts with a spite move. It never hastens a mate, since the longer
    /// one might have been missed.
    fn natural(&self, budget: &mut Budget, best: &Line) -> Option<Line> {
        let position = self.request.position;
        if losing::is_natural(position, &PositionFeatures::of(position).of_move(best.moves[0])) {
            return None;
        }
        let line = self.best_of(budget, best, &losing::natural_moves(position, self.policy))?;
        (!best.score.is_loss() || (line.score.is_loss() && line.score >= best.score)).then_some(line)
    }
}
