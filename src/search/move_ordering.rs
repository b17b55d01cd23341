//! Move ordering: generating a position's moves, each with a priority.

use std::hint::select_unpredictable;

use arrayvec::ArrayVec;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, i32x8};
use fearless_simd_macros::simd;

use super::history::{MoveHistory, PieceKey, PriorMoves};
use super::{Rules, params};
use crate::policy::{OrderingFeatures, OrderingPolicy};
use crate::shogi::{
    Bitboard, Board, MAX_MOVES, Material, Move, MoveClass, MoveSink, Origin, Piece, PieceKind, Position,
    Promotions, Square, geometry,
};

/// A move and its priority, in one word, so that finding the best is a vectorised maximum.
#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C, align(4))]
pub(super) struct ScoredMove {
    pub mv: Move,
    quarter_priority: i16,
}

impl ScoredMove {
    #[inline(always)]
    pub fn new(mv: Move, priority: i32) -> Self {
        Self { mv, quarter_priority: (priority >> 2).clamp(-32_767, 32_767) as i16 }
    }

    #[inline(always)]
    pub fn priority(self) -> i32 {
        4 * i32::from(self.quarter_priority)
    }

    /// The move breaks ties, so the order does not depend on where in a list the moves stand.
    #[inline(always)]
    fn rank(self) -> i32 {
        i32::from(self.quarter_priority) << 16 | i32::from(self.mv.bits())
    }

    /// The index of the best. It takes one loop, because the end of each loop is a mispredicted branch.
    #[inline(always)]
    pub fn best<S: Simd>(simd: S, all: &[Self]) -> Option<usize> {
        let Some(last_eight) = all.last_chunk() else {
            let (mut highest, mut best) = (all.first()?.rank(), 0);
            for (index, scored) in all.iter().enumerate().skip(1) {
                best = select_unpredictable(scored.rank() > highest, index, best);
                highest = highest.max(scored.rank());
            }
            return Some(best);
        };
        let mut highest = Self::ranks(simd, last_eight);
        let (mut starts, mut start) = (i32x8::splat(simd, all.len() as i32 - 8), i32x8::splat(simd, 0));
        for eight in all.as_chunks().0 {
            let ranks = Self::ranks(simd, eight);
            starts = ranks.simd_gt(highest).select(start, starts);
            (highest, start) = (highest.max(ranks), start + 8);
        }
        let lane = highest.simd_eq(highest.reduce_max()).to_bitmask().trailing_zeros() as usize % 8;
        Some(starts[lane] as usize + lane)
    }

    #[inline(always)]
    fn ranks<S: Simd>(simd: S, eight: &[Self; 8]) -> i32x8<S> {
        let words = i32x8::from_slice(simd, bytemuck::cast_slice(eight));
        if cfg!(target_endian = "little") { words } else { i32x8::from_fn(simd, |lane| eight[lane].rank()) }
    }
}

pub(super) type ScoredMoves = ArrayVec<ScoredMove, MAX_MOVES>;

/// Which quiet moves are worth the time that it takes to order them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum QuietFilter {
    All,
    /// Drops that give away more than a pawn, without checking, go last without being scored.
    HangingDropsLast,
    /// Only checks and promotions are generated.
    Forcing,
}

impl QuietFilter {
    /// The squares of a group that are to be scored. Moves that go last are added to `moves`.
    #[inline(always)]
    fn apply(self, board: &Board, group: &MoveGroup, moves: &mut ScoredMoves) -> Bitboard {
        let (&MoveGroup { targets, origin, promotes }, us) = (group, board.side_to_move());
        match (self, origin) {
            (Self::Forcing, _) if !promotes => targets & checks(board, origin),
            (Self::HangingDropsLast, Origin::Hand(kind)) if kind != PieceKind::Pawn => {
                let hanging =
                    (targets & board.attacked_by(!us)) - board.attacked_by(us) - checks(board, origin);
                for to in hanging {
                    moves.push(ScoredMove::new(Move::drop(kind, to), i32::MIN));
                }
                targets - hanging
            }
            _ => targets,
        }
    }
}

/// What move ordering reads. It is lent for each move, because the search changes it in between.
#[derive(Clone, Copy)]
pub(super) struct MoveScorer<'a> {
    pub position: &'a Position,
    pub policy: &'a OrderingPolicy,
    pub history: &'a MoveHistory,
    pub prior_moves: PriorMoves,
    pub rules: &'a Rules,
}

/// Moves that differ only in where they go.
struct MoveGroup {
    targets: Bitboard,
    origin: Origin,
    promotes: bool,
}

