//! The inputs of the human model's network: what a position looks like, and what a move changes in it.
//!
//! Everything is seen from the mover's side. Any change here makes the model's file meaningless, and so needs a new
//! format version.

use super::position_features::{control, threatened};
use super::{Category, MoveFeatures, PositionFeatures, Rating};
use crate::eval::{Evaluator, Score, Stability};
use crate::shogi::{Bitboard, Board, Color, Move, Movement, PieceKind, Square, geometry};
use crate::stats::mlp::MlpInputs;

const SQUARES: usize = Square::COUNT;
/// A piece is known by its owner and by how it moves.
const PIECES: usize = 2 * Movement::COUNT;
/// The attacks of both sides on a square, each capped at two.
const CONTROLS: usize = 9;
/// Where a square is from another: 9 file distances by 17 rank offsets.
const OFFSETS: usize = 9 * 17;
/// The squares within two steps of a centre.
const NEARBY: usize = 25;
/// How many of the last moves the network is told of.
const HISTORY: usize = 4;

/// A score on a scale that is even near 0, and logarithmic far from it.
fn squashed(points: i32, unit: f64) -> f64 {
    libm::asinh(f64::from(points) / unit)
}

/// A board as the mover sees it, before or after its move.
#[derive(Clone, Copy)]
struct View<'a> {
    board: &'a Board,
    us: Color,
}

impl View<'_> {
    fn square(self, square: Square) -> usize {
        square.seen_by(self.us).index()
    }

    fn piece(self, square: Square) -> usize {
        let piece = self.board.piece_on(square);
        piece.map_or(0, |piece| 2 * piece.kind().movement().index() + usize::from(piece.color() == self.us))
    }

    fn control(self, square: Square) -> usize {
        control(self.board, self.us, square)
    }

    fn steps(self, centre: Square, square: Square) -> [i32; 2] {
        let (centre, square) = (centre.seen_by(self.us), square.seen_by(self.us));
        [square.file() - centre.file(), square.rank() - centre.rank()]
    }

    fn offset(self, centre: Square, square: Square) -> usize {
        let [files, ranks] = self.steps(centre, square);
        (17 * files.abs() + ranks + 8) as usize
    }

    /// `square` must be within two steps of `centre`.
    fn nearby(self, centre: Square, square: Square) -> usize {
        let [files, ranks] = self.steps(centre, square);
        (5 * (files + 2) + ranks + 2) as usize
    }

    /// The pieces within two steps of `centre`.
    fn add_neighbours(self, inputs: &mut MlpInputs, centre: Option<Square>) {
        let of = |centre: Square| {
            let area =
                geometry::ring(centre).into_iter().fold(Bitboard::EMPTY, |all, at| all | geometry::ring(at));
            let pieces = ((area | geometry::ring(centre)) & self.board.occupied()) - Bitboard::of(centre);
            pieces.into_iter().map(move |at| self.nearby(centre, at) * PIECES + self.piece(at))
        };
        inputs.any_of(NEARBY * PIECES, centre.into_iter().flat_map(of));
    }

    /// Who controls those of the squares beside `centre` that are `wanted`, and whether a piece stands on each.
    fn add_ring(self, inputs: &mut MlpInputs, centre: Square, wanted: impl Fn(Square) -> bool) {
        let squares = geometry::ring(centre).into_iter().filter(|&at| wanted(at));
        let state = |at| 2 * self.control(at) + usize::from(self.board.occupied().contains(at));
        inputs.any_of(
            NEARBY * 2 * CONTROLS,
            squares.map(|at| self.nearby(centre, at) * 2 * CONTROLS + state(at)),
        );
    }

    /// What stands on `squares`, and who controls them.
    fn add_pieces(self, inputs: &mut MlpInputs, squares: Bitboard) {
        inputs.any_of(
            PIECES * CONTROLS,
            squares.into_iter().map(|at| self.piece(at) * CONTROLS + self.control(at)),
        );
    }

    /// The pieces of both sides that could be taken with gain.
    fn threatened(self) -> Bitboard {
        threatened(self.board, self.us) | threatened(self.board, !self.us)
    }
}

