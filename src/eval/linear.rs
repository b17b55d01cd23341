//! A linear evaluator, fitted by discriminant analysis. It is small and weak, and is recomputed for each board.

use std::sync::LazyLock;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Score;
use crate::platform::{Envelope, SerdeModel};
use crate::shogi::{Bitboard, Board, Color, Movement, PieceKind, Square, geometry};

const IN_HAND: usize = PieceKind::COUNT;
const MOBILITY: usize = IN_HAND + PieceKind::IN_HAND.len();
/// By side and movement: whether a piece is defended, attacked, and hanging (attacked while undefended).
const ATTACK_STATUS: usize = MOBILITY + Movement::COUNT;
const RINGS: usize = ATTACK_STATUS + 2 * 3 * Movement::COUNT;
/// Chebyshev distances 1 to 8, then Manhattan distances 1 to 10. The last ring has all that lies further off.
const RING_COUNT: usize = 8 + 10;
/// Each side's pieces by movement, the squares that each side attacks, empty squares, and squares off the board.
const PER_RING: usize = 2 * Movement::COUNT + 4;
pub const FEATURES: usize = RINGS + RING_COUNT * PER_RING;

/// The integer weight that stands for one point.
const ONE: i32 = 64;

/// The two rings about a king that a square lies on.
fn rings(king: Square, square: Square) -> [usize; 2] {
    let (files, ranks) = ((king.file() - square.file()).abs(), (king.rank() - square.rank()).abs());
    [files.max(ranks) as usize - 1, 8 + (files + ranks).min(10) as usize - 1]
}

static RING_SQUARES: LazyLock<Vec<[Bitboard; RING_COUNT]>> = LazyLock::new(|| {
    let on_ring = |king, ring| {
        Square::all().filter(|&square| square != king && rings(king, square).contains(&ring)).collect()
    };
    Square::all().map(|king| std::array::from_fn(|ring| on_ring(king, ring))).collect()
});

/// Calls `add` with each feature's index and amount, the side to move counting up and the other down.
#[inline(always)]
pub fn for_each_feature(board: &Board, mut add: impl FnMut(usize, i32)) {
    let mover = board.side_to_move();
    for (side, sign) in [(mover, 1), (!mover, -1)] {
        let hand = board.hand(side);
        hand.kinds().for_each(|kind| add(IN_HAND + kind.index(), sign * hand.count(kind) as i32));
        count_pieces(board, side, &mut |index, amount| add(index, sign * amount));
        count_surroundings(board, side, &mut |index, amount| add(index, sign * amount));
    }
}

#[inline(always)]
fn count_pieces(board: &Board, side: Color, add: &mut impl FnMut(usize, i32)) {
    for square in board.side(side) {
        let Some(piece) = board.piece_on(square) else { continue };
        let movement = piece.kind().movement().index();
        add(piece.kind().index(), 1);
        let destinations = geometry::attacks(piece, square, board.occupied()) - board.side(side);
        add(MOBILITY + movement, destinations.count() as i32);
        // An attack on a piece is a threat if its owner is to move, and a loss if not.
        let status =
            ATTACK_STATUS + 3 * (usize::from(side == board.side_to_move()) * Movement::COUNT + movement);
        let [defended, attacked] = [side, !side].map(|by| board.attacked_by(by).contains(square));
        add(status, defended.into());
        add(status + 1, attacked.into());
        add(status + 2, (attacked && !defended).into());
    }
}

#[inline(always)]
fn count_surroundings(board: &Board, side: Color, add: &mut impl FnMut(usize, i32)) {
    let king = board.king_or_home(side);
    for square in board.occupied() - Bitboard::of(king) {
        let Some(piece) = board.piece_on(square) else { continue };
        let what = usize::from(piece.color() != side) * Movement::COUNT + piece.kind().movement().index();
        for ring in rings(king, square) {
            add(RINGS + ring * PER_RING + what, 1);
        }
    }
    for (ring, &squares) in RING_SQUARES[king.index()].iter().enumerate() {
        let first = RINGS + ring * PER_RING + 2 * Movement::COUNT;
        let sets = [board.attacked_by(side), board.attacked_by(!side), !board.occupied()];
        sets.into_iter().zip(first..).for_each(|(set, index)| add(index, (set & squares).count() as i32));
        // The ring's full size is the same for both kings, and cancels.
        add(first + 3, -(squares.count() as i32));
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Linear {
    weights: Vec<i32>,
}

impl SerdeModel for Linear {
    const FORMAT: Envelope = Envelope::binary("linear evaluator", *b"SHOBUTEL", 1);

    fn check(&self) -> Result<()> {
        (self.weights.len() == FEATURES).then_some(()).context(Self::FORMAT.damaged())
    }
}

impl Linear {
    /// From [`FEATURES`] weights, in points.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        Self { weights: weights.into_iter().map(|weight| (weight * f64::from(ONE)).round() as i32).collect() }
    }

    /// The index of the feature that counts a kind of piece in hand.
    pub fn in_hand(kind: PieceKind) -> usize {
        IN_HAND + kind.index()
    }

    /// The mover's static evaluation. It is kept out of the search's kernels, which it would only make larger.
    #[cold]
    #[inline(never)]
    pub fn score(&self, board: &Board) -> Score {
        let mut sum = 0;
        for_each_feature(board, |index, amount| sum += i64::from(self.weights[index]) * i64::from(amount));
        Score::estimate((sum / i64::from(ONE)).clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    }
}