impl MoveGroup {
    #[inline(always)]
    fn move_to(&self, to: Square) -> Move {
        match self.origin {
            Origin::Board(from) => Move::new(from, to, self.promotes),
            Origin::Hand(kind) => Move::drop(kind, to),
        }
    }
}

#[derive(Default)]
struct MoveGroups(ArrayVec<MoveGroup, { MoveGroups::CAPACITY }>);

impl MoveGroups {
    /// Room for two groups for each piece, and for the checking non-promotions, which come one by one.
    const CAPACITY: usize = 160;

    #[inline(always)]
    fn add(&mut self, origin: Origin, targets: Bitboard, promotes: bool) {
        if targets.any() {
            self.0.push(MoveGroup { targets, origin, promotes });
        }
    }
}

impl MoveSink for MoveGroups {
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

/// The squares where the mover's piece from `origin` may give check, without promoting.
#[inline(always)]
fn checks(board: &Board, origin: Origin) -> Bitboard {
    let (them, piece) = (!board.side_to_move(), board.piece_from(origin));
    match (origin, board.king(them)) {
        (Origin::Board(from), _) if board.blockers(them).contains(from) => Bitboard::FULL,
        (_, Some(king)) => geometry::attacks(Piece::new(them, piece.kind()), king, board.occupied()),
        (_, None) => Bitboard::EMPTY,
    }
}

/// The pointless non-promotions of a class that give or answer a check.
#[cold]
fn checking_non_promotions(board: &Board, class: MoveClass) -> Vec<Move> {
    let mut moves = Vec::new();
    board.generate(class, Promotions::Every, &mut |mv| {
        if board.is_pointless_non_promotion(mv) && (board.in_check() || board.gives_check(mv)) {
            moves.push(mv);
        }
    });
    moves
}

impl MoveScorer<'_> {
    #[inline(always)]
    fn generate(&self, class: MoveClass, sink: &mut impl MoveSink) {
        let (board, promotions) = (self.position.board(), self.rules.promotions);
        board.generate(class, promotions, sink);
        if self.rules.checking_non_promotions && promotions == Promotions::Sensible {
            for mv in checking_non_promotions(board, class) {
                sink.push(mv);
            }
        }
    }

    /// Fills an empty list with the captures: most valuable victim first, then by capture history, then least
    /// valuable attacker (MVV-LVA).
    #[inline(always)]
    pub fn add_captures(&self, moves: &mut ScoredMoves) {
        let board = self.position.board();
        self.generate(MoveClass::Captures, &mut |mv| moves.push(ScoredMove::new(mv, 0)));
        for scored in moves {
            let mv = scored.mv;
            let risk = Material::of_capture(board.moving_piece(mv).kind()).0.min(2500);
            let history = self.history.capture(board, mv);
            *scored = ScoredMove::new(mv, 8 * board.gain(mv).0 + history / 2 - risk / 2);
        }
    }

    /// Adds the quiet moves to a list of bad captures, and scores them all by the ordering policy and by history.
    #[simd]
    pub fn add_quiets<S: Simd>(&self, simd: S, filter: QuietFilter, moves: &mut ScoredMoves) {
        let (board, one) = (self.position.board(), params::policy_order());
        let (bad_captures, mut groups) = (moves.len(), MoveGroups::default());
        self.generate(MoveClass::Quiets, &mut groups);
        let mut pieces = ArrayVec::<_, { MoveGroups::CAPACITY }>::new();
        for group in &groups.0 {
            let targets = filter.apply(board, group, moves);
            let (Some(first), Some(last)) = (targets.first(), targets.last()) else { continue };
            let mv = group.move_to(first);
            let history = self.history.of_piece(self.prior_moves, PieceKey::of(board, mv));
            history.prefetch(first, last);
            pieces.push((mv, targets, history));
        }

        // Meanwhile the histories come from memory.
        let features = OrderingFeatures::of(simd, board, self.position.earlier(1).map(|(_, mv)| mv));
        for scored in &mut moves[..bad_captures] {
            let mv = scored.mv;
            let priority = self.policy.logit(&features, mv).scaled(one) + self.history.capture(board, mv);
            *scored = ScoredMove::new(mv, priority + params::order_capture());
        }
        for (mv, targets, history) in &pieces {
            self.policy.for_each_logit(
                &features,
                *mv,
                *targets,
                #[inline(always)]
                |to, logit| {
                    let priority = logit.scaled(one) + history.get(to, features.is_attacked(to));
                    moves.push(ScoredMove::new(mv.redirected(to), priority));
                },
            );
        }
    }
}
