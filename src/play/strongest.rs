//! Playing to win: the search's move, unless a gambit, a clearer move, a natural one or resigning is called for.

use super::allowance::Allowance;
use super::gambit::{BEHIND, Trapper};
use super::manners::LOST;
use super::meter::Meter;
use super::{Decision, Event, Reason, Resign, Settings, manners};
use crate::difficulty::{Instruments, Par, Resignation};
use crate::eval::{Score, Stability};
use crate::policy::{Scene, Softmax};
use crate::search::{Control, Depth, Limits, Line, Report, Request, Reserve, Trial, Window, WindowCount};
use crate::shogi::Move;

/// From this score up, the clearer of two near-equal moves is preferred.
const AHEAD: Score = Score::from_bits(1200);
/// The points within which moves are near-equal, and how much larger a share of favourable leaves makes one clearer.
const NEAR_EQUAL: i32 = 60;
const CLEARER: f64 = 0.03;
/// The score of a shallower search is no ground for resigning, unless it is a mate.
const SHALLOWEST_VERDICT: Depth = 4;

/// Another line than the search's, or a fresher view of it, and any reason for a change.
type Choice = (Line, Option<Reason>);

/// What a score calls for, beyond the search.
#[derive(Clone, Copy, Default)]
#[expect(clippy::struct_excessive_bools, reason = "any of them may be due")]
struct Agenda {
    verdict: bool,
    manners: bool,
    gambit: bool,
    clarity: bool,
}

impl Agenda {
    /// Of the move's budget.
    fn share(self) -> f64 {
        let shares = [(self.verdict, 0.1), (self.manners, 0.25), (self.gambit, 0.5), (self.clarity, 0.15)];
        shares.into_iter().filter(|(is_due, _)| *is_due).map(|(_, share)| share).fold(0.0, f64::max)
    }
}

/// One move's thinking.
pub(super) struct Strongest<'a> {
    pub request: &'a Request<'a>,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub policy: &'a Softmax,
    pub resignation: &'a Resignation,
    pub is_analysis: bool,
    pub par: Par,
    pub stability: Stability,
}

