//! The moves that could have been played in place of an error, for "try again" and for offering an easier one.

use super::grade::Grade;
use super::position_review::PositionReview;
use crate::difficulty::{Analyzer, MoveLoss, final_score};
use crate::eval::Score;
use crate::search::{Control, Limits, Line, Request, Rules};
use crate::shogi::{Move, Position};

/// An easier move loses less than this, and is at least this many times as likely to be played as the best one.
const SMALL_LOSS: f64 = 0.03;
const LIKELIER: f64 = 2.0;
const LEAST_CHANCE: f64 = 0.05;
/// An unlikely move gets the quick search's nodes divided by one of these.
const GLANCE: u64 = 25;
const LOOK: u64 = 2;

#[derive(Clone, Debug)]
pub struct GradedLine {
    /// The move, and what would follow.
    pub line: Vec<Move>,
    pub win_rate_loss: f64,
    pub grade: Grade,
    /// The probability that a person of the player's level plays it.
    pub chance: f64,
}

impl GradedLine {
    fn new(line: Line, best: Score, chance: f64) -> Self {
        let loss = MoveLoss { before: best, after: line.score }.capped().without_gain();
        Self { line: line.moves, win_rate_loss: loss.win_rate(), grade: Grade::of(loss), chance }
    }
}

#[derive(Clone, Debug)]
pub struct Alternatives {
    /// The best comes first. The move that was played is not among them.
    pub scored: Vec<GradedLine>,
    best: Score,
    /// No other move scores better than this.
    ceiling: Option<Score>,
}

/// What a short search makes of `mv`.
fn glance(analyzer: &mut Analyzer, position: &Position, mv: Move, limits: Limits) -> Line {
    let after = position.after(mv);
    let search = || {
        let request = Request { prunes_root: true, ..Request::new(&after, limits) };
        analyzer.main.search(&request, &Control::default(), &mut |_| {}).lines.swap_remove(0)
    };
    let ended = final_score(&after, Rules::default()).map(|score| Line::given(Vec::new(), score));
    ended.unwrap_or_else(search).preceded_by(mv)
}

impl Alternatives {
    /// `chance` gives a move's probability. None if the position has no best move or no scores for the others.
    pub fn of(position: &PositionReview, chance: impl Fn(Move) -> f64) -> Option<Self> {
        let (moves, best) = (position.scored_moves.as_ref()?, position.line.score);
        position.best()?;
        let lines = std::iter::once(&position.line).chain(&moves.lines);
        let mut scored: Vec<_> =
            lines.map(|line| GradedLine::new(line.clone(), best, chance(line.moves[0]))).collect();
        scored[0].grade = Grade::Best;
        Some(Self { scored, best, ceiling: moves.ceiling })
    }

    /// With a verdict and a reply for every other legal move too. `nodes` is the effort of a review's quick search.
    pub fn completed(
        mut self,
        analyzer: &mut Analyzer,
        position: &Position,
        played: Move,
        nodes: u64,
    ) -> Self {
        let mut rest = position.board().legal_moves();
        rest.retain(|&mv| mv != played && self.scored.iter().all(|known| known.line[0] != mv));
        analyzer.clear_for(Limits::nodes(nodes));
        for mv in rest {
            let mut grade = |share: u64| {
                let mut line = glance(analyzer, position, mv, Limits::nodes(nodes.div_ceil(share)));
                line.score = self.ceiling.map_or(line.score, |ceiling| ceiling.min(line.score));
                line.moves.truncate(2);
                GradedLine::new(line, self.best, 0.0)
            };
            // To praise a bad move would be the worse fault, so one that seems good gets a longer look.
            let graded =
                Some(grade(GLANCE)).filter(|graded| graded.grade.is_blamed()).unwrap_or_else(|| grade(LOOK));
            self.scored.push(graded);
        }
        self
    }

    /// The line of a move that a person is far likelier to find than the best, and that loses little.
    pub fn easier(&self) -> Option<&[Move]> {
        let (best, others) = self.scored.split_first()?;
        let least = LEAST_CHANCE.max(LIKELIER * best.chance);
        let easier = others.iter().filter(|other| other.win_rate_loss < SMALL_LOSS && other.chance >= least);
        Some(&easier.max_by(|a, b| a.chance.total_cmp(&b.chance))?.line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn an_easier_move_must_be_likelier_than_the_best_and_lose_little() {
        let easier = |best_chance, loss| {
            let alternative = |text, win_rate_loss, chance| GradedLine {
                line: vec![mv(text)],
                win_rate_loss,
                grade: Grade::Good,
                chance,
            };
            let scored = vec![alternative("2g2f", 0.0, best_chance), alternative("7g7f", loss, 0.3)];
            Alternatives { scored, best: Score::ZERO, ceiling: None }.easier().is_some()
        };
        assert_eq!([easier(0.1, 0.01), easier(0.2, 0.01), easier(0.1, 0.04)], [true, false, false]);
    }
}
