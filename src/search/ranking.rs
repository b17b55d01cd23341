//! Generating a position's moves, each with a rank that says how promising it is.

use arrayvec::ArrayVec;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::history::{Context, History, QuietKey};
use super::params;
use crate::policy::{Glance, Sight};
use crate::shogi::{
    Bitboard, Board, MAX_MOVES, Material, Move, MoveSink, Origin, Piece, PieceKind, Position, Promotions,
    Square, Stage, geometry,
};

/// A move below its rank, in one number, so that finding the best is a vectorised maximum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ranked(i32);

impl Ranked {
    /// The highest of some, or if there are none, a value that no move has.
    #[inline(always)]
    pub fn highest(all: &[Self]) -> Self {
        Self(all.iter().fold(i32::MIN, |highest, ranked| highest.max(ranked.0)))
    }

    #[inline(always)]
    pub fn new(mv: Move, rank: i32) -> Self {
        Self((rank >> 2).clamp(-32_767, 32_767) << 16 | i32::from(mv.bits()))
    }

    #[inline(always)]
    pub fn rank(self) -> i32 {
        4 * (self.0 >> 16)
    }

    #[inline(always)]
    pub fn mv(self) -> Option<Move> {
        Move::from_bits(self.0 as u16)
    }
}

pub(super) type RankedMoves = ArrayVec<Ranked, MAX_MOVES>;

/// Which quiet moves are worth the time that it takes to rank them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interest {
    All,
    /// Drops that give away more than a pawn, without checking, go last unranked.
    NoGifts,
    /// Only checks and promotions are generated.
    Forcing,
}

/// What ranking reads. It is lent for each move, because the search changes it in between.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub position: &'a Position,
    pub glance: &'a Glance,
    pub history: &'a History,
    pub context: Context,
    pub promotions: Promotions,
}

/// Moves that differ only in where they go.
struct Spray {
    targets: Bitboard,
    origin: Origin,
    promotes: bool,
}

/// No more than two for each piece.
#[derive(Default)]
struct Sprays(ArrayVec<Spray, 80>);

impl Sprays {
    #[inline(always)]
    fn add(&mut self, origin: Origin, targets: Bitboard, promotes: bool) {
        if targets.any() {
            self.0.push(Spray { targets, origin, promotes });
        }
    }
}

impl MoveSink for Sprays {
    #[inline(always)]
    fn push(&mut self, mv: Move) {
        self.add(mv.origin(), Bitboard::of(mv.to()), mv.is_promotion());
    }

    #[inline(always)]
    fn push_moves(&mut self, from: Square, targets: Bitboard, promote: bool) {
        self.add(Origin::Board(from), targets, promote);
    }

    #[inline(always)]
    fn push_drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.add(Origin::Hand(kind), targets, false);
    }
}

/// The squares where the mover's `piece` may give check, having come from `origin`.
#[inline(always)]
fn checks(board: &Board, origin: Origin, piece: Piece) -> Bitboard {
    let them = !board.side_to_move();
    match (origin, board.king(them)) {
        (Origin::Board(from), _) if board.shields(them).contains(from) => Bitboard::FULL,
        (_, Some(king)) => geometry::attacks(Piece::new(them, piece.kind()), king, board.occupied()),
        (_, None) => Bitboard::EMPTY,
    }
}

impl Surroundings<'_> {
    /// Fills an empty list with the captures: dearest victim first, then by history, then cheapest attacker.
    #[inline(always)]
    pub fn add_captures(&self, moves: &mut RankedMoves) {
        let board = self.position.board();
        board.generate(Stage::Captures, self.promotions, &mut |mv| moves.push(Ranked::new(mv, 0)));
        for ranked in moves {
            if let Some(mv) = ranked.mv() {
                let risk = Material::of_capture(board.moving_piece(mv).kind()).0.min(2500);
                let history = self.history.rate_capture(board, mv);
                *ranked = Ranked::new(mv, 8 * board.gain(mv).0 + history / 2 - risk / 2);
            }
        }
    }

    /// Adds the quiet moves to a list of doubtful captures, and ranks them all by a glance and by history.
    #[simd]
    pub fn add_quiets<S: Simd>(&self, simd: S, interest: Interest, moves: &mut RankedMoves) {
        let (board, one) = (self.position.board(), params::glance_order());
        let sight = Sight::of(simd, board, self.position.earlier(1).map(|(_, mv)| mv));
        for ranked in moves.iter_mut() {
            if let Some(mv) = ranked.mv() {
                let rank = self.glance.logit(&sight, mv).scaled(one) + self.history.rate_capture(board, mv);
                *ranked = Ranked::new(mv, rank + params::order_capture());
            }
        }

        let (us, history, mut sprays) =
            (board.side_to_move(), self.history.quiets(self.context), Sprays::default());
        board.generate(Stage::Quiets, self.promotions, &mut sprays);
        for &Spray { mut targets, origin, promotes } in &sprays.0 {
            let piece = board.piece_from(origin);
            match (interest, origin) {
                (Interest::Forcing, _) if !promotes => targets &= checks(board, origin, piece),
                (Interest::NoGifts, Origin::Hand(kind)) if kind != PieceKind::Pawn => {
                    let hanging = (targets & board.attacked_by(!us)) - board.attacked_by(us);
                    for to in hanging - checks(board, origin, piece) {
                        moves.push(Ranked::new(Move::drop(kind, to), i32::MIN));
                        targets -= Bitboard::of(to);
                    }
                }
                _ => {}
            }
            if targets.is_empty() {
                continue;
            }
            let glance = self.glance.at(&sight, origin, piece, promotes);
            let landing = if promotes { piece.promote() } else { piece };
            for to in targets {
                let past = history.rate(QuietKey::new(board, origin, landing, to, sight.is_attacked(to)));
                let mv = match origin {
                    Origin::Board(from) => Move::new(from, to, promotes),
                    Origin::Hand(kind) => Move::drop(kind, to),
                };
                moves.push(Ranked::new(mv, glance.logit(&sight, to).scaled(one) + past));
            }
        }
    }
}
