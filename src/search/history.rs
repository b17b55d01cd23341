//! History heuristics: butterfly history, continuation history and capture history.

use bytemuck::{Pod, Zeroable};

use super::params;
use crate::platform::prefetch;
use crate::shogi::{Board, Move, Movement, Origin, Piece, PieceKind, Square};

/// A history value with gravity: the nearer it is to `±LIMIT`, the less a bonus adds.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct HistoryEntry<const LIMIT: i32>(i16);

impl<const LIMIT: i32> HistoryEntry<LIMIT> {
    #[inline(always)]
    pub fn get(self) -> i32 {
        self.0.into()
    }

    #[inline(always)]
    pub fn add(&mut self, bonus: i32) {
        let bonus = bonus.clamp(-LIMIT, LIMIT);
        self.0 = (self.get() + bonus - self.get() * bonus.abs() / LIMIT) as i16;
    }
}

type MoveHistoryEntry = HistoryEntry<16_384>;

/// A piece-to index: a move known by its piece and its destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PieceTo(u16);

impl Default for PieceTo {
    fn default() -> Self {
        Self::NONE
    }
}

impl PieceTo {
    const PIECES: usize = 2 * Movement::COUNT;
    pub const COUNT: usize = Self::PIECES * Square::COUNT + 1;
    /// A null move, or a move before the root.
    pub const NONE: Self = Self(Self::COUNT as u16 - 1);

    #[inline(always)]
    fn piece_index(piece: Piece) -> u8 {
        (piece.color().index() * Movement::COUNT + piece.kind().movement().index()) as u8
    }

    #[inline(always)]
    fn new(piece_index: u8, to: Square) -> Self {
        Self((usize::from(piece_index) * Square::COUNT + to.index()) as u16)
    }

    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        Self::new(Self::piece_index(board.landing_piece(mv)), mv.to())
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The moves one, two and four plies ago.
pub(super) type PriorMoves = [PieceTo; 3];

/// The rows of butterfly history and of continuation history that hold one piece's quiet moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct PieceKey {
    origin: u16,
    piece: u8,
}

impl PieceKey {
    const ORIGINS: usize = 2 * Square::COUNT + PieceKind::IN_HAND.len();

    /// Butterfly history also tells apart whether the origin is attacked.
    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        let us = board.side_to_move();
        let origin = match mv.origin() {
            Origin::Board(from) => 2 * from.index() + usize::from(board.attacked_by(!us).contains(from)),
            Origin::Hand(kind) => 2 * Square::COUNT + kind.index(),
        };
        let piece = PieceTo::piece_index(board.landing_piece(mv));
        Self { origin: (us.index() * Self::ORIGINS + origin) as u16, piece }
    }
}

/// A quiet move's indices in butterfly history and in continuation history.
#[derive(Clone, Copy, Debug)]
pub(super) struct QuietKey {
    rows: PieceKey,
    to: Square,
    /// Whether the enemy attacks `to`.
    is_attacked: bool,
}

impl QuietKey {
    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        let is_attacked = board.attacked_by(!board.side_to_move()).contains(mv.to());
        Self { rows: PieceKey::of(board, mv), to: mv.to(), is_attacked }
    }

    #[inline(always)]
    pub fn piece_to(self) -> PieceTo {
        PieceTo::new(self.rows.piece, self.to)
    }
}

type BySquare<T> = [T; Square::COUNT];

#[derive(Zeroable)]
pub(super) struct MoveHistory {
    /// Butterfly history: by side and origin, by destination, and by whether that is attacked.
    butterfly: [BySquare<[MoveHistoryEntry; 2]>; 2 * PieceKey::ORIGINS],
    /// Continuation history: by an earlier move, then by this one's piece and destination.
    continuation: [[BySquare<MoveHistoryEntry>; PieceTo::PIECES]; PieceTo::COUNT],
    /// Capture history: by the move, then by its victim.
    captures: [[MoveHistoryEntry; PieceKind::COUNT]; PieceTo::COUNT],
}

/// The rows that rate one piece's quiet moves in one position.
pub(super) struct PieceHistory<'a> {
    butterfly: &'a BySquare<[MoveHistoryEntry; 2]>,
    continuation: [&'a BySquare<MoveHistoryEntry>; 3],
}

impl PieceHistory<'_> {
    /// Starts fetching the entries from one square to another. A row is short, so a few prefetches reach most of them.
    #[inline(always)]
    pub fn prefetch(&self, first: Square, last: Square) {
        let (first, last) = (first.index(), last.index());
        prefetch(&self.butterfly[first]);
        prefetch(&self.butterfly[last]);
        for row in self.continuation {
            prefetch(&row[first]);
            prefetch(&row[first.midpoint(last)]);
            prefetch(&row[last]);
        }
    }

    #[inline(always)]
    pub fn get(&self, to: Square, is_attacked: bool) -> i32 {
        let ([last, own, older], to) = (self.continuation, to.index());
        let sixteenths = self.butterfly[to][usize::from(is_attacked)].get() * params::butterfly_weight()
            + last[to].get() * params::countermove_weight()
            + own[to].get() * params::follow_up_weight()
            + older[to].get() * params::older_move_weight();
        sixteenths >> 4
    }
}

impl MoveHistory {
    #[inline(always)]
    pub fn of_piece(&self, [last, own, older]: PriorMoves, key: PieceKey) -> PieceHistory<'_> {
        let piece = usize::from(key.piece);
        let continuation = [
            &self.continuation[last.index()][piece],
            &self.continuation[own.index()][piece],
            &self.continuation[older.index()][piece],
        ];
        PieceHistory { butterfly: &self.butterfly[usize::from(key.origin)], continuation }
    }

    #[inline(always)]
    pub fn quiet(&self, prior_moves: PriorMoves, key: QuietKey) -> i32 {
        self.of_piece(prior_moves, key.rows).get(key.to, key.is_attacked)
    }

    #[inline(always)]
    pub fn update_quiet(&mut self, prior_moves: PriorMoves, key: QuietKey, bonus: i32) {
        let (PieceKey { origin, piece }, to) = (key.rows, key.to.index());
        self.butterfly[usize::from(origin)][to][usize::from(key.is_attacked)].add(bonus);
        for earlier in prior_moves.into_iter().filter(|&earlier| earlier != PieceTo::NONE) {
            self.continuation[earlier.index()][usize::from(piece)][to].add(bonus);
        }
    }

    /// Zero if `mv` is no capture.
    #[inline(always)]
    pub fn capture(&self, board: &Board, mv: Move) -> i32 {
        let by_victim = &self.captures[PieceTo::of(board, mv).index()];
        board.captured(mv).map_or(0, |victim| by_victim[victim.kind().index()].get())
    }

    /// Adds a bonus to any legal move, in the tables that it belongs to.
    #[inline]
    pub fn update(&mut self, board: &Board, prior_moves: PriorMoves, mv: Move, bonus: i32) {
        match board.captured(mv) {
            Some(victim) => self.captures[PieceTo::of(board, mv).index()][victim.kind().index()].add(bonus),
            None => self.update_quiet(prior_moves, QuietKey::of(board, mv), bonus),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_history_entry_saturates() {
        let mut entry = MoveHistoryEntry::zeroed();
        (0..1000).for_each(|_| entry.add(i32::MAX));
        assert_eq!(entry.get(), 16_384);
        (0..1000).for_each(|_| entry.add(-900));
        assert!((-16_384..-16_000).contains(&entry.get()));
    }
}
