//! Pieces laid out by a file or a person, and the checks that make them a [`Board`].

use super::{Bitboard, Board, ByColor, Color, Hand, Movement, Piece, PieceKind, Square};

/// A position being put together, which may not be playable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Setup {
    squares: [Option<Piece>; Square::COUNT],
    occupied: Bitboard,
    pub hands: ByColor<Hand>,
    pub side_to_move: Color,
    pub move_number: u32,
}

/// Why pieces cannot be played from: there are more of a kind than a set has, a side has two kings, or the side to move
/// could take the king. Two pawns on a file (二歩) and pieces with no move are allowed, since composed problems have
/// them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct SetupError(#[from] Flaw);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Flaw {
    #[error("there are more {}s than the {} of a set", .0.name(), .0.in_set())]
    TooMany(PieceKind),
    #[error("{0} has two kings")]
    TwoKings(Color),
    #[error("{0}'s king can be taken: it is in check and it is not {0}'s turn")]
    KingCanBeTaken(Color),
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            squares: [None; Square::COUNT],
            occupied: Bitboard::EMPTY,
            hands: ByColor::default(),
            side_to_move: Color::Black,
            move_number: 1,
        }
    }
}

impl From<&Board> for Setup {
    fn from(board: &Board) -> Self {
        let mut setup = Self {
            hands: board.hands(),
            side_to_move: board.side_to_move(),
            move_number: board.move_number(),
            ..Self::default()
        };
        for square in board.occupied() {
            setup.put(square, board.piece_on(square));
        }
        setup
    }
}

impl Board {
    /// The same position with the board turned round and the sides swapped.
    pub(crate) fn flipped(&self) -> Self {
        let flip = |square: Square| {
            let piece = self.piece_on(square)?;
            Some((square.seen_by(Color::White), Piece::new(!piece.color(), piece.kind())))
        };
        let pieces = self.occupied().into_iter().filter_map(flip);
        let hands = ByColor::from_fn(|color| self.hand(!color));
        Self::from_pieces(pieces, hands, !self.side_to_move(), self.move_number())
    }
}

impl Setup {
    #[inline]
    pub fn put(&mut self, square: Square, piece: Option<Piece>) {
        self.squares[square.index()] = piece;
        self.occupied -= Bitboard::of(square);
        self.occupied |= Bitboard::from_bits(u128::from(piece.is_some()) << square.index());
    }

    /// Adds `count` pieces to a hand.
    pub fn give(&mut self, color: Color, kind: PieceKind, count: u32) {
        let hand = self.hands[color];
        self.hands[color] = hand.with_count(kind, hand.count(kind).saturating_add(count));
    }

    /// Puts every piece of the set that is nowhere else in a hand.
    pub fn give_the_rest(&mut self, color: Color) {
        let census = self.census();
        for kind in PieceKind::IN_HAND {
            self.give(color, kind, kind.in_set().saturating_sub(census.count(kind)));
        }
    }

    pub fn pieces(&self) -> impl Iterator<Item = (Square, Piece)> {
        self.occupied.into_iter().filter_map(|square| Some((square, self.squares[square.index()]?)))
    }

    /// All the pieces in play, on the board and in both hands, as one hand.
    pub fn census(&self) -> Hand {
        let mut all = self.pieces().fold(Hand::EMPTY, |all, (_, piece)| all.with(piece.kind()));
        for kind in PieceKind::IN_HAND {
            let held: u32 = self.hands.0.iter().map(|hand| hand.count(kind)).sum();
            all = all.with_count(kind, all.count(kind) + held);
        }
        all
    }

    pub fn build(&self) -> Result<Board, SetupError> {
        let census = self.census();
        if let Some(kind) = census.kinds().find(|&kind| census.count(kind) > kind.in_set()) {
            return Err(Flaw::TooMany(kind).into());
        }
        let board = Board::from_pieces(self.pieces(), self.hands, self.side_to_move, self.move_number);
        let has_two_kings = |&color: &Color| board.pieces(color, Movement::King).has_many();
        if let Some(color) = Color::ALL.into_iter().find(has_two_kings) {
            return Err(Flaw::TwoKings(color).into());
        }
        if board.can_take_king() {
            return Err(Flaw::KingCanBeTaken(!self.side_to_move).into());
        }
        Ok(board)
    }
}
