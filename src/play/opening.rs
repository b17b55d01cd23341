//! Playing a chosen opening (戦型). A book ends where the opponent leaves it, so an opening is a plan instead: steps to
//! take while they are sound, and moves to avoid.

use std::ops::RangeInclusive;

use crate::search::{Control, Depth, Line, Request, Reserve, Searcher};
use crate::shogi::shape::{has_shape, square};
use crate::shogi::{Bitboard, Board, Move, MoveClass, Origin, Piece, PieceKind, Square, geometry};

const LAST_MOVE: u32 = 40;
/// How many points a step may cost. The evaluator holds a ranging rook to be worth a pawn or so less.
const MARGIN: i32 = 250;
/// How many points it may cost to keep to the plan at all.
const WIDEST_MARGIN: i32 = 400;
/// The limits of each search for the steps' soundness, and its share of the move's time.
const DEPTH: Depth = 7;
const NODES: u64 = 20_000;
const TIME_SHARE: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpeningPlan {
    StaticRook,
    RangingRook,
    Yagura,
    BishopExchange,
    DoubleWing,
    CentralRook,
    FourthFileRook,
    ThirdFileRook,
    OpposingRook,
}

/// Steps to take in any order, as Black would. `x` takes a piece of the mover's own kind. A stage that names a shape of
/// the opponent's is an answer to it, and is passed over if it is not called for or not sound.
type PlanStage = (&'static str, Option<&'static str>);

const OPEN_DIAGONAL: PlanStage = ("P77-76", None);
const CLOSE_DIAGONAL: PlanStage = ("P67-66", Some("P76 B88|B77"));
const GUARD_BY_BISHOP: PlanStage = ("B88-77", Some("P25"));
const GUARD_BY_GOLD: PlanStage = ("G69-78", Some("P25"));
const KING_RIGHT: PlanStage = ("K59-48 K48-38 K38-28", None);
const MINO: PlanStage = ("S39-38 G69-58 P17-16", None);

/// One step, for the side to move.
#[derive(Clone, Copy)]
struct PlanStep {
    from: Square,
    to: Square,
}

impl PlanStep {
    /// Those of a stage's steps whose pieces stand ready.
    fn pending(board: &Board, (steps, answered): PlanStage) -> impl Iterator<Item = Self> {
        let us = board.side_to_move();
        let is_due = answered.is_none_or(|shape| has_shape(board, !us, shape));
        steps.split(' ').filter(move |_| is_due).filter_map(move |step| {
            let &[letter, from_file, from_rank, how, to_file, to_rank] = step.as_bytes() else {
                unreachable!("{step} is no step")
            };
            let [from, to] = [[from_file, from_rank], [to_file, to_rank]]
                .map(|[file, rank]| square(us, file - b'0', rank - b'0'));
            let piece_of = |side| PieceKind::from_letter(letter).map(|kind| Piece::new(side, kind));
            let is_ready = board.piece_on(from) == piece_of(us);
            (is_ready && (how != b'x' || board.piece_on(to) == piece_of(!us))).then_some(Self { from, to })
        })
    }

    fn is(self, mv: Move) -> bool {
        mv.origin() == Origin::Board(self.from) && mv.to() == self.to
    }

    /// Whether `mv` takes its piece elsewhere, or stands in its way.
    fn is_spoiled_by(self, mv: Move) -> bool {
        let path = geometry::between(self.from, self.to) | Bitboard::of(self.to);
        mv.origin() == Origin::Board(self.from) || path.contains(mv.to())
    }
}

impl OpeningPlan {
    #[rustfmt::skip]
    pub const ALL: [Self; 9] = [
        Self::StaticRook, Self::RangingRook, Self::Yagura, Self::BishopExchange, Self::DoubleWing, Self::CentralRook,
        Self::FourthFileRook, Self::ThirdFileRook, Self::OpposingRook,
    ];

    /// The files that the rook keeps to, and the stages.
    #[rustfmt::skip]
    fn layout(self) -> (RangeInclusive<i32>, &'static [PlanStage]) {
        match self {
            Self::StaticRook => (1..=4, &[GUARD_BY_GOLD, ("P77-76 P27-26", None), ("S39-48 S39-38", None)]),
            Self::RangingRook => (5..=8, &[
                OPEN_DIAGONAL, GUARD_BY_BISHOP, CLOSE_DIAGONAL, ("R28-58 R28-68 R28-78 R28-88", None), KING_RIGHT, MINO,
            ]),
            Self::Yagura => (2..=2, &[
                OPEN_DIAGONAL, CLOSE_DIAGONAL, GUARD_BY_GOLD, ("S79-68 S68-77", None), ("G69-78", None),
                ("P27-26 S39-48 P57-56 P67-66 G49-58 K59-69", None), ("G58-67 B88-79", None),
            ]),
            Self::BishopExchange => (2..=2, &[
                OPEN_DIAGONAL, ("B88x22 B88x33 B77x22 B77x33", Some("P76")), GUARD_BY_BISHOP, ("P27-26 G69-78", None),
                ("S79-88", Some("P25")), ("S88-77 S39-38", None),
            ]),
            Self::DoubleWing => (2..=2, &[
                ("P27-26 P26-25", None), ("G69-78", None), ("P25-24", Some("P25")), ("S39-38", None),
            ]),
            Self::CentralRook => (5..=5, &[GUARD_BY_BISHOP, ("P77-76 P57-56 R28-58", None), KING_RIGHT, MINO]),
            Self::FourthFileRook => (6..=6, &[
                OPEN_DIAGONAL, GUARD_BY_BISHOP, ("P67-66", None), ("R28-68", None), ("S79-78", None), KING_RIGHT, MINO,
            ]),
            Self::ThirdFileRook => (7..=7, &[
                OPEN_DIAGONAL, GUARD_BY_BISHOP, CLOSE_DIAGONAL, ("R28-78", None), ("S79-68", None), KING_RIGHT, MINO,
            ]),
            Self::OpposingRook => (8..=8, &[
                OPEN_DIAGONAL, CLOSE_DIAGONAL, ("B88-77", None), ("R28-88", None), ("S79-68", None), KING_RIGHT, MINO,
            ]),
        }
    }

