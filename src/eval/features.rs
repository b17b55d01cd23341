//! The evaluator's input features: the attacks and the piece on each square, the hands and the king's square.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, mask8x32, u8x32};

use super::layout::{self, ATTACK_STATES, HAND_ROWS, KING_ROWS, ROWS, STATES, THREAT_ROWS};
use super::threats::Threats;
use crate::shogi::{Bitboard, Board, ByColor, Color, Hand, Square};

/// A state for each square, padded to whole vectors.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(align(32))]
pub struct SquareStates([u8; 96]);

impl SquareStates {
    pub const BLANK: Self = Self([0; 96]);

    /// Each square's [`Piece::code`](crate::shogi::Piece::code), or zero.
    #[inline(always)]
    pub fn pieces(board: &Board) -> Self {
        Self(*board.piece_codes())
    }

    /// Makes each square's state from its code, followed by one bit of each of `planes`, the first plane lowest.
    #[inline(always)]
    fn gather<S: Simd, const N: usize>(simd: S, codes: &[u8; 96], planes: [Bitboard; N]) -> Self {
        let mut states = [0; 96];
        for chunk in 0..3 {
            let lanes = 32 * chunk..32 * chunk + 32;
            let mut state = u8x32::from_slice(simd, &codes[lanes.clone()]);
            for plane in planes.into_iter().rev() {
                state = state + state;
                let set = mask8x32::from_bitmask(simd, u64::from((plane.bits() >> lanes.start) as u32));
                state = set.select(state + 1, state);
            }
            state.store_slice(&mut states[lanes]);
        }
        Self(states)
    }

    /// Makes each square's state from one bit of each of `planes`, the first lowest.
    #[inline(always)]
    pub fn of<S: Simd, const N: usize>(simd: S, planes: [Bitboard; N]) -> Self {
        Self::gather(simd, &[0; 96], planes)
    }

    #[inline(always)]
    pub fn on(&self, square: Square) -> usize {
        self.0[square.index()].into()
    }

    #[inline(always)]
    pub fn is_blank(&self, square: Square) -> bool {
        self.0[square.index()] == 0
    }

    /// The squares whose states differ.
    #[inline(always)]
    pub fn changes<S: Simd>(&self, simd: S, other: &Self) -> Bitboard {
        let mut same = 0;
        for chunk in 0..3 {
            let lanes = 32 * chunk..32 * chunk + 32;
            let equal = u8x32::from_slice(simd, &self.0[lanes.clone()])
                .simd_eq(u8x32::from_slice(simd, &other.0[lanes.clone()]));
            same |= u128::from(equal.to_bitmask()) << lanes.start;
        }
        Bitboard::from_bits(!same)
    }
}

/// Every feature of a board but its threats. State 0, which is no attack or no piece, has no weights.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Features {
    pub attacks: SquareStates,
    pub pieces: SquareStates,
    pub hands: ByColor<Hand>,
}

impl Features {
    pub const NONE: Self =
        Self { attacks: SquareStates::BLANK, pieces: SquareStates::BLANK, hands: ByColor([Hand::EMPTY; 2]) };

    #[inline(always)]
    pub fn of<S: Simd>(simd: S, board: &Board) -> Self {
        let (black, white) = (board.attack_counts(Color::Black), board.attack_counts(Color::White));
        let [black_low, black_high] = black.steps.capped_at_three();
        let [white_low, white_high] = white.steps.capped_at_three();
        let (black_slides, white_slides) = (black.slides.at_least_one(), white.slides.at_least_one());
        let attacks = [black_low, black_high, black_slides, white_low, white_high, white_slides];
        let attacked_pieces = |owner: Color, by: Color| board.side(owner) & board.attacked_by(by);
        let defended =
            attacked_pieces(Color::Black, Color::Black) | attacked_pieces(Color::White, Color::White);
        let attacked =
            attacked_pieces(Color::Black, Color::White) | attacked_pieces(Color::White, Color::Black);
        Self {
            attacks: SquareStates::of(simd, attacks),
            pieces: SquareStates::gather(simd, board.piece_codes(), [defended, attacked]),
            hands: board.hands(),
        }
    }

