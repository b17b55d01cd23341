//! Playing to win. A move takes three steps: searching, measuring what the score calls for, and deciding.

use super::choice::{Choice, Measures};
use super::gambit::{BEHIND, GambitSearch, steering};
use super::game_trend::GameTrend;
use super::losing::{self, LOST};
use super::messages::{Decision, Event, Reason};
use super::opponent::Opponent;
use super::settings::{Resign, Settings};
use crate::difficulty::{
    Analysis, Budget, Difficulty, ErrorModel, HandicapOffset, Momentum, Observation, PracticalModel,
    PracticalScale, ResignEvidence, ResignModel, Searchers,
};
use crate::eval::{Score, Stability};
use crate::policy::{PositionFeatures, Softmax};
use crate::search::{Control, Depth, Limits, Line, Report, Request, Reserve, Rules, Window, WindowCount};
use crate::shogi::Move;

/// `Resign=Cautious` also requires the adjusted score of the engine's previous move to have been this low.
const ALREADY_BAD: Score = Score::from_bits(-1000);
/// The score of a shallower search is no ground for resigning, unless it is a mate.
const SHALLOWEST_RESIGNATION: Depth = 4;
/// From this stability up, a position turns on tactics, which the bonus cannot see.
const SHARP: f64 = 400.0;

/// The further work that a score calls for, after the main search.
#[derive(Clone, Copy, Default)]
struct FollowUps {
    resignation_check: bool,
    natural_play: bool,
    gambit: bool,
    /// None if it is not expected to err, or if no setting asks who it is.
    opponent: Option<(Opponent, PracticalScale)>,
    /// Whether time is set aside for a window count that is only displayed.
    display: bool,
}

impl FollowUps {
    /// The share of the move's budget to reserve, which is that of the costliest work that is due.
    fn reserve(self) -> Reserve {
        let share = match self {
            Self { gambit: true, .. } => 0.8,
            Self { natural_play: true, .. } => 0.25,
            Self { resignation_check: true, opponent: Some(_), .. } => 0.15,
            Self { resignation_check: true, .. } => 0.1,
            _ => 0.0,
        };
        Reserve { time: share + if self.display { GameTrend::SHARE } else { 0.0 }, nodes: share }
    }
}

/// What is known of how people go wrong.
#[derive(Clone, Copy)]
pub(super) struct People<'a> {
    pub errors: &'a ErrorModel,
    pub practical: &'a PracticalModel,
    /// The mover's, against a person of the opponent's rating.
    pub scale: PracticalScale,
}

/// One move's thinking.
pub(super) struct Strongest<'a> {
    pub request: &'a Request<'a>,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub policy: &'a Softmax,
    pub resignation: &'a ResignModel,
    /// None if no setting asks who the opponent is.
    pub people: Option<People<'a>>,
    pub is_analysis: bool,
    pub offset: HandicapOffset,
    pub stability: Stability,
}