    /// The moves of each stage that is due, from among `legal`, the most urgent first.
    fn due(self, board: &Board, legal: &[Move]) -> Vec<Vec<Move>> {
        let mut due = Vec::new();
        for &stage in self.layout().1 {
            let is_step = |mv: &Move| PlanStep::pending(board, stage).any(|step| step.is(*mv));
            let moves: Vec<Move> = legal.iter().copied().filter(is_step).collect();
            if !moves.is_empty() {
                due.push(moves);
                if stage.1.is_none() {
                    break;
                }
            }
        }
        due
    }

    /// Whether `mv` leaves the plan whole.
    fn permits(self, board: &Board, mv: Move) -> bool {
        let (files, stages) = self.layout();
        let is_astray = board.moving_piece(mv).kind() == PieceKind::Rook
            && !files.contains(&(mv.to().seen_by(board.side_to_move()).file() + 1));
        let keeps = |&stage: &PlanStage| {
            let steps = || PlanStep::pending(board, stage);
            steps().any(|step| step.is(mv)) || !steps().any(|step| step.is_spoiled_by(mv))
        };
        // An early drop, such as the wrong-diagonal bishop (筋違い角), is an opening of its own.
        let is_early_drop = mv.is_drop() && board.move_number() <= 10;
        !is_astray && !is_early_drop && stages.iter().all(keeps)
    }

    /// The moves to choose from: the next steps if any is sound, or else all that leave the plan whole. There are none
    /// if the opening is over, or if the position calls for something else.
    pub(super) fn moves(self, searcher: &mut Searcher, request: &Request, control: &Control) -> Vec<Move> {
        let (board, mut legal) = (request.position.board(), Vec::new());
        if board.move_number() > LAST_MOVE {
            return legal;
        }
        board.generate(MoveClass::All, request.rules.promotions, &mut |mv| legal.push(mv));
        let (limits, mut time) = (request.limits.within(Some(DEPTH), Some(NODES)), 1.0);
        let mut search = |candidates: &[Move], lines| -> Vec<Line> {
            time -= TIME_SHARE;
            let reserve = move |_| Reserve { time, nodes: 0.0 };
            let request = Request { limits, candidates, lines, reserve: &reserve, ..request.clone() };
            searcher.search(&request, control, &mut |_| {}).lines
        };
        let best = search(&[], 1).swap_remove(0);

        let due = self.due(board, &legal);
        let steps = due.concat();
        let mut sound = if steps.is_empty() { Vec::new() } else { search(&steps, steps.len()) };
        sound.retain(|line| best.score - line.score <= MARGIN);
        for mut moves in due {
            moves.retain(|&mv| sound.iter().any(|line| line.moves[0] == mv));
            if !moves.is_empty() {
                return moves;
            }
        }
        legal.retain(|&mv| self.permits(board, mv));
        let is_safe = legal.contains(&best.moves[0])
            || (!legal.is_empty() && best.score - search(&legal, 1)[0].score <= WIDEST_MARGIN);
        if is_safe { legal } else { Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::search::{Limits, TranspositionTable};
    use crate::shogi::Position;

    fn moves(plan: OpeningPlan, played: &str) -> Vec<String> {
        let searcher = &mut Searcher::new(&EvalModel::embedded(), TranspositionTable::small(1), 1);
        let position: Position = format!("startpos moves {played}").parse().unwrap();
        let moves = plan.moves(searcher, &Request::new(&position, Limits::default()), &Control::default());
        moves.iter().map(Move::to_string).collect()
    }

    #[test]
    fn a_threat_is_answered_before_the_next_step_for_either_side() {
        assert_eq!(moves(OpeningPlan::FourthFileRook, "7g7f 3c3d 6g6f 8c8d"), ["2h6h"]);
        assert_eq!(moves(OpeningPlan::FourthFileRook, "2g2f 3c3d 2f2e"), ["2b3c"]);
    }

    #[test]
    fn a_free_bishop_comes_before_the_plan() {
        let moves = moves(OpeningPlan::CentralRook, "7g7f 3c3d 6i7h 4a3b 8h5e");
        assert!(moves.is_empty() || moves.contains(&"2b5e".to_owned()), "{moves:?}");
    }

    #[test]
    fn no_move_is_permitted_that_blocks_the_rook_or_takes_it_elsewhere() {
        let permits = |mv: &str| OpeningPlan::ThirdFileRook.permits(&Board::start(), mv.parse().unwrap());
        assert_eq!(["2h7h", "9g9f", "2h6h", "4i5h"].map(permits), [true, true, false, false]);
    }
}
