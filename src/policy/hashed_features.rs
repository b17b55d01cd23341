//! What the softmax models see of a move.
//!
//! A feature is a template and a few small numbers, hashed to a weight. Any change here makes the model files
//! meaningless, and so needs a new format version.

use super::{MoveFeatures, PositionFeatures, SeeClass};
use crate::shogi::{Bitboard, Color, Move, Origin, PieceKind, Square, geometry};

/// The index of a weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HashedFeature(u32);

impl HashedFeature {
    const BITS: u32 = 19;
    pub const COUNT: usize = 1 << Self::BITS;

    /// Each part must be below 128.
    #[inline(always)]
    fn new<const N: usize>(template: Template, parts: [usize; N]) -> Self {
        let key = parts.into_iter().fold(template as u64 + 1, |key, part| key << 7 | part as u64);
        let mixed = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self(((mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> (64 - Self::BITS)) as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
enum Template {
    Category,
    Exchange,
    Target,
    Route,
    RouteByKing,
    RouteByRooks,
    ByOwnKing,
    ByEnemyKing,
    Siege,
    Neighbour,
    Reaches,
    Held,
    Origin,
    OriginByOwnKing,
    OriginByEnemyKing,
    LeavesNeighbour,
    ByLast,
    OriginByLast,
    Reply,
    ByOwnLast,
    FollowUp,
}

/// Stands for no square, or no piece.
const NONE: usize = 127;

impl PositionFeatures<'_> {
    /// Calls `visit` with each of a move's features.
    #[inline(always)]
    pub fn for_each_feature(&self, act: &MoveFeatures, mut visit: impl FnMut(HashedFeature)) {
        macro_rules! emit {
            ($template:ident: $($part:expr),*) => { visit(HashedFeature::new(Template::$template, [$($part),*])) };
        }
        let (board, to, stage) = (self.board, act.mv.to(), self.progress.stage(4));
        let (kind, see, checks) = (act.kind.index(), act.see as usize, usize::from(act.checks));
        // The piece, and whether it is dropped or promoted.
        let actor = kind + 16 * usize::from(act.mv.is_drop()) + 32 * usize::from(act.mv.is_promotion());
        let safety = usize::from(act.see >= SeeClass::Even) + usize::from(!act.see.is_sacrifice());
        let (start, end, contest) =
            (act.from.map_or(NONE, |from| self.place(from)), self.place(to), self.contest(to));

        self.categories(act).iter().for_each(|category| emit!(Category: category.index(), stage, see));
        emit!(Exchange: actor, act.captured.map_or(NONE, PieceKind::index), see, checks, contest);
        emit!(Target: actor, end, stage);
        let ([files, ranks], [enemy_files, enemy_ranks]) =
            (self.offset(self.own_king, to), self.offset(self.enemy_king, to));
        emit!(ByOwnKing: actor, files, ranks, stage / 2, usize::from(board.in_check()));
        emit!(ByEnemyKing: actor, enemy_files, enemy_ranks, stage / 2, safety);
        let attacking = act.reach & geometry::ring(self.enemy_king);
        let supported = attacking & board.attacked_by(self.us);
        let defending = act.reach & geometry::ring(self.own_king) & board.attacked_by(!self.us);
        let count = |squares: Bitboard| if squares.any() { squares.count() as usize } else { 0 };
        emit!(Siege: actor, count(attacking), count(supported), count(defending), safety);

        // What stands around a sacrifice says little, and most legal moves of an ending are sacrifices.
        if safety > 0 || act.checks || act.captured.is_some() {
            for square in geometry::ring(to) & board.occupied() {
                emit!(Neighbour: actor, self.direction(to, square), self.piece(square), contest / 3);
            }
            for square in (act.reach & board.occupied()) - act.from.map_or(Bitboard::EMPTY, Bitboard::of) {
                emit!(Reaches: actor, self.piece(square), self.contest(square), safety);
            }
            emit!(RouteByKing: actor, start, end, self.place(self.own_king));
        }
        match act.mv.origin() {
            Origin::Hand(held) => emit!(Held: kind, board.hand(self.us).count(held).min(4) as usize, stage),
            Origin::Board(from) => {
                emit!(Route: actor, start, end);
                emit!(Origin: kind, self.contest(from), usize::from(self.threatened.contains(from)), see);
                let (own, enemy) = (self.offset(self.own_king, from), self.offset(self.enemy_king, from));
                emit!(OriginByOwnKing: kind, own[0], own[1], stage / 2);
                emit!(OriginByEnemyKing: kind, enemy[0], enemy[1]);
                let heading = self.direction(from, to);
                for square in geometry::ring(from) & board.occupied() {
                    emit!(LeavesNeighbour: kind, self.direction(from, square), self.piece(square), heading);
                }
                if stage < 2 {
                    let [own, enemy] = self.rook_files.map(|file| file.map_or(NONE, |file| file as usize));
                    emit!(RouteByRooks: actor, start, end, own, enemy / 4, self.us.index());
                }
            }
        }

        if let Some(last) = self.last.map(Move::to) {
            let ([files, ranks], moved) = (self.near_offset(last, to), self.piece(last));
            emit!(ByLast: actor, files, ranks, moved, usize::from(self.last_captured));
            if let Some([files, ranks]) = act.from.map(|from| self.near_offset(last, from)) {
                emit!(OriginByLast: kind, files, ranks, moved, usize::from(last == to));
            }
            if safety > 0 && (stage == 0 || last.distance(to) <= 2) {
                emit!(Reply: actor, end, moved, self.place(last));
            }
        }
        if let Some(last) = self.own_last.map(Move::to) {
            let [files, ranks] = self.near_offset(last, to);
            emit!(ByOwnLast: actor, files, ranks, self.piece(last), usize::from(act.from == Some(last)));
            if safety > 0 && stage < 2 && !act.mv.is_drop() {
                emit!(FollowUp: actor, end, self.piece(last), self.place(last));
            }
        }
    }

    #[inline(always)]
    fn place(&self, square: Square) -> usize {
        square.seen_by(self.us).index()
    }

    #[inline(always)]
    fn piece(&self, square: Square) -> usize {
        self.board
            .piece_on(square)
            .map_or(NONE, |piece| 2 * piece.kind().movement().index() + usize::from(piece.color() == self.us))
    }

    /// The enemy's attacks on a square and the mover's, each capped at two, as one number.
    #[inline(always)]
    fn contest(&self, square: Square) -> usize {
        let count = |color: Color| {
            usize::from(self.board.attacked_by(color).contains(square))
                + usize::from(self.board.attack_counts(color).at_least_two().contains(square))
        };
        3 * count(!self.us) + count(self.us)
    }

    /// The files apart, to either side, and the ranks ahead plus eight.
    #[inline(always)]
    fn offset(&self, centre: Square, square: Square) -> [usize; 2] {
        let ranks = centre.seen_by(self.us).rank() - square.seen_by(self.us).rank();
        [(centre.file() - square.file()).unsigned_abs() as usize, (ranks + 8) as usize]
    }

    /// The same, with all that is far off lumped together.
    #[inline(always)]
    fn near_offset(&self, centre: Square, square: Square) -> [usize; 2] {
        if centre.distance(square) <= 2 { self.offset(centre, square) } else { [NONE; 2] }
    }

    #[inline(always)]
    fn direction(&self, from: Square, to: Square) -> usize {
        let (from, to) = (from.seen_by(self.us), to.seen_by(self.us));
        (3 * (to.file() - from.file()).signum() + (to.rank() - from.rank()).signum() + 4) as usize
    }
}
