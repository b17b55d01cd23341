//! Gambit moves (勝負手): giving up a little against perfect play, for better chances against a fallible opponent.

use super::budget::Budget;
use super::chances::{Chances, Trap};
use super::settings::GambitInputs;
use crate::difficulty::Searchers;
use crate::eval::Score;
use crate::policy::{MoveModel, PositionFeatures, Softmax};
use crate::search::{Control, Depth, Limits, Line, LineSearch, Report, Request, Rules, Window, WindowCount};
use crate::shogi::{Move, Position};

/// Gambits start when both the adjusted score and its trend are this low.
pub const BEHIND: Score = Score::from_bits(-300);
const CANDIDATES: usize = 12;
/// The gains, in points, that a reply is tested for. A reply that does not give us the first is no trap.
const TRAP_GAINS: [i32; 3] = [200, 500, 1000];
/// The chance that a bad reply is played, by whether a somewhat deeper search avoids it.
const CHANCE_IF_AVOIDED: f64 = 0.15;
const CHANCE_IF_NOT_AVOIDED: f64 = 0.55;
/// The reply's probability under the move model adds to that chance, with this weight.
const POLICY_WEIGHT: f64 = 0.2;
/// A smaller gain in practical score is as likely to be the search's noise.
const LEAST_EDGE: f64 = 40.0;
const COUNTING_DEPTH: Depth = 2;

/// A move, and the objectively best one that it was preferred to.
#[derive(Clone, Debug, PartialEq)]
pub struct GambitChoice {
    pub chosen: Chances,
    pub over: Chances,
}

/// The points that a move may give up. It widens as the game slips.
fn loss_budget(adjusted: Score) -> i32 {
    (100 - adjusted.capped().points() / 4).max(0)
}

/// Looks for traps in a position that has been searched.
pub(super) struct TrapSearch<'a, 'b> {
    pub budget: &'b mut Budget<'a>,
    /// The request that the position was searched for, and the answer.
    pub request: &'b Request<'b>,
    pub report: &'b Report,
    pub policy: &'b Softmax,
    pub gambit_inputs: GambitInputs,
}

impl TrapSearch<'_, '_> {
    fn best(&self) -> &Line {
        &self.report.lines[0]
    }

    fn after(&self, mv: Move) -> Position {
        let mut position = self.request.position.clone();
        position.make(mv);
        position
    }

