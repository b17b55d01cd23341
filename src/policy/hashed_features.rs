//! The features of the softmax models, by feature hashing.
//!
//! A feature is a template and a few small numbers, hashed to a weight. Any change here makes the model files
//! meaningless, and so needs a new format version.

use super::position_features::control;
use super::{MoveFeatures, PositionFeatures, SeeClass};
use crate::shogi::{Bitboard, Move, Origin, PieceKind, Square, geometry};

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
    See,
    Destination,
    FromTo,
    FromToByKing,
    FromToByRooks,
    ByOwnKing,
    ByEnemyKing,
    KingRings,
    Neighbour,
    Attacks,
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
    pub fn for_each_feature(&self, candidate: &MoveFeatures, mut visit: impl FnMut(HashedFeature)) {
        macro_rules! emit {
            ($template:ident: $($part:expr),*) => { visit(HashedFeature::new(Template::$template, [$($part),*])) };
        }
        let MoveFeatures { mv, from, see, checks, kind, captured, attacks } = *candidate;
        let (board, to, stage) = (self.board, mv.to(), self.progress.stage(4));
        let safety = usize::from(see >= SeeClass::Even) + usize::from(!see.is_sacrifice());
        let is_sound_or_forcing = safety > 0 || checks || captured.is_some();
        let (kind, see, checks) = (kind.index(), see as usize, usize::from(checks));
        // The piece, and whether it is dropped or promoted.
        let move_type = kind + 16 * usize::from(mv.is_drop()) + 32 * usize::from(mv.is_promotion());
        let (start, end, control) =
            (from.map_or(NONE, |from| self.oriented(from)), self.oriented(to), self.control(to));

        self.categories(candidate).iter().for_each(|category| emit!(Category: category.index(), stage, see));
        emit!(See: move_type, captured.map_or(NONE, PieceKind::index), see, checks, control);
        emit!(Destination: move_type, end, stage);
        let ([files, ranks], [enemy_files, enemy_ranks]) =
            (self.offset(self.own_king, to), self.offset(self.enemy_king, to));
        emit!(ByOwnKing: move_type, files, ranks, stage / 2, usize::from(board.in_check()));
        emit!(ByEnemyKing: move_type, enemy_files, enemy_ranks, stage / 2, safety);
        let attacking = attacks & geometry::ring(self.enemy_king);
        let supported = attacking & board.attacked_by(self.us);
        let defending = attacks & geometry::ring(self.own_king) & board.attacked_by(!self.us);
        let count = |squares: Bitboard| if squares.any() { squares.count() as usize } else { 0 };
        emit!(KingRings: move_type, count(attacking), count(supported), count(defending), safety);

        // What stands around a sacrifice says little, and most legal moves of an ending are sacrifices.
        if is_sound_or_forcing {
            for square in geometry::ring(to) & board.occupied() {
                emit!(Neighbour: move_type, self.direction(to, square), self.piece(square), control / 3);
            }
            for square in (attacks & board.occupied()) - from.map_or(Bitboard::EMPTY, Bitboard::of) {
                emit!(Attacks: move_type, self.piece(square), self.control(square), safety);
            }
            emit!(FromToByKing: move_type, start, end, self.oriented(self.own_king));
        }
        match mv.origin() {
            Origin::Hand(held) => emit!(Held: kind, board.hand(self.us).count(held).min(4) as usize, stage),
            Origin::Board(from) => {
                emit!(FromTo: move_type, start, end);
                emit!(Origin: kind, self.control(from), usize::from(self.threatened.contains(from)), see);
                let (own, enemy) = (self.offset(self.own_king, from), self.offset(self.enemy_king, from));
                emit!(OriginByOwnKing: kind, own[0], own[1], stage / 2);
                emit!(OriginByEnemyKing: kind, enemy[0], enemy[1]);
                let heading = self.direction(from, to);
                for square in geometry::ring(from) & board.occupied() {
                    emit!(LeavesNeighbour: kind, self.direction(from, square), self.piece(square), heading);
                }
                if stage < 2 {
                    let [own, enemy] = self.rook_files.map(|file| file.map_or(NONE, |file| file as usize));
                    emit!(FromToByRooks: move_type, start, end, own, enemy / 4, self.us.index());
                }
            }
        }

        if let Some(last) = self.last.map(Move::to) {
            let ([files, ranks], moved) = (self.near_offset(last, to), self.piece(last));
            emit!(ByLast: move_type, files, ranks, moved, usize::from(self.last_captured));
            if let Some([files, ranks]) = from.map(|from| self.near_offset(last, from)) {
                emit!(OriginByLast: kind, files, ranks, moved, usize::from(last == to));
            }
            if safety > 0 && (stage == 0 || last.distance(to) <= 2) {
                emit!(Reply: move_type, end, moved, self.oriented(last));
            }
        }
        if let Some(last) = self.own_last.map(Move::to) {
            let [files, ranks] = self.near_offset(last, to);
            emit!(ByOwnLast: move_type, files, ranks, self.piece(last), usize::from(from == Some(last)));
            if safety > 0 && stage < 2 && !mv.is_drop() {
                emit!(FollowUp: move_type, end, self.piece(last), self.oriented(last));
            }
        }
    }

    #[inline(always)]
    fn oriented(&self, square: Square) -> usize {
        square.seen_by(self.us).index()
    }

    #[inline(always)]
    fn piece(&self, square: Square) -> usize {
        self.board
            .piece_on(square)
            .map_or(NONE, |piece| 2 * piece.kind().movement().index() + usize::from(piece.color() == self.us))
    }

    #[inline(always)]
    fn control(&self, square: Square) -> usize {
        control(self.board, self.us, square)
    }

    /// The files apart, to either side, and the ranks ahead plus eight.
    #[inline(always)]
    fn offset(&self, centre: Square, square: Square) -> [usize; 2] {
        let ranks = centre.seen_by(self.us).rank() - square.seen_by(self.us).rank();
        [(centre.file() - square.file()).unsigned_abs() as usize, (ranks + 8) as usize]
    }

    /// [`Self::offset`], with all squares more than two steps away lumped together.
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
