//! A move's practical worth: its chance of winning against this opponent, with what the replies may give away.

use crate::difficulty::{ErrorEvidence, Losses, PracticalScale};
use crate::eval::Score;
use crate::search::Line;
use crate::shogi::Move;

/// A reply that gives back this many points is a trap's bait.
pub(super) const LEAST_TRAP: i32 = 200;
/// A less likely reply is not worth naming.
const LEAST_CHANCE: f64 = 0.05;
/// The share of a difference in gifts that is believed. The largest of several estimates is partly luck.
const TRUST: f64 = 0.7;
/// The points by which a move is doubted, since the one that it would replace has had the deeper search.
const DOUBT: i32 = 40;
/// Between mates, which are all alike on the scale, a smaller gain leaves the search's longest.
const LEAST_EDGE: f64 = 0.01;

/// A natural reply that gives points back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trap {
    pub reply: Move,
    /// Our score after the reply. A mate is counted from before our move, as it is in the move's own score.
    pub score: Score,
    /// The reply that holds.
    pub right: Move,
}

/// What a person is expected to do about a move.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Replies {
    /// The practical win rate that they give back.
    pub gift: f64,
    /// The reply that accounts for most of it.
    pub trap: Option<Trap>,
}

impl Replies {
    /// `by_move` is the error model's answer for `evidence`, which is of the position after the move.
    pub(super) fn of(evidence: &ErrorEvidence, by_move: &[(f64, Losses)], scale: PracticalScale) -> Self {
        let (right, held) = (evidence.likely[0].mv, -evidence.score.max(evidence.likely[0].scores[2]));
        let gifts = evidence.likely.iter().zip(by_move).skip(1).map(|(likely, &(chance, _))| {
            let score = (-likely.scores[2]).delayed(1);
            let gift = chance * (scale.win_rate(score) - scale.win_rate(held)).max(0.0);
            let is_bait = chance >= LEAST_CHANCE && score >= held.max(Score::estimate(-5000)) + LEAST_TRAP;
            (gift, is_bait.then_some(Trap { reply: likely.mv, score, right }))
        });
        let trap = gifts.clone().filter(|(_, trap)| trap.is_some()).max_by(|a, b| a.0.total_cmp(&b.0));
        // A mate that is begun well can still be lost on a later move, which the replies' scores do not show.
        let later = if held.is_loss() { Losses::mean(by_move).later } else { 0.0 };
        Self { gift: gifts.map(|(gift, _)| gift).sum::<f64>() + later, trap: trap.and_then(|(_, trap)| trap) }
    }
}

/// What a move offers to the side that plays it.
#[derive(Clone, Debug, PartialEq)]
pub struct Prospect {
    /// The move against the best replies, with its objective score.
    pub line: Line,
    /// The points by which it fell short of the best in the search that put it forward.
    pub shortfall: i32,
    /// None if there was no budget to find out.
    pub replies: Option<Replies>,
}

impl Prospect {
    /// For a move that has no objective search of its own. The score of the `best` line stands in.
    pub(super) fn unmeasured(mv: Move, best: &Line) -> Self {
        let moves = if mv == best.moves[0] { best.moves.clone() } else { vec![mv] };
        Self { line: Line { moves, ..*best }, shortfall: 0, replies: None }
    }

    /// The chance of winning after it, if the replies are known.
    pub fn chance(&self, scale: PracticalScale) -> Option<f64> {
        Some(scale.win_rate(self.line.score) + self.replies?.gift)
    }

    /// The practical win rate by which it is better than `first`, if it is. A search has already found it no better in
    /// theory, so a higher score is not believed.
    pub(super) fn edge_over(&self, first: &Self, scale: PracticalScale) -> Option<f64> {
        let score = self.line.score.min(first.line.score - self.shortfall) - DOUBT;
        let cost = scale.win_rate(first.line.score) - scale.win_rate(score);
        Some(TRUST * (self.replies?.gift - first.replies?.gift) - cost).filter(|&edge| edge > LEAST_EDGE)
    }

    /// The trap that makes it a gambit (勝負手): it is not `plain`, the objectively best move, but beats it in practice.
    pub(super) fn gambit_over(&self, plain: &Self, scale: PracticalScale) -> Option<Trap> {
        let trap = self.replies?.trap.filter(|trap| trap.score >= plain.line.score + LEAST_TRAP);
        trap.filter(|_| self.line.moves[0] != plain.line.moves[0] && self.edge_over(plain, scale).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difficulty::Analyzer;
    use crate::eval::EvalModel;
    use crate::policy::Rating;
    use crate::search::Limits;
    use crate::shogi::testing::mv;
    use crate::shogi::{Board, Position};

    #[test]
    fn a_traps_mate_is_counted_from_before_the_move_that_sets_it() {
        let position = Position::new(Board::start()).after(mv("7g7f"));
        let analyzer = &mut Analyzer::new(&EvalModel::embedded(), 1);
        let mut evidence =
            ErrorEvidence::with_analysis(analyzer, &position, Limits::nodes(1000), Rating(1500.0)).1.unwrap();
        (evidence.score, evidence.likely[0].scores[2]) = (Score::ZERO, Score::ZERO);
        evidence.likely[1].scores[2] = Score::mated_in(2);
        let replies = Replies::of(&evidence, &[(0.5, Losses::default()); 2], PracticalScale::OBJECTIVE);
        let (right, reply) = (evidence.likely[0].mv, evidence.likely[1].mv);
        assert_eq!(replies.trap, Some(Trap { reply, score: Score::mate_in(3), right }));
        assert!((replies.gift - 0.25).abs() < 1e-3, "{replies:?}");
    }
}