impl Strongest<'_> {
    fn agenda(&self, meter: &Meter, score: Score) -> Agenda {
        if self.is_analysis {
            return Agenda::default();
        }
        let (board, standing) = (self.request.position.board(), self.par.standing(score));
        let earlier = meter.last_score(board).map(|score| self.par.standing(score));
        // The filter holds scores within limits that a large handicap's par is near, so it cannot veto a lost game.
        let is_slipping =
            || standing <= LOST || self.par.standing(meter.outlook(board, score, self.stability)) <= BEHIND;
        Agenda {
            verdict: self.settings.resign.considers(standing, earlier)
                && self.resignation.is_conceivable(standing),
            manners: standing <= LOST,
            gambit: self.settings.gambit && standing <= BEHIND && is_slipping(),
            clarity: self.settings.gambit && score >= AHEAD && !score.is_decisive(),
        }
    }

    pub fn think(
        &self,
        instruments: &mut Instruments,
        meter: &mut Meter,
        tell: &mut dyn FnMut(Event),
    ) -> Decision {
        let (board, shows) = (self.request.position.board(), self.settings.show_difficulty);
        meter.return_to(board);
        let reserve = |score| {
            let (share, for_show) = (self.agenda(meter, score).share(), shows && score < Meter::BEHIND);
            Reserve { time: share + if for_show { Meter::SHARE } else { 0.0 }, nodes: share }
        };
        let request = Request { reserve: &reserve, ..self.request.clone() };
        let mut report =
            instruments.searcher.search(&request, self.control, &mut |report| tell(Event::Progress(report)));
        let (agenda, reserve) = (self.agenda(meter, report.lines[0].score), reserve(report.lines[0].score));
        let mut difficulty = meter.observe(board, &report, self.stability);
        if shows && !agenda.verdict {
            let before = std::time::Instant::now();
            let spare_time =
                report.spare_time.map(|time| time.mul_f64(Meter::SHARE / reserve.time.max(Meter::SHARE)));
            difficulty.window = Meter::count(
                instruments,
                self.request,
                &Report { spare_time, ..report.clone() },
                self.control,
            );
            report.spare_time = report.spare_time.map(|time| time.saturating_sub(before.elapsed()));
        }

        let mut allowance =
            Allowance::after(&report, self.request.limits, reserve, instruments, self.control);
        if agenda.verdict {
            let deeper = Request { limits: Limits::depth(report.lines[0].depth + 1), ..self.request.clone() };
            difficulty.window =
                allowance.count(&deeper, Window::Above, Resignation::COUNTING_SHARE / reserve.nodes, true);
        }
        if shows {
            tell(Event::Difficulty(difficulty));
        }
        let verdict = self.verdict(&report.lines[0], difficulty.window).filter(|_| agenda.verdict);
        let choice = match verdict {
            Some(_) => self.finishing_touch(&mut allowance, &report),
            None => self.second_thoughts(&mut allowance, &report, agenda),
        };

        (report.nodes, report.elapsed) = (report.nodes + allowance.used, self.request.started.elapsed());
        match (choice, verdict) {
            (Some((line, reason)), _) => {
                let over = std::mem::replace(&mut report.lines[0], line);
                reason
                    .inspect(|reason| tell(Event::Choice { chosen: &report.lines[0], over: &over, reason }));
                Decision::Play(report)
            }
            (None, Some(probability)) => {
                tell(Event::Resigning { probability });
                Decision::Resign(Some(report))
            }
            (None, None) => Decision::Play(report),
        }
    }

    /// The probability of a master resigning, if the engine should.
    fn verdict(&self, best: &Line, count: Option<WindowCount>) -> Option<f64> {
        let probability = self.resignation.probability(self.par.standing(best.score), count);
        let is_sure = !self.control.is_stopped()
            && (best.depth >= SHALLOWEST_VERDICT || best.score.mate_plies().is_some());
        (probability >= 0.5
            && is_sure
            && !manners::has_a_way_out(self.request.position, self.request.rules, best.score))
        .then_some(probability)
    }

    /// A further search of `candidates`, to the depth of the first.
    fn again<'r>(&'r self, report: &Report, candidates: &'r [Move]) -> Request<'r> {
        Request { limits: Limits::depth(report.lines[0].depth), candidates, ..self.request.clone() }
    }

    /// The best of some moves, unless it walks into a mate that the search's move avoids.
    fn best_of(&self, allowance: &mut Allowance, report: &Report, moves: &[Move]) -> Option<Line> {
        let found = (!moves.is_empty()).then(|| allowance.search(&self.again(report, moves), 1.0))??;
        found.lines.into_iter().next().filter(|line| !line.score.is_loss() || report.lines[0].score.is_loss())
    }

    fn finishing_touch(&self, allowance: &mut Allowance, report: &Report) -> Option<Choice> {
        let moves = (self.settings.resign == Resign::Master)
            .then(|| manners::finishing_touches(self.request.position, self.policy))?;
        Some((self.best_of(allowance, report, &moves)?, Some(Reason::FinishingTouch)))
    }

    fn second_thoughts(&self, allowance: &mut Allowance, report: &Report, agenda: Agenda) -> Option<Choice> {
        let (position, best) = (self.request.position, &report.lines[0]);
        let scene = Scene::of(position);
        let is_proper = |mv| !agenda.manners || manners::is_natural(position, &scene.act(mv));
        if !is_proper(best.moves[0]) {
            let natural = manners::natural_moves(position, self.policy);
            return Some((self.best_of(allowance, report, &natural)?, Some(Reason::Natural)));
        }
        if !agenda.gambit {
            return agenda.clarity.then(|| self.clearer_move(allowance, report)).flatten();
        }
        let found = allowance.keeping(0.3, |allowance| {
            let (request, policy, counters) = (self.request, self.policy, self.settings.counters);
            let mut trapper = Trapper { allowance, request, report, policy, counters };
            let ideas: Vec<Move> = trapper.ideas().filter(|&mv| is_proper(mv)).collect();
            trapper.gambit(&ideas, self.par.standing(best.score))
        });
        if let Some(found) = found {
            return Some((found.chosen.line.clone(), Some(Reason::Gambit(Box::new(found)))));
        }
        // What the hunt has not used goes back to the search.
        let line = allowance.search(self.request, 1.0)?.lines.swap_remove(0);
        (line.depth >= best.depth && is_proper(line.moves[0])).then_some((line, None))
    }

    fn clearer_move(&self, allowance: &mut Allowance, report: &Report) -> Option<Choice> {
        let (us, best) = (self.request.position.board().side_to_move(), &report.lines[0]);
        let ratio = |mv| report.leaves_under(mv).ratio(us);
        // A ratio of a handful of leaves says nothing.
        let enough = report.all_leaves().total() / 20;
        let rivals = report.leaves.iter().filter(|(_, leaves)| leaves.total() > enough).map(|&(mv, _)| mv);
        let clearest = rivals.max_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;
        let leaf_ratios =
            Some([clearest, best.moves[0]].map(ratio)).filter(|[new, old]| new - old >= CLEARER)?;
        let trial = Trial {
            moves: &[clearest],
            depth: best.depth,
            above: best.score - NEAR_EQUAL,
            below: best.score + NEAR_EQUAL,
        };
        let line = allowance.try_line(self.request, trial).filter(|line| line.score > trial.above)?;
        Some((line, Some(Reason::Clearer { leaf_ratios })))
    }
}
