//! Finding a move's rivals: the siblings that the evaluator rates about as well. Outranking the others teaches nothing.

use rand::Rng;
use rand::seq::SliceRandom;

use super::sample::Sample;
use super::three_parts::GameExample;
use crate::eval::{Evaluator, Score};
use crate::shogi::{Board, Material, Move, MoveClass, Promotions};

/// How far below and above the move's score a rival's may be. A sibling that looks better still fails to tactics, which
/// are the search's business.
const BELOW: i32 = 130;
const ABOVE: i32 = 300;
/// A rival may give up a pawn.
const LARGEST_SACRIFICE: Material = Material(200);
/// With a lead of more points than this many moves win, and which was played says little.
const LARGEST_RANKED_LEAD: i32 = 1500;
/// The bounds of a quiescence search: its plies, and the captures or evasions that it tries at each.
const PLIES: usize = 5;
const CAPTURES: usize = 2;
const EVASIONS: usize = 6;

/// Where a move leads once the captures have been played out.
pub struct Leaf {
    board: Board,
    /// For the move's player.
    pub score: Score,
}

impl Leaf {
    pub fn of(evaluator: &mut Evaluator, board: &Board, mv: Move) -> Self {
        Self::within(evaluator, board, mv, (-Score::INFINITE, Score::INFINITE), 0)
    }

    /// A quiescence search after `mv`. The engine's own keeps no line off its PV, and costs too much to set up for each
    /// of a hundred moves.
    fn within(
        evaluator: &mut Evaluator,
        board: &Board,
        mv: Move,
        (alpha, beta): (Score, Score),
        plies: usize,
    ) -> Self {
        evaluator.push();
        let board = board.after(mv);
        let stand_pat =
            if board.in_check() { Score::mate_in(plies) } else { -evaluator.score_and_stability(&board).0 };
        let mut worst = Self { board: board.clone(), score: stand_pat };
        for reply in if stand_pat > alpha { replies(&board, plies) } else { Vec::new() } {
            let leaf = Self::within(evaluator, &board, reply, (-beta.min(worst.score), -alpha), plies + 1);
            if -leaf.score < worst.score {
                worst = Self { score: -leaf.score, ..leaf };
            }
            if worst.score <= alpha {
                break;
            }
        }
        evaluator.pop();
        worst
    }

    /// The leaf as a [`GameExample`] has it, for a move on `board`. `deep` is a deeper score for the move's player.
    pub fn sample(&self, board: &Board, deep: Option<Score>) -> (Sample, f32) {
        let (us, mover) = (board.side_to_move(), self.board.side_to_move());
        let teacher = deep.map(|deep| deep.for_side(mover, us));
        (Sample::new(&self.board, teacher), if mover == us { 1.0 } else { -1.0 })
    }
}

/// The moves that a quiescence search tries after `plies` plies, the largest gain first.
fn replies(board: &Board, plies: usize) -> Vec<Move> {
    let (class, most) = match board.in_check() {
        true if plies < PLIES + 2 => (MoveClass::All, EVASIONS),
        false if plies < PLIES => (MoveClass::Captures, CAPTURES),
        _ => return Vec::new(),
    };
    let mut moves = Vec::new();
    board.generate(class, Promotions::Sensible, &mut |mv| moves.push(mv));
    moves.retain(|&mv| board.in_check() || board.see_ge(mv, Material::ZERO));
    moves.sort_by_key(|&mv| -board.gain(mv));
    moves.truncate(most);
    moves
}

/// The leaves of up to `count` rivals of a move that has this score, drawn at random.
pub fn rivals(
    evaluator: &mut Evaluator,
    board: &Board,
    (mv, score): (Move, Score),
    count: usize,
    rng: &mut impl Rng,
) -> Vec<Leaf> {
    let (mut siblings, (low, high)) = (Vec::new(), (score - BELOW, score + ABOVE));
    board.generate(MoveClass::All, Promotions::Sensible, &mut |sibling| siblings.push(sibling));
    siblings.shuffle(rng);
    let sound = siblings.into_iter().filter(|&other| other != mv && board.see_ge(other, -LARGEST_SACRIFICE));
    let leaves = sound.map(|other| Leaf::within(evaluator, board, other, (low, high), 0));
    leaves.filter(|leaf| low < leaf.score && leaf.score < high).take(count).collect()
}

/// An example for the first loss alone: `mv` should outrank its rivals. None if there is nothing to learn from it.
pub fn ranking_example(
    evaluator: &mut Evaluator,
    (board, mv): (&Board, Move),
    count: usize,
    rng: &mut impl Rng,
) -> Option<GameExample> {
    if board.in_check() {
        return None;
    }
    let played = Leaf::of(evaluator, board, mv);
    if played.score.points().abs() > LARGEST_RANKED_LEAD {
        return None;
    }
    let rivals = rivals(evaluator, board, (mv, played.score), count, rng);
    let leaves = [&played].into_iter().chain(&rivals).map(|leaf| leaf.sample(board, None));
    (!rivals.is_empty()).then(|| GameExample { leaves: leaves.collect(), deep_win_rate: None, result: None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::lab::sampling::generator;
    use crate::shogi::Position;
    use crate::shogi::testing::{mv, random_boards};

    #[test]
    fn a_leaf_comes_after_the_recapture_and_is_scored_for_the_player() {
        let mut evaluator = Evaluator::new(&EvalModel::embedded());
        let position: Position = "startpos moves 7g7f 3c3d".parse().unwrap();
        let leaf = Leaf::of(&mut evaluator, position.board(), mv("8h3c+"));
        assert_eq!(leaf.board.move_number(), position.board().move_number() + 2);
        assert_eq!(leaf.score, evaluator.score_and_stability(&leaf.board).0);
        assert!(leaf.score.points() < -500, "{:?}", leaf.score);
    }

    #[test]
    fn the_rivals_are_the_sound_siblings_that_a_full_window_scores_near_the_move() {
        let (mut evaluator, mut rng) = (Evaluator::new(&EvalModel::embedded()), generator(1, 0));
        let mut found = 0;
        for board in random_boards(21, 1).step_by(5) {
            let mut moves = board.legal_moves();
            moves.retain(|&mv| !board.is_pointless_non_promotion(mv));
            let Some(played) = moves.pop() else { continue };
            let score = Leaf::of(&mut evaluator, &board, played).score;
            if score != score.capped() {
                continue;
            }
            moves.retain(|&mv| board.see_ge(mv, -LARGEST_SACRIFICE));
            let mut expected: Vec<_> =
                moves.iter().map(|&mv| Leaf::of(&mut evaluator, &board, mv).score).collect();
            expected.retain(|&other| (1 - BELOW..ABOVE).contains(&(other - score)));
            let mut drawn = |count| rivals(&mut evaluator, &board, (played, score), count, &mut rng);
            let mut scores: Vec<_> = drawn(usize::MAX).iter().map(|leaf| leaf.score).collect();
            scores.sort();
            expected.sort();
            assert_eq!(scores, expected, "{board}");
            assert_eq!(drawn(3).len(), expected.len().min(3));
            found += expected.len();
        }
        assert!(found > 20, "{found}");
    }
}
