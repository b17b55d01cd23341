//! A move's practical chances: what it is worth against an opponent who can err.

use super::settings::GambitInputs;
use crate::eval::Score;
use crate::search::Line;
use crate::shogi::Move;

/// The points that a move earns for each point by which a shallow search overrates it, for each point of its leaf-level
/// score, and for each factor of e in its branching factor.
const SHALLOW_WEIGHT: f64 = 0.1;
const LEAF_WEIGHT: f64 = 0.02;
const BRANCHING_WEIGHT: f64 = 100.0;

/// A natural reply that gives points back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trap {
    pub reply: Move,
    /// A lower bound on our score after the reply.
    pub score: Score,
    /// The probability that this reply, or one as bad, is played.
    pub chance: f64,
}

/// What a move offers, from the side that plays it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chances {
    pub line: Line,
    pub trap: Option<Trap>,
    /// Its score in a shallow search.
    pub shallow: Score,
    pub leaf_ratio: f64,
    /// The effective branching factor after it, which says how many tries are left.
    pub branching: Option<f64>,
}

impl Chances {
    /// What the move is worth in practice, if its true score is `score`.
    fn practical_score(&self, score: Score, gambit_inputs: GambitInputs) -> f64 {
        let gain = |other: Score| f64::from((other.capped() - score.capped()).clamp(-1500, 1500));
        let rest = SHALLOW_WEIGHT * gain(self.shallow)
            + LEAF_WEIGHT * f64::from(Score::from_win_rate(self.leaf_ratio).points());
        f64::from(score.points().max(-4000))
            + self.trap.map_or(0.0, |trap| trap.chance * gain(trap.score))
            + if gambit_inputs == GambitInputs::All { rest } else { 0.0 }
    }

    /// The points by which the move is better in practice than `other`, if its true score is `score`.
    pub(super) fn edge_at(&self, score: Score, other: &Self, gambit_inputs: GambitInputs) -> f64 {
        let log_ratio =
            self.branching.zip(other.branching).map_or(0.0, |(own, others)| libm::log(own / others));
        self.practical_score(score, gambit_inputs) - other.practical_score(other.line.score, gambit_inputs)
            + BRANCHING_WEIGHT * log_ratio
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn a_trap_is_weighed_against_what_it_costs() {
        let [best, after, shallow] = [-800, 0, -400].map(Score::estimate);
        let (line, trap) =
            (Line::given(vec![mv("7g7f")], best), Trap { reply: mv("3c3d"), score: after, chance: 0.5 });
        let plain = Chances { line, trap: None, shallow: best, leaf_ratio: 0.5, branching: None };
        let gambit = Chances { trap: Some(trap), shallow, ..plain.clone() };
        let edge = |points, inputs| gambit.edge_at(Score::estimate(points), &plain, inputs).round() as i32;
        assert_eq!([edge(-1000, GambitInputs::Replies), edge(-1000, GambitInputs::All)], [300, 360]);
        assert_eq!(edge(-2000, GambitInputs::Replies), -450);
    }
}