    /// The row within its place for the attacks on a square, as `side` sees them.
    #[inline(always)]
    pub fn attack_state(&self, side: Color, square: Square) -> usize {
        let state = self.attacks.on(square);
        match side {
            Color::Black => state,
            Color::White => (state >> 3 | state << 3) % ATTACK_STATES,
        }
    }

    /// The row within its place for the piece on a square, as `side` sees it.
    #[inline(always)]
    pub fn piece_state(&self, side: Color, square: Square) -> usize {
        ATTACK_STATES + (self.pieces.on(square) ^ (side.index() << 2))
    }

    /// Calls `visit` with every feature that a side sees.
    #[inline(always)]
    pub fn for_each<S: Simd>(&self, simd: S, pov: Perspective, mut visit: impl FnMut(Feature)) {
        let on = |square: Square, state: usize| Feature((pov.square(square).index() * STATES + state) as u16);
        for square in self.attacks.changes(simd, &Self::NONE.attacks) {
            visit(on(square, self.attack_state(pov.side, square)));
        }
        for square in self.pieces.changes(simd, &Self::NONE.pieces) {
            visit(on(square, self.piece_state(pov.side, square)));
        }
        for owner in Color::ALL {
            for kind in self.hands[owner].kinds() {
                for nth in 0..self.hands[owner].count(kind) {
                    visit(Feature::off_board(HAND_ROWS + layout::hand_row(owner == pov.side, kind, nth)));
                }
            }
        }
        visit(Feature::off_board(KING_ROWS + pov.king().index()));
    }
}

/// One input from a side's perspective: a state of a square, a piece in hand, its king's square, or a threat feature.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Feature(u16);

impl Feature {
    const ON_BOARD: usize = Square::COUNT * STATES;
    pub const COUNT: usize = Self::ON_BOARD + ROWS - HAND_ROWS;

    /// The feature of a row that belongs to no square.
    #[inline(always)]
    fn off_board(row: usize) -> Self {
        Self((Self::ON_BOARD + row - HAND_ROWS) as u16)
    }

    #[inline(always)]
    pub fn of_threats(threats: Threats) -> impl Iterator<Item = Self> {
        threats.rows().map(|row| Self::off_board(THREAT_ROWS + row))
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The rows of the weights whose sum is this feature's, for a side that sees its king on `king`.
    #[inline(always)]
    pub fn rows(self, king: Square) -> impl Iterator<Item = usize> {
        match Square::from_index(self.index() / STATES) {
            Some(square) => {
                layout::places(king, square).map(|place| place + self.index() % STATES).into_iter().take(2)
            }
            None => [HAND_ROWS + self.index() - Self::ON_BOARD; 2].into_iter().take(1),
        }
    }
}

/// How one side sees the board: turned so that it plays upwards, and mirrored so that its king is on files 1-5.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Perspective {
    pub side: Color,
    /// The king's square before any turning or mirroring. A side with no king is taken to have it at home.
    pub real_king: Square,
}

/// Each square as seen by each side, unmirrored and mirrored.
static ORIENTED: [[[Square; Square::COUNT]; 2]; 2] = {
    let mut table = [[[Square::king_home(Color::Black); Square::COUNT]; 2]; 2];
    let mut index = 0;
    while let Some(square) = Square::from_index(index) {
        table[0][0][index] = square;
        table[0][1][index] = square.mirrored();
        table[1][0][index] = square.seen_by(Color::White);
        table[1][1][index] = square.seen_by(Color::White).mirrored();
        index += 1;
    }
    table
};

impl Perspective {
    #[inline(always)]
    pub fn of(board: &Board, side: Color) -> Self {
        Self { side, real_king: board.king_or_home(side) }
    }

    #[inline(always)]
    pub fn square(self, real: Square) -> Square {
        let mirrored = self.real_king.seen_by(self.side).index() >= layout::KING_SQUARES;
        ORIENTED[self.side.index()][usize::from(mirrored)][real.index()]
    }

    #[inline(always)]
    pub fn king(self) -> Square {
        self.square(self.real_king)
    }
}