/// A move that the linear model finds likely.
pub struct Proposal {
    pub features: MoveFeatures,
    /// The logarithm of its probability under that model.
    pub log_probability: f64,
}

/// What the evaluator makes of a board, with no search.
#[derive(Clone, Copy)]
struct Impression {
    score: Score,
    stability: Stability,
}

impl Impression {
    fn of(evaluator: &mut Evaluator, board: &Board, us: Color) -> Self {
        let (score, stability) = evaluator.score_and_stability(board);
        Self { score: score.for_side(us, board.side_to_move()), stability }
    }

    fn add(self, inputs: &mut MlpInputs) {
        inputs.number(squashed(self.score.points(), 600.0));
        inputs.number(libm::log(self.stability.deviation() / Stability::USUAL.deviation()));
    }
}

impl PositionFeatures<'_> {
    /// The inputs that the position's moves share, and those of each proposal.
    pub fn network_inputs(
        &self,
        evaluator: &mut Evaluator,
        rating: Rating,
        proposals: &[Proposal],
    ) -> (MlpInputs, Vec<MlpInputs>) {
        let boards: Vec<Board> = proposals.iter().map(|one| self.board.after(one.features.mv)).collect();
        let now = Impression::of(evaluator, self.board, self.us);
        let then: Vec<Impression> =
            boards.iter().map(|after| Impression::of(evaluator, after, self.us)).collect();
        let best = then.iter().map(|impression| impression.score).max().unwrap_or(now.score);
        let threatened = self.view().threatened();
        let mut shared = self.position_inputs(rating, threatened);
        now.add(&mut shared);
        shared.number(squashed(best - now.score, 200.0));
        let of_move = |((proposal, after), then): ((&Proposal, &Board), Impression)| {
            let mut inputs = shared.continued();
            self.add_move(&mut inputs, &proposal.features);
            self.add_changes(&mut inputs, &proposal.features, View { board: after, us: self.us }, threatened);
            then.add(&mut inputs);
            inputs.number(squashed(then.score - now.score, 100.0));
            inputs.number(squashed(then.score - best, 100.0) + 1.5);
            inputs.one_of(16, (3.0 * squashed(best - then.score, 30.0)).min(15.0) as usize);
            inputs.number(proposal.log_probability / 2.0 + 2.0);
            inputs
        };
        let moves = proposals.iter().zip(&boards).zip(then).map(of_move).collect();
        (shared, moves)
    }

    fn view(&self) -> View<'_> {
        View { board: self.board, us: self.us }
    }

    /// The last moves, the latest first, each with the board that it was played on.
    fn history(&self) -> [Option<(&Board, Move)>; HISTORY] {
        std::array::from_fn(|nth| self.position.earlier(nth + 1))
    }

    fn position_inputs(&self, rating: Rating, threatened: Bitboard) -> MlpInputs {
        let (view, board, mut inputs) = (self.view(), self.board, MlpInputs::default());
        inputs.number(2.0 * rating.skill());
        inputs.one_of(8, self.progress.stage(8));
        inputs.one_of(4, 2 * self.us.index() + usize::from(board.in_check()));
        let placed = board.occupied().into_iter().map(|at| view.square(at) * PIECES + view.piece(at));
        inputs.any_of(SQUARES * PIECES, placed);
        for (side, king) in [(self.us, self.own_king), (!self.us, self.enemy_king)] {
            for kind in PieceKind::IN_HAND {
                inputs.any_of(4, 0..board.hand(side).count(kind).min(4) as usize);
            }
            view.add_neighbours(&mut inputs, Some(king));
            view.add_ring(&mut inputs, king, |_| true);
        }
        view.add_pieces(&mut inputs, threatened);
        for earlier in self.history() {
            let effect = |(before, mv): (&Board, Move)| {
                4 * usize::from(mv.is_drop())
                    + 2 * usize::from(before.is_capture(mv))
                    + usize::from(before.in_check())
            };
            let moved = |(before, mv): (&Board, Move)| before.moving_piece(mv).kind().movement().index();
            inputs.any_of(Movement::COUNT * 8, earlier.map(|earlier| 8 * moved(earlier) + effect(earlier)));
            inputs.any_of(SQUARES, earlier.map(|(_, mv)| view.square(mv.to())));
        }
        inputs
    }

    /// The piece, where it goes, and what stands around both ends of its move.
    fn add_move(&self, inputs: &mut MlpInputs, candidate: &MoveFeatures) {
        let MoveFeatures { mv, from, see, checks, kind, captured, .. } = *candidate;
        let (view, to, movement) = (self.view(), mv.to(), kind.movement().index());
        inputs.one_of(
            3 * PieceKind::COUNT,
            3 * kind.index() + usize::from(mv.is_drop()) + 2 * usize::from(mv.is_promotion()),
        );
        inputs.one_of(Movement::COUNT * SQUARES, movement * SQUARES + view.square(to));
        inputs.any_of(Movement::COUNT * SQUARES, from.map(|from| movement * SQUARES + view.square(from)));
        inputs.one_of(SQUARES, view.square(to));
        inputs.any_of(OFFSETS, from.map(|from| view.offset(from, to)));
        inputs.any_of(PieceKind::COUNT, captured.map(PieceKind::index));
        inputs.one_of(14, 2 * see as usize + usize::from(checks));
        inputs.any_of(Category::COUNT, self.categories(candidate).iter().map(Category::index));
        for end in [Some(to), from] {
            inputs.any_of(CONTROLS, end.map(|at| view.control(at)));
            view.add_neighbours(inputs, end);
            for king in [self.own_king, self.enemy_king] {
                inputs.any_of(OFFSETS, end.map(|at| view.offset(king, at)));
            }
            for earlier in self.history() {
                let near = earlier.zip(end).filter(|((_, mv), at)| mv.to().distance(*at) <= 2);
                inputs.any_of(NEARBY, near.map(|((_, mv), at)| view.nearby(mv.to(), at)));
            }
        }
    }

    /// What the move attacks, defends, saves and leaves hanging, and what it does beside the kings.
    fn add_changes(
        &self,
        inputs: &mut MlpInputs,
        candidate: &MoveFeatures,
        after: View,
        threatened: Bitboard,
    ) {
        let (view, to, threatened_after) = (self.view(), candidate.mv.to(), after.threatened());
        after.add_pieces(inputs, Bitboard::of(to));
        after.add_pieces(inputs, candidate.attacks & after.board.occupied());
        after.add_pieces(inputs, threatened_after - threatened);
        view.add_pieces(inputs, threatened - threatened_after);
        after.add_ring(inputs, to, |_| true);
        for side in [self.us, !self.us] {
            let king = after.board.king_or_home(side);
            after.add_ring(inputs, king, |at| king == to || after.control(at) != view.control(at));
            let flights = geometry::ring(king) - after.board.side(side) - after.board.attacked_by(!side);
            inputs.one_of(5, flights.count().min(4) as usize);
        }
        // A move that the mover's last move made possible, or that answers the opponent's, comes to mind sooner.
        for earlier in self.history() {
            let was_possible =
                |before: &Board| before.side_to_move() == self.us && before.is_legal(candidate.mv);
            inputs.any_of(1, earlier.filter(|(before, _)| was_possible(before)).map(|_| 0));
            inputs.any_of(1, earlier.filter(|(_, mv)| candidate.attacks.contains(mv.to())).map(|_| 0));
        }
        inputs.number(f64::from(candidate.attacks.count()) / 8.0);
        let used_up = self.board.hand(self.us).kinds().filter(|&kind| !after.board.hand(self.us).has(kind));
        inputs.any_of(PieceKind::IN_HAND.len(), used_up.map(PieceKind::index));
    }
}
