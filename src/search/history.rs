//! Which moves have been good: what the search learns for ordering and pruning.

use bytemuck::{Pod, Zeroable};

use crate::shogi::{Board, Gait, Move, Origin, Piece, PieceKind, Square};

/// A running verdict that saturates at `±LIMIT`: the nearer it is to the limit, the less a bonus adds.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Tally<const LIMIT: i32>(i16);

impl<const LIMIT: i32> Tally<LIMIT> {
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

type MoveTally = Tally<16_384>;

/// A piece arriving on a square: how the tables that follow one move with another name a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Arrival(u16);

impl Arrival {
    pub const COUNT: usize = 2 * Gait::COUNT * Square::COUNT + 1;
    /// A pass, or a move before the root.
    pub const NONE: Self = Self(Self::COUNT as u16 - 1);

    #[inline(always)]
    pub fn new(piece: Piece, to: Square) -> Self {
        Self(
            ((piece.color().index() * Gait::COUNT + piece.kind().gait().index()) * Square::COUNT + to.index())
                as u16,
        )
    }

    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        Self::new(board.landing_piece(mv), mv.to())
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The moves one, two and four plies ago.
pub(super) type Context = [Arrival; 3];

/// A quiet move as the tables name it.
#[derive(Clone, Copy, Debug)]
pub(super) struct QuietKey {
    route: u32,
    pub arrival: Arrival,
}

impl QuietKey {
    const ORIGINS: usize = 2 * Square::COUNT + PieceKind::IN_HAND.len();
    const ROUTES: usize = 2 * Self::ORIGINS * 2 * Square::COUNT;

    #[inline(always)]
    pub fn of(board: &Board, mv: Move) -> Self {
        let is_attacked = board.attacked_by(!board.side_to_move()).contains(mv.to());
        Self::new(board, mv.origin(), board.landing_piece(mv), mv.to(), is_attacked)
    }

    /// The same move is another matter when it flees an attack, or walks into one: `is_attacked` is said of `to`.
    #[inline(always)]
    pub fn new(board: &Board, origin: Origin, landing: Piece, to: Square, is_attacked: bool) -> Self {
        let us = board.side_to_move();
        let origin = match origin {
            Origin::Board(from) => 2 * from.index() + usize::from(board.attacked_by(!us).contains(from)),
            Origin::Hand(kind) => 2 * Square::COUNT + kind.index(),
        };
        let route = (us.index() * Self::ORIGINS + origin) * 2 * Square::COUNT
            + 2 * to.index()
            + usize::from(is_attacked);
        Self { route: route as u32, arrival: Arrival::new(landing, to) }
    }
}

#[derive(Zeroable)]
pub(super) struct History {
    routes: [MoveTally; QuietKey::ROUTES],
    /// By an earlier move, then by this one.
    sequels: [[MoveTally; Arrival::COUNT]; Arrival::COUNT],
    captures: [[MoveTally; PieceKind::COUNT]; Arrival::COUNT],
}

/// The tables that rate quiet moves in one position.
pub(super) struct QuietHistory<'a> {
    routes: &'a [MoveTally; QuietKey::ROUTES],
    sequels: [&'a [MoveTally; Arrival::COUNT]; 3],
}

impl QuietHistory<'_> {
    #[inline(always)]
    pub fn rate(&self, key: QuietKey) -> i32 {
        let [last, own, older] = self.sequels;
        let index = key.arrival.index();
        self.routes[key.route as usize].get() + last[index].get() + own[index].get() + older[index].get() / 2
    }
}

impl History {
    #[inline(always)]
    pub fn quiets(&self, [last, own, older]: Context) -> QuietHistory<'_> {
        let sequels = [&self.sequels[last.index()], &self.sequels[own.index()], &self.sequels[older.index()]];
        QuietHistory { routes: &self.routes, sequels }
    }

    #[inline(always)]
    pub fn reward_quiet(&mut self, context: Context, key: QuietKey, bonus: i32) {
        self.routes[key.route as usize].add(bonus);
        for earlier in context.into_iter().filter(|&earlier| earlier != Arrival::NONE) {
            self.sequels[earlier.index()][key.arrival.index()].add(bonus);
        }
    }

    /// Nothing if `mv` is no capture.
    #[inline(always)]
    pub fn rate_capture(&self, board: &Board, mv: Move) -> i32 {
        let by_victim = &self.captures[Arrival::of(board, mv).index()];
        board.captured(mv).map_or(0, |victim| by_victim[victim.kind().index()].get())
    }

    /// Rewards any legal move, in the table that it belongs to.
    #[inline]
    pub fn reward(&mut self, board: &Board, context: Context, mv: Move, bonus: i32) {
        match board.captured(mv) {
            Some(victim) => self.captures[Arrival::of(board, mv).index()][victim.kind().index()].add(bonus),
            None => self.reward_quiet(context, QuietKey::of(board, mv), bonus),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tally_saturates() {
        let mut tally = MoveTally::zeroed();
        (0..1000).for_each(|_| tally.add(i32::MAX));
        assert_eq!(tally.get(), 16_384);
        (0..1000).for_each(|_| tally.add(-900));
        assert!((-16_384..-16_000).contains(&tally.get()));
    }
}
