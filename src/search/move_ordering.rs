//! Move ordering: generating a position's moves, each with a priority.

use arrayvec::ArrayVec;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::history::{MoveHistory, PriorMoves, QuietKey};
use super::{Rules, params};
use crate::policy::{OrderingFeatures, OrderingPolicy};
use crate::shogi::{
    Bitboard, Board, MAX_MOVES, Material, Move, MoveClass, MoveSink, Origin, Piece, PieceKind, Position,
    Promotions, Square, geometry,
};

/// A priority above a move, in one number, so that finding the best is a vectorised maximum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ScoredMove(i32);

impl ScoredMove {
    /// The highest of some, or if there are none, a value that no move has.
    #[inline(always)]
    pub fn highest(all: &[Self]) -> Self {
        Self(all.iter().fold(i32::MIN, |highest, scored| highest.max(scored.0)))
    }

    #[inline(always)]
    pub fn new(mv: Move, priority: i32) -> Self {
        Self((priority >> 2).clamp(-32_767, 32_767) << 16 | i32::from(mv.bits()))
    }

    #[inline(always)]
    pub fn priority(self) -> i32 {
        4 * (self.0 >> 16)
    }

    #[inline(always)]
    pub fn mv(self) -> Option<Move> {
        Move::from_bits(self.0 as u16)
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

/// Room for two groups for each piece, and for the checking non-promotions, which come one by one.
#[derive(Default)]
struct MoveGroups(ArrayVec<MoveGroup, 160>);

impl MoveGroups {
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

/// The squares where the mover's `piece` may give check, having come from `origin`.
#[inline(always)]
fn checks(board: &Board, origin: Origin, piece: Piece) -> Bitboard {
    let them = !board.side_to_move();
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
            if let Some(mv) = scored.mv() {
                let risk = Material::of_capture(board.moving_piece(mv).kind()).0.min(2500);
                let history = self.history.capture(board, mv);
                *scored = ScoredMove::new(mv, 8 * board.gain(mv).0 + history / 2 - risk / 2);
            }
        }
    }

    /// Adds the quiet moves to a list of bad captures, and scores them all by the ordering policy and by history.
    #[simd]
    pub fn add_quiets<S: Simd>(&self, simd: S, filter: QuietFilter, moves: &mut ScoredMoves) {
        let (board, one) = (self.position.board(), params::policy_order());
        let features = OrderingFeatures::of(simd, board, self.position.earlier(1).map(|(_, mv)| mv));
        for scored in moves.iter_mut() {
            if let Some(mv) = scored.mv() {
                let priority = self.policy.logit(&features, mv).scaled(one) + self.history.capture(board, mv);
                *scored = ScoredMove::new(mv, priority + params::order_capture());
            }
        }

        let (us, history, mut groups) =
            (board.side_to_move(), self.history.quiets(self.prior_moves), MoveGroups::default());
        self.generate(MoveClass::Quiets, &mut groups);
        for &MoveGroup { mut targets, origin, promotes } in &groups.0 {
            let piece = board.piece_from(origin);
            match (filter, origin) {
                (QuietFilter::Forcing, _) if !promotes => targets &= checks(board, origin, piece),
                (QuietFilter::HangingDropsLast, Origin::Hand(kind)) if kind != PieceKind::Pawn => {
                    let hanging = (targets & board.attacked_by(!us)) - board.attacked_by(us);
                    for to in hanging - checks(board, origin, piece) {
                        moves.push(ScoredMove::new(Move::drop(kind, to), i32::MIN));
                        targets -= Bitboard::of(to);
                    }
                }
                _ => {}
            }
            if targets.is_empty() {
                continue;
            }
            let policy = self.policy.at(&features, origin, piece, promotes);
            let landing = if promotes { piece.promote() } else { piece };
            for to in targets {
                let past = history.get(QuietKey::new(board, origin, landing, to, features.is_attacked(to)));
                let mv = match origin {
                    Origin::Board(from) => Move::new(from, to, promotes),
                    Origin::Hand(kind) => Move::drop(kind, to),
                };
                moves.push(ScoredMove::new(mv, policy.logit(&features, to).scaled(one) + past));
            }
        }
    }
}
