//! A move's practical worth: its win rate, plus what the opponent is expected to lose after it.

use super::opponent::Opponent;
use crate::difficulty::{ErrorEvidence, Losses};
use crate::eval::Score;
use crate::search::Line;
use crate::shogi::Move;

/// A reply that gives back this many points is a trap's bait.
pub(super) const LEAST_TRAP: i32 = 200;
/// A less likely reply is not worth naming.
const LEAST_CHANCE: f64 = 0.05;
/// The share of a difference in expected loss that is believed. The largest of many estimates is partly luck.
const TRUST: f64 = 0.9;
/// A move's score is doubted by this many points when the choice had this many nodes, and by more when it had fewer.
const DOUBT: (f64, f64) = (50.0, 250_000.0);
/// Between mates, which all have a win rate of 0, a smaller gain leaves the search's longest.
const LEAST_EDGE: f64 = 0.001;

/// A natural reply that gives points back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trap {
    pub reply: Move,
    /// Our score after the reply. A mate is counted from before our move, as it is in the move's own score.
    pub score: Score,
    /// The probability that it is played.
    pub chance: f64,
}

impl Trap {
    /// The reply that the opponent is expected to lose most by. `by_move` is the error model's answer for `evidence`.
    pub(super) fn among(evidence: &ErrorEvidence, by_move: &[(f64, Losses)]) -> Option<Self> {
        let least = (-evidence.score).capped() + LEAST_TRAP;
        let replies = evidence.likely.iter().zip(by_move).skip(1).map(|(likely, &(chance, losses))| {
            let score = (-likely.scores[2]).delayed(1);
            (Self { reply: likely.mv, score, chance }, chance * losses.next)
        });
        let baits = replies.filter(|(trap, _)| trap.score >= least && trap.chance >= LEAST_CHANCE);
        baits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(trap, _)| trap)
    }
}

/// What a move offers to the side that plays it.
#[derive(Clone, Debug, PartialEq)]
pub struct Prospect {
    /// The move, against the best replies.
    pub line: Line,
    /// What a person of the opponent's rating would lose after it.
    pub losses: Losses,
    pub trap: Option<Trap>,
}

impl Prospect {
    /// The win rate that `opponent` is expected to give back over the next few moves.
    pub fn expected_loss(&self, opponent: Opponent) -> f64 {
        opponent.fallibility * self.losses.soon()
    }

    /// The win rate by which it is better in practice than `best`, the search's move, when `nodes` went into the
    /// choice. The search has already found it no better in theory, so a higher score is not believed.
    pub(super) fn edge_over(&self, best: &Self, opponent: Opponent, nodes: u64) -> f64 {
        let rate = self.line.score.win_rate();
        let lead = rate - best.line.score.win_rate();
        let points = DOUBT.0 * libm::pow(DOUBT.1 / nodes.max(1) as f64, 0.25);
        let doubt = points / Score::TEMPERATURE * rate * (1.0 - rate) + LEAST_EDGE;
        lead.min(0.0) - doubt + TRUST * (self.expected_loss(opponent) - best.expected_loss(opponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difficulty::Analyzer;
    use crate::eval::EvalModel;
    use crate::policy::Rating;
    use crate::search::Effort;
    use crate::shogi::testing::mv;
    use crate::shogi::{Board, Position};

    fn prospect(score: Score, next: f64) -> Prospect {
        let losses = Losses { next, ..Losses::default() };
        Prospect { line: Line::given(vec![mv("7g7f")], score), losses, trap: None }
    }

    #[test]
    fn a_trap_is_weighed_against_its_cost_and_by_who_may_fall_into_it() {
        let best = prospect(Score::estimate(-800), 0.02);
        let pays = |points, fallibility| {
            let opponent = Opponent { fallibility, ..Opponent::USUAL };
            prospect(Score::estimate(points), 0.12).edge_over(&best, opponent, 250_000) > 0.0
        };
        assert_eq!([pays(-900, 1.0), pays(-1400, 1.0), pays(-900, 0.2)], [true, false, false]);
        assert!(!pays(-800, 0.0));
    }

    #[test]
    fn a_traps_mate_is_counted_from_before_the_move_that_sets_it() {
        let position = Position::new(Board::start()).after(mv("7g7f"));
        let mut analyzer = Analyzer::new(&EvalModel::embedded(), Effort::Nodes(1000));
        let analysis = analyzer.analyze(&position);
        let mut evidence = analyzer.error_evidence(&position, &analysis, Rating(1500.0), None).unwrap();
        evidence.likely[1].scores[2] = Score::mated_in(2);
        let trap = Trap::among(&evidence, &[(0.5, Losses::default()); 2]).unwrap();
        assert_eq!((trap.reply, trap.score), (evidence.likely[1].mv, Score::mate_in(3)));
    }

    #[test]
    fn the_harder_mate_is_preferred_even_if_it_is_shorter() {
        let longest = prospect(Score::mated_in(10), 0.01);
        let edge = |next| prospect(Score::mated_in(6), next).edge_over(&longest, Opponent::USUAL, 250_000);
        assert!(edge(0.05) > 0.0 && edge(0.01) < 0.0);
    }
}