impl Strongest<'_> {
    pub fn think(
        &self,
        searchers: &mut Searchers,
        trend: &mut GameTrend,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        trend.return_to(self.request.position);
        let reserve = |score| self.due(trend, score).reserve();
        let request = Request { reserve: &reserve, proves_mates: true, ..self.request.clone() };
        let mut report =
            searchers.main.search(&request, self.control, &mut |report| notify(Event::Progress(report)));
        let Line { score, depth, .. } = report.lines[0];
        if !self.is_analysis && depth > 0 && score.points() <= -self.settings.resign_value {
            return Decision::Resign(Some(report));
        }

        let (board, due) = (self.request.position.board(), self.due(trend, score));
        let answered = trend.last_gambit(board, score);
        let mut difficulty = trend.observe(board, &report, self.stability);
        let budget = &mut Budget::after(&report, self.request, due.reserve(), searchers, self.control);
        let measures = self.measure(budget, &report, due, &mut difficulty, &trend.observations());
        (report.nodes, report.elapsed) = (report.nodes + budget.used, self.request.started.elapsed());
        if self.settings.show_difficulty {
            notify(Event::Difficulty(difficulty));
        }
        // A ponder that was stopped guessed the wrong reply, and must not give the answer away.
        if let Some(answered) = answered.filter(|_| !self.control.is_stopped()) {
            notify(Event::GambitAnswered(answered));
        }

        match measures.decide(self.settings.resign) {
            Choice::Resign(probability) => {
                notify(Event::Resigning { probability });
                Decision::Resign(Some(report))
            }
            Choice::Play(mut line, reason) => {
                trend.play(&line, reason);
                reason
                    .inspect(|&reason| notify(Event::Choice { chosen: &line, over: &measures.best, reason }));
                // The rest of the line is the answer to the trap.
                if matches!(reason, Some(Reason::Gambit(_))) && !self.settings.ponder {
                    line.moves.truncate(1);
                }
                report.lines[0] = line;
                Decision::Play(report)
            }
        }
    }

    fn due(&self, trend: &GameTrend, score: Score) -> FollowUps {
        let display = self.settings.show_difficulty && self.settings.manners && score < GameTrend::BEHIND;
        if self.is_analysis {
            return FollowUps { display, ..FollowUps::default() };
        }
        let (board, adjusted) = (self.request.position.board(), self.offset.adjust(score));
        let earlier = trend.last_score(board).map(|score| self.offset.adjust(score));
        let opponent = self.people.and_then(|people| {
            let known = self.settings.opponent_rating.map(Opponent::rated);
            let opponent = known.unwrap_or_else(|| trend.opponent(board, score));
            opponent.is_fallible().then(|| (opponent, people.scale.faded(opponent.fallibility)))
        });
        let may_resign = match self.settings.resign {
            Resign::Never => false,
            Resign::Master => true,
            Resign::Cautious => adjusted <= LOST && earlier.is_some_and(|earlier| earlier <= ALREADY_BAD),
        };
        let has_hope =
            opponent.is_some_and(|(_, scale)| scale.win_rate(score) >= self.settings.resign.least_hope());
        FollowUps {
            resignation_check: may_resign && !has_hope && self.resignation.is_conceivable(adjusted),
            natural_play: self.settings.manners && adjusted <= LOST,
            gambit: self.settings.gambit && opponent.is_some() && score <= BEHIND,
            opponent,
            display,
        }
    }

    /// Does the work that is due, and adds any window count to `difficulty`.
    fn measure(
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

        let gambits = gambits.filter(|_| due.gambit);
        if due.natural_play {
            let share = if gambits.is_some() { 0.15 } else { 1.0 };
            measures.natural = budget.part(share, |budget| self.natural(budget, &measures.best));
        }
        if let Some(gambits) = gambits {
            let moves: Vec<Move> = report.leaves.iter().map(|&(mv, _)| mv).collect();
            self.measure_gambits(budget, &gambits, moves, due.natural_play, &mut measures);
        }
        measures
    }

    /// Finds the best of `moves` in practice, and the prospects of those and of the move that they would replace.
    fn measure_gambits(
        &self,
        budget: &mut Budget,
        gambits: &GambitSearch,
        mut moves: Vec<Move>,
        is_lost: bool,
        measures: &mut Measures,
    ) {
        let (position, plain) =
            (self.request.position, measures.natural.as_ref().unwrap_or(&measures.best).clone());
        let features = PositionFeatures::of(position);
        moves.retain(|&mv| {
            !is_lost || mv == plain.moves[0] || losing::is_natural(position, &features.of_move(mv))
        });
        // Once a mate is known there is nothing left to steer by.
        let people = self.people.filter(|_| self.settings.steers && !plain.score.is_loss());
        let steering =
            people.map(|people| steering(people.practical, position, plain.score, gambits.opponent));
        let level = people
            .map_or(0.0, |people| people.practical.level_score(gambits.opponent.rating).points().into());
        let draw = self.request.rules.draw.points() + (gambits.opponent.fallibility * level) as i32;
        let rules = Rules { draw: Score::estimate(draw), ..self.request.rules };
        let request = Request {
            steering: steering.as_ref(),
            rules,
            candidates: &moves,
            proves_mates: true,
            ..self.request.clone()
        };

        let compares = self.settings.compares
            && (self.stability.deviation() >= SHARP
                || plain.score.is_loss());
        let share = if plain.score.is_loss() {
            0.3
        } else if compares {
            0.55
        } else {
            0.8
        };
        let steered = budget.part(share, |budget| budget.search(&request));
        let Some(first) = steered.and_then(|report| report.lines.into_iter().next()) else { return };
        if first.score.is_win() {
            (measures.best, measures.natural) = (first, None);
            return;
        }

        let mut wanted = vec![(first.moves[0], 0)];
        if compares {
            wanted.extend(GambitSearch::rivals(budget, &request, &first, &moves));
        }
        let candidates = wanted.len();
        let known = wanted.iter().position(|&(mv, _)| mv == plain.moves[0]);
        wanted.extend(known.is_none().then_some((plain.moves[0], 0)));
        if wanted.len() > 1 {
            let prospects = gambits.prospects(budget, &wanted);
            measures.plain = prospects[known.unwrap_or(candidates)].clone().or(measures.plain.take());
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

    /// A line to play in place of `best`, if that starts with a spite move.
    fn natural(&self, budget: &mut Budget, best: &Line) -> Option<Line> {
        let position = self.request.position;
        if losing::is_natural(position, &PositionFeatures::of(position).of_move(best.moves[0])) {
            return None;
        }
        let line = self.best_of(budget, best, &losing::natural_moves(position, self.policy))?;
        losing::resists_as_long(position.board(), &line, best).then_some(line)
    }
}
