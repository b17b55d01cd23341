//! What a move is worth against an opponent who can err.

use super::settings::GambitInputs;
use crate::eval::Score;
use crate::search::Line;
use crate::shogi::Move;

/// In points: for each point by which a glance flatters a move, each point of its leaf-level score, and each factor
/// of e in its branching.
const ILLUSION: f64 = 0.1;
const LEAVES: f64 = 0.02;
const BRANCHING: f64 = 100.0;

/// A natural reply that gives points back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trap {
    pub reply: Move,
    /// What is at least reached after it.
    pub score: Score,
    /// That it, or a reply as bad, is played.
    pub chance: f64,
}

/// What a move offers. All is from the side that plays it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chances {
    pub line: Line,
    pub trap: Option<Trap>,
    /// What a shallow search makes of it.
    pub shallow: Score,
    pub leaf_ratio: f64,
    /// Of the tries that are left after it.
    pub branching: Option<f64>,
}

impl Chances {
    /// The score that it is worth in practice, if its true score is `score`.
    fn worth_at(&self, score: Score, gambit_inputs: GambitInputs) -> f64 {
        let gain = |other: Score| f64::from((other.capped() - score.capped()).clamp(-1500, 1500));
        let rest = ILLUSION * gain(self.shallow)
            + LEAVES * f64::from(Score::from_win_rate(self.leaf_ratio).points());
        f64::from(score.points().max(-4000))
            + self.trap.map_or(0.0, |trap| trap.chance * gain(trap.score))
            + if gambit_inputs == GambitInputs::All { rest } else { 0.0 }
    }

    /// The points by which it is then better in practice than `other`.
    pub(super) fn edge_at(&self, score: Score, other: &Self, gambit_inputs: GambitInputs) -> f64 {
        let freedom =
            self.branching.zip(other.branching).map_or(0.0, |(own, others)| libm::log(own / others));
        self.worth_at(score, gambit_inputs) - other.worth_at(other.line.score, gambit_inputs)
            + BRANCHING * freedom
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