    /// The opponent's request in `position`.
    fn opponent_request<'p>(&self, position: &'p Position, limits: Limits) -> Request<'p> {
        let rules = Rules { draw: -self.request.rules.draw, ..self.request.rules };
        Request { rules, ..Request::new(position, limits) }
    }

    /// The score after `moves`, if it is at least `threshold` in a search `plies` shallower than the main one.
    fn reaches(&mut self, moves: &[Move], threshold: Score, plies: Depth) -> Option<Score> {
        let wanted = LineSearch {
            moves,
            depth: (self.best().depth - plies).max(2),
            above: threshold - 1,
            below: threshold,
        };
        Some(self.budget.search_line(self.request, wanted)?.score).filter(|&score| score >= threshold)
    }

    /// The reply that a search of `nodes` nodes chooses, and the score that it gives us.
    fn reply(&mut self, after: &Position, nodes: u64) -> Option<(Move, Score)> {
        let line = self
            .budget
            .shallow_search(&self.opponent_request(after, Limits::default()), nodes)?
            .lines
            .swap_remove(0);
        Some((line.moves[0], -line.score))
    }

    /// The trap that `mv` sets, if `natural`, the reply of a shallow search, gives points back. The trap is likelier to
    /// work if a somewhat deeper search errs too.
    fn trap(&mut self, mv: Move, after: &Position, natural: Move) -> Option<Trap> {
        let [threshold, higher @ ..] = TRAP_GAINS.map(|gain| self.best().score.capped() + gain);
        let mut trap = Trap {
            reply: natural,
            score: self.reaches(&[mv, natural], threshold, 1)?,
            chance: CHANCE_IF_AVOIDED,
        };
        if let Some((reply, _)) = self.reply(after, (self.report.nodes / 16).clamp(300, 30_000))
            && let Some(mut score) =
                if reply == natural { Some(trap.score) } else { self.reaches(&[mv, reply], threshold, 1) }
        {
            for threshold in higher {
                if score < threshold {
                    let Some(more) = self.reaches(&[mv, reply], threshold, 2) else { break };
                    score = more;
                }
            }
            trap = Trap { reply, score, chance: CHANCE_IF_NOT_AVOIDED };
        }
        let ranked = self.policy.ranked(&PositionFeatures::of(after));
        let probability =
            ranked.iter().find(|(reply, _)| reply.mv == trap.reply).map_or(0.0, |found| found.1);
        Some(Trap { chance: trap.chance + POLICY_WEIGHT * probability, ..trap })
    }

    /// Measures a move's chances, except for the branching factor, which is counted only when it may matter.
    fn chances_of(&mut self, line: Line) -> Option<Chances> {
        let (mv, us) = (line.moves[0], self.request.position.board().side_to_move());
        let after = self.after(mv);
        let (reply, shallow) = self.reply(&after, (self.report.nodes / 100).clamp(120, 4000))?;
        let trap = (line.moves.get(1) != Some(&reply)).then(|| self.trap(mv, &after, reply)).flatten();
        let leaf_ratio = self.report.leaves_under(mv).ratio(us);
        Some(Chances { line, trap, shallow, leaf_ratio, branching: None })
    }

    fn count(&mut self, chances: &mut Chances) {
        if chances.branching.is_none() && self.gambit_inputs == GambitInputs::All {
            let after = self.after(chances.line.moves[0]);
            let request = self.opponent_request(&after, Limits::depth(COUNTING_DEPTH));
            let count = self.budget.count(&request, Window::BELOW, 0.3, false);
            chances.branching =
                count.filter(|count| count.depth == COUNTING_DEPTH).map(WindowCount::branching);
        }
    }

    /// The chances of `mv`, if it sets a trap, scores `lowest` or more, and has better chances than `rival`.
    fn better_gambit(&mut self, mv: Move, lowest: Score, rival: &mut Chances) -> Option<Chances> {
        let (best, depth, gambit_inputs) = (self.best().score, self.best().depth, self.gambit_inputs);
        self.reaches(&[mv], lowest, 4)?;
        let is_enough =
            |own: &Chances, score, rival: &Chances| own.edge_at(score, rival, gambit_inputs) >= LEAST_EDGE;
        let mut chances = self.chances_of(Line::given(vec![mv], best))?;
        chances.trap.filter(|_| is_enough(&chances, best, rival))?;
        self.count(rival);
        self.count(&mut chances);
        // The true score costs most to find, so it comes last, and the search only tests that it is high enough.
        let mut scores = (0..=best - lowest).step_by(10).map(|gain| lowest + gain);
        let needed = scores.find(|&score| is_enough(&chances, score, rival))?;
        let wanted = LineSearch { moves: &[mv], depth, above: needed - 1, below: best + 1 };
        let line = self.budget.search_line(self.request, wanted).filter(|line| line.score >= needed)?;
        Some(Chances { line, ..chances })
    }

    /// The other moves that were hardest to refute, a favourable leaf counting threefold.
    pub fn candidates(&self) -> impl Iterator<Item = Move> {
        let (us, mut leaves) = (self.request.position.board().side_to_move(), self.report.leaves.clone());
        leaves.sort_by_key(|(_, leaves)| std::cmp::Reverse(leaves.total() + 2 * leaves.favouring(us)));
        leaves.into_iter().map(|(mv, _)| mv).filter(|&mv| mv != self.best().moves[0]).take(CANDIDATES)
    }

    /// The one of `candidates` with the best practical chances, if they are better than the search's move's.
    pub fn gambit(&mut self, candidates: &[Move], adjusted: Score) -> Option<GambitChoice> {
        let best = self.best().clone();
        // Only when every move is mated may one be chosen that is.
        let lowest = if best.score.mate_plies().is_some() {
            Score::mated_in(1)
        } else {
            Score::estimate(best.score.points() - loss_budget(adjusted))
        };
        let (mut over, mut chosen) = (self.chances_of(best)?, None);
        for &mv in candidates {
            chosen = self.better_gambit(mv, lowest, chosen.as_mut().unwrap_or(&mut over)).or(chosen);
        }
        Some(GambitChoice { chosen: chosen?, over })
    }
}

/// The trap that makes `mv` a gambit, if it is one. A gambit is played from behind, is not the search's move, and has
/// better practical chances. `report` must be of the last search that `searchers` made.
pub fn trap_in(searchers: &mut Searchers, position: &Position, report: &Report, mv: Move) -> Option<Trap> {
    let best = report.lines.first().filter(|line| line.moves.first().is_some_and(|&best| best != mv))?;
    let adjusted = Some(searchers.offset(position).adjust(best.score))
        .filter(|&adjusted| adjusted <= BEHIND && !adjusted.is_loss())?;
    let (control, request) = (Control::default(), &Request::new(position, Limits::default()));
    let (budget, policy) =
        (&mut Budget::of(report.nodes, searchers, &control), &MoveModel::embedded().softmax);
    let mut search = TrapSearch { budget, request, report, policy, gambit_inputs: GambitInputs::All };
    search.gambit(&[mv], adjusted)?.chosen.trap
}
