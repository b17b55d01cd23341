//! The follow-up searches, which measure what the choice of a move goes by.

use super::choice::Measures;
use super::follow_ups::FollowUps;
use super::gambit::GambitSearch;
use super::game_trend::GameTrend;
use super::losing;
use super::prospect::Prospect;
use super::settings::Resign;
use super::steering::Steered;
use super::strongest::Strongest;
use crate::difficulty::{
    Analyzer, Budget, Difficulty, Momentum, Observation, PracticalModel, ResignEvidence, ResignModel,
};
use crate::policy::PositionFeatures;
use crate::search::{Depth, Limits, Line, Report, Request, Window, WindowCount};
use crate::shogi::Move;

/// The score of a shallower search is no ground for resigning, unless it is a mate.
const SHALLOWEST_RESIGNATION: Depth = 4;
/// From this stability up, a position turns on tactics, which the bonus cannot see.
const SHARP: f64 = 400.0;
/// The steered search's share of the budget in a calm position, in a sharp one, and under a mate. Nodes win more games
/// there than in the prospects, so those get a rival only from a large budget.
const CALM_SHARE: f64 = 0.96;
const SHARP_SHARE: f64 = 0.88;
const MATED_SHARE: f64 = 0.7;

impl Strongest<'_> {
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
            measures.resignation = self.resign_probability(budget.analyzer, report, difficulty.window, seen);
        } else if self.settings.show_difficulty && (self.is_analysis || self.request.limits.time.is_none()) {
            // A game's clock is not spent on a figure that is only displayed.
            difficulty.window = GameTrend::count(budget, self.request, report, due.reserve());
        }

        if let Some(((opponent, scale), people)) = due.opponent.zip(self.people) {
            let gambits = GambitSearch {
                request: self.request,
                errors: self.errors,
                opponent,
                scale,
                sight: None,
                seen,
            };
            (measures.scale, measures.hopes) = (Some(scale), due.hopes);
            let may_resign = measures.resignation.is_some();
            budget.part(if may_resign { 0.7 } else { 1.0 }, |budget| {
                if due.gambit {
                    self.measure_gambits(budget, &gambits, people.practical, report, &mut measures);
                } else if may_resign && due.hopes {
                    measures.plain = gambits.prospect(budget, measures.best.moves[0], 0);
                }
            });
        }
        if measures.resigning(self.settings.resign).is_some() {
            measures.katachizukuri = self.katachizukuri(budget, &measures.best);
        } else if due.natural_play && measures.candidates.is_empty() {
            measures.natural = self.natural(budget, &measures.best);
        }
        measures
    }

    /// Finds the moves that are best in practice, and the prospects of those and of the main search's.
    fn measure_gambits(
        &self,
        budget: &mut Budget,
        gambits: &GambitSearch,
        model: &PracticalModel,
        report: &Report,
        measures: &mut Measures,
    ) {
        let (position, parts) = (self.request.position, self.settings.gambit_parts);
        let (plain, score) = (measures.best.moves[0], measures.best.score);
        let mut allowed: Vec<Move> = report.leaves.iter().map(|&(mv, _)| mv).collect();
        if self.is_lost(score) {
            let features = PositionFeatures::of(position);
            allowed.retain(|&mv| losing::is_natural(position, &features.of_move(mv)));
        }
        measures.is_spiteful = !allowed.is_empty() && !allowed.contains(&plain);

        let steered = Steered::new(model, self.request, score, gambits.opponent).with(parts);
        // Once a mate is known there is nothing left to steer by.
        let request = if score.is_loss() { self.request.clone() } else { steered.request(self.request) };
        let request = Request { proves_mates: true, ..request };
        let mut search = |share, candidates: &[Move]| {
            let request = Request { candidates, ..request.clone() };
            budget.part(share, |budget| budget.search(&request))
        };
        let is_sharp = report.stability.deviation() >= SHARP;
        let share = match (score.is_loss(), is_sharp) {
            (true, _) => MATED_SHARE,
            (false, true) => SHARP_SHARE,
            (false, false) => CALM_SHARE,
        };
        let Some(mut found) = search(share, &allowed) else { return };
        // Manners give way to a mate.
        if let held = found.lines[0].score
            && held.is_loss()
        {
            found = search(0.3, &[]).filter(|free| free.lines[0].score > held).unwrap_or(found);
        }
        let first = &found.lines[0];
        // A mate, or a search that was not steered, is objective, and stands in for what the shorter search found.
        if first.score.is_decisive() || score.is_loss() {
            (measures.best, measures.is_spiteful) = (first.clone(), false);
            measures.resignation = measures.resignation.filter(|_| first.score.is_loss());
        }

        let (plain, mut wanted) = (measures.best.moves[0], vec![(first.moves[0], 0)]);
        let spare = GambitSearch::affordable(budget).saturating_sub(1 + usize::from(first.moves[0] != plain));
        if parts.comparison
            && gambits.opponent.is_predictable
            && (is_sharp || score.is_loss())
            && !first.score.is_win()
        {
            wanted.extend(GambitSearch::rivals(budget, &request, &found, spare));
        }
        let (candidates, known) = (wanted.len(), wanted.iter().position(|&(mv, _)| mv == plain));
        wanted.extend((known.is_none() && GambitSearch::affordable(budget) > 1).then_some((plain, 0)));
        let is_settled = wanted == [(plain, 0)] && measures.resignation.is_none();
        let mut prospects = if is_settled { vec![None] } else { gambits.prospects(budget, &wanted) };
        measures.plain = prospects.get(known.unwrap_or(candidates)).cloned().flatten();
        // The steered search's move has had most of the budget, and stands even if nothing is left to score it with.
        prospects[0].get_or_insert_with(|| Prospect::unmeasured(first.moves[0], &measures.best));
        measures.candidates = prospects.into_iter().take(candidates).flatten().collect();
    }

    /// The probability of a master resigning, if the engine should.
    fn resign_probability(
        &self,
        analyzer: &mut Analyzer,
        report: &Report,
        count: Option<WindowCount>,
        seen: &[Observation],
    ) -> Option<f64> {
        let position = self.request.position;
        let mut evidence = ResignEvidence::new(analyzer, position, report);
        (evidence.count, evidence.momentum) = (count, Momentum::of(seen, position.board().side_to_move()));
        let (probability, best) = (self.resignation.probability(&evidence), report.best());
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
