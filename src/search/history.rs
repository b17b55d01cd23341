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
    pub const COUNT: usize = 2 * Movement::COUNT * Square::COUNT + 1;
    /// A null move, or a move before the root.
    pub const NONE: Self = Self(Self::COUNT as u16 - 1);

    #[inline(always)]
    fn first_of(piece: Piece) -> Self {
        let piece = piece.color().index() * Movement::COUNT + piece.kind().movement().index();
        Self((piece * Square::COUNT) as u16)
    }

    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        Self(Self::first_of(board.landing_piece(mv)).0 + mv.to().index() as u16)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The moves one, two and four plies ago.
pub(super) type PriorMoves = [PieceTo; 3];

/// A quiet move's indices in butterfly history and in continuation history.
#[derive(Clone, Copy, Debug)]
pub(super) struct QuietKey {
    from_to: u16,
    pub piece_to: PieceTo,
}

impl QuietKey {
    const ORIGINS: usize = 2 * Square::COUNT + PieceKind::IN_HAND.len();
    const FROM_TO_COUNT: usize = 2 * Self::ORIGINS * 2 * Square::COUNT;

    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        let is_attacked = board.attacked_by(!board.side_to_move()).contains(mv.to());
        QuietKeys::new(board, mv.origin(), board.landing_piece(mv)).to(mv.to(), is_attacked)
    }
}

/// The part of a [`QuietKey`] that all of one piece's moves share.
#[derive(Clone, Copy)]
pub(super) struct QuietKeys(QuietKey);

impl QuietKeys {
    /// Butterfly history also tells apart whether the origin is attacked.
    #[inline(always)]
    pub fn new(board: &Board, origin: Origin, landing: Piece) -> Self {
        const { assert!(QuietKey::FROM_TO_COUNT <= 1 << u16::BITS) };
        let us = board.side_to_move();
        let origin = match origin {
            Origin::Board(from) => 2 * from.index() + usize::from(board.attacked_by(!us).contains(from)),
            Origin::Hand(kind) => 2 * Square::COUNT + kind.index(),
        };
        let from_to = ((us.index() * QuietKey::ORIGINS + origin) * 2 * Square::COUNT) as u16;
        Self(QuietKey { from_to, piece_to: PieceTo::first_of(landing) })
    }

    /// The key of the move to a square, which the enemy may attack.
    #[inline(always)]
    pub fn to(self, to: Square, is_attacked: bool) -> QuietKey {
        let (QuietKey { from_to, piece_to }, to) = (self.0, to.index() as u16);
        QuietKey { from_to: from_to + 2 * to + u16::from(is_attacked), piece_to: PieceTo(piece_to.0 + to) }
    }
}

#[derive(Zeroable)]
pub(super) struct MoveHistory {
    /// Butterfly history: by side, origin and destination.
    butterfly: [MoveHistoryEntry; QuietKey::FROM_TO_COUNT],
    /// Continuation history: by an earlier move, then by this one.
    continuation: [[MoveHistoryEntry; PieceTo::COUNT]; PieceTo::COUNT],
    /// Capture history: by the move, then by its victim.
    captures: [[MoveHistoryEntry; PieceKind::COUNT]; PieceTo::COUNT],
}

/// The tables that rate quiet moves in one position.
pub(super) struct QuietHistory<'a> {
    butterfly: &'a [MoveHistoryEntry; QuietKey::FROM_TO_COUNT],
    continuation: [&'a [MoveHistoryEntry; PieceTo::COUNT]; 3],
}

impl QuietHistory<'_> {
    #[inline(always)]
    pub fn prefetch(&self, key: QuietKey) {
        prefetch(&self.butterfly[usize::from(key.from_to)]);
        for table in self.continuation {
            prefetch(&table[key.piece_to.index()]);
        }
    }

    #[inline(always)]
    pub fn get(&self, key: QuietKey) -> i32 {
        let [last, own, older] = self.continuation;
        let index = key.piece_to.index();
        let sixteenths = self.butterfly[usize::from(key.from_to)].get() * params::butterfly_weight()
            + last[index].get() * params::countermove_weight()
            + own[index].get() * params::follow_up_weight()
            + older[index].get() * params::older_move_weight();
        sixteenths >> 4
    }
}

impl MoveHistory {
    #[inline(always)]
    pub fn quiets(&self, [last, own, older]: PriorMoves) -> QuietHistory<'_> {
        let continuation = [
            &self.continuation[last.index()],
            &self.continuation[own.index()],
            &self.continuation[older.index()],
        ];
        QuietHistory { butterfly: &self.butterfly, continuation }
    }

    #[inline(always)]
    pub fn update_quiet(&mut self, prior_moves: PriorMoves, key: QuietKey, bonus: i32) {
        self.butterfly[usize::from(key.from_to)].add(bonus);
        for earlier in prior_moves.into_iter().filter(|&earlier| earlier != PieceTo::NONE) {
            self.continuation[earlier.index()][key.piece_to.index()].add(bonus);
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
