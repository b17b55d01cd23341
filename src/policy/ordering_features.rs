//! The features of the [move-ordering policy](super::OrderingPolicy).
//!
//! The search asks about a hundred moves at a node, so each feature is a byte or two that has been worked out for the
//! whole board at once. Any change here makes the model's file meaningless, and so needs a new format version.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u32x8};

use crate::eval::features::SquareStates;
use crate::shogi::geometry::{attacks, ring};
use crate::shogi::{Bitboard, Board, Color, Move, Movement, Origin, Piece, PieceKind, Square};

/// The move types: each movement moving, each movement promoting and each kind dropped, both out of check and in it.
/// Each type has its own weights.
pub const MOVE_TYPES: usize = 2 * TYPES_OUT_OF_CHECK;
const TYPES_OUT_OF_CHECK: usize = 2 * Movement::COUNT + PieceKind::IN_HAND.len();

/// Nine file distances by seventeen rank offsets.
const OFFSETS: usize = 9 * 17;
/// Seven planes make a square's state.
const STATES: usize = 128;
/// The risk on a square: the enemy does not attack it, attacks it, or would win a piece that stood there.
const RISKS: usize = 3;
/// What a piece attacks from its new square: a bit for each kind of target, and one for a fork.
const TARGET_STATES: usize = 512;

// The first feature of each table.
const BY_ENEMY_KING: usize = 0;
const BY_OWN_KING: usize = BY_ENEMY_KING + RISKS * OFFSETS;
const BY_LAST_MOVE: usize = BY_OWN_KING + RISKS * OFFSETS;
const DESTINATION: usize = BY_LAST_MOVE + OFFSETS + 1;
const CONTROL: usize = DESTINATION + Square::COUNT;
const IN_FRONT: usize = CONTROL + 4 * STATES;
const TARGETS: usize = IN_FRONT + RISKS * STATES;
const ORIGIN_BY_ENEMY_KING: usize = TARGETS + RISKS * TARGET_STATES;
const ORIGIN_BY_OWN_KING: usize = ORIGIN_BY_ENEMY_KING + OFFSETS;
const ORIGIN: usize = ORIGIN_BY_OWN_KING + OFFSETS;
const ORIGIN_CONTROL: usize = ORIGIN + Square::COUNT;
const HELD: usize = ORIGIN_CONTROL + STATES;
const GAME_STATE: usize = HELD + 5;
const VICTIM: usize = GAME_STATE + 27;
/// The number of features of one move type.
pub const FEATURES: usize = VICTIM + 2 * Movement::COUNT;

type Offsets = [u8; Square::COUNT];

/// For each side and each centre, where every square lies from it.
static OFFSETS_FROM: [[Offsets; Square::COUNT]; 2] = {
    let mut table = [[[0; Square::COUNT]; Square::COUNT]; 2];
    let mut pair = 0;
    while let (Some(centre), Some(square)) =
        (Square::from_index(pair / Square::COUNT), Square::from_index(pair % Square::COUNT))
    {
        let (level, ranks) = ((centre.file() - square.file()).abs() * 17 + 8, centre.rank() - square.rank());
        table[0][centre.index()][square.index()] = (level + ranks) as u8;
        table[1][centre.index()][square.index()] = (level - ranks) as u8;
        pair += 1;
    }
    table
};

// The bits of a square's control that decide a piece's risk there.
const OURS: usize = 1;
const OURS_TWICE: usize = 2;
const THEIRS: usize = 4;
const THEIR_PAWN: usize = 16;

/// A table of two bits for each control: the risk to a piece that counts as defended if the `support` bit is set.
const fn risks(support: usize) -> u64 {
    let (mut risks, mut control) = (0, 0);
    while control < 32 {
        let is_lost = control & THEIR_PAWN != 0 || control & support == 0;
        risks |= if control & THEIRS == 0 { 0 } else { 1 + is_lost as u64 } << (2 * control);
        control += 1;
    }
    risks
}

/// What the moves of one position share.
pub struct OrderingFeatures<'a, S: Simd> {
    board: &'a Board,
    simd: S,
    /// The control (利き) of each square: who attacks it, and how.
    controls: SquareStates,
    /// What stands in front of each square, and who attacks that.
    in_front: SquareStates,
    own_king: &'static Offsets,
    enemy_king: &'static Offsets,
    last_move: &'static Offsets,
    last_square: Option<Square>,
    /// Eight sets of squares that are worth attacking, as three words with a lane for each set.
    targets: [u32x8<S>; 3],
    forkable: Bitboard,
    /// How full the hands are, and how many squares of each king ring are attacked.
    game_state: usize,
}

/// What the moves of one piece share, whether it moves or is dropped.
pub struct MovingPiece {
    /// Which of the [`MOVE_TYPES`] it is.
    pub move_type: usize,
    pub landing: Piece,
    occupied: Bitboard,
    risks: u64,
    /// From 0 to 3: how badly it needs to leave its square.
    urgency: usize,
}

impl MovingPiece {
    /// What it would attack from a square.
    #[inline(always)]
    pub fn attacks(&self, to: Square) -> Bitboard {
        attacks(self.landing, to, self.occupied)
    }
}

#[inline(always)]
fn words(squares: Bitboard) -> [u32; 3] {
    [squares.bits() as u32, (squares.bits() >> 32) as u32, (squares.bits() >> 64) as u32]
}

impl<'a, S: Simd> OrderingFeatures<'a, S> {
    /// `last` is the move that led to `board`.
    #[inline(always)]
    pub fn of(simd: S, board: &'a Board, last: Option<Move>) -> Self {
        let (us, them) = (board.side_to_move(), !board.side_to_move());
        let (own_counts, enemy_counts) = (board.attack_counts(us), board.attack_counts(them));
        let (ours, theirs) = (board.attacked_by(us), board.attacked_by(them));
        let enemy = |movement| board.pieces(them, movement);
        let (pawns, generals) = (enemy(Movement::Pawn), enemy(Movement::Gold) | enemy(Movement::Silver));
        let rooks = enemy(Movement::Rook) | enemy(Movement::Dragon);
        let majors = rooks | enemy(Movement::Bishop) | enemy(Movement::Horse);
        let controls = [
            ours,
            own_counts.at_least_two(),
            theirs,
            enemy_counts.at_least_two(),
            pawns.advanced(them),
            own_counts.slides.at_least_one(),
            enemy_counts.slides.at_least_one(),
        ];
        let minors = enemy(Movement::Knight) | enemy(Movement::Lance);
        let mut in_front = [ours, theirs, board.side(us), pawns, minors, generals, majors];
        for plane in &mut in_front {
            *plane = (*plane - Bitboard::far_ranks(them, 1)).advanced(them);
        }

        let victims = board.side(them) - board.all(Movement::King);
        let loose = victims - theirs - pawns;
        let enemy_ring = ring(board.king_or_home(them)) & ours;
        let own_ring = ring(board.king_or_home(us)) & theirs;
        let underdefended = (victims & ours) - enemy_counts.at_least_two();
        let threatened = (board.side(us) & theirs) - board.all(Movement::King);
        let king = enemy(Movement::King);
        let sets = [majors, generals, loose, king, enemy_ring, underdefended, own_ring, threatened];
        let mut lanes = [[0; 8]; 3];
        for (lane, set) in sets.into_iter().enumerate() {
            [lanes[0][lane], lanes[1][lane], lanes[2][lane]] = words(set);
        }
        let [low, middle, high] = &lanes;

        let held = |color: Color| board.hand(color).count_all() - board.hand(color).count(PieceKind::Pawn);
        let fullness = (held(us) + held(them)).div_ceil(3).min(2);
        let offsets = &OFFSETS_FROM[us.index()];
        Self {
            board,
            simd,
            controls: SquareStates::of(simd, controls),
            in_front: SquareStates::of(simd, in_front),
            own_king: &offsets[board.king_or_home(us).index()],
            enemy_king: &offsets[board.king_or_home(them).index()],
            last_move: last.map_or(&[OFFSETS as u8; Square::COUNT], |last| &offsets[last.to().index()]),
            last_square: last.map(Move::to),
            targets: [
                u32x8::from_slice(simd, low),
                u32x8::from_slice(simd, middle),
                u32x8::from_slice(simd, high),
            ],
            forkable: majors | generals | loose | king,
            game_state: (9 * fullness + 3 * enemy_ring.count().min(2) + own_ring.count().min(2)) as usize,
        }
    }

    /// Whether the enemy attacks a square.
    #[inline(always)]
    pub fn is_attacked(&self, square: Square) -> bool {
        self.controls.on(square) & THEIRS != 0
    }

    #[inline(always)]
    pub fn moving_piece(&self, mv: Move) -> MovingPiece {
        let (piece, promotes) = (self.board.moving_piece(mv), mv.is_promotion());
        let (first, occupied) =
            (TYPES_OUT_OF_CHECK * usize::from(self.board.in_check()), self.board.occupied());
        match mv.origin() {
            Origin::Hand(kind) => {
                let move_type = first + 2 * Movement::COUNT + kind.index();
                MovingPiece { move_type, landing: piece, occupied, risks: const { risks(OURS) }, urgency: 0 }
            }
            Origin::Board(from) => {
                let control = self.controls.on(from) % 32;
                let movement = piece.kind().movement().index();
                MovingPiece {
                    move_type: first + movement + Movement::COUNT * usize::from(promotes),
                    landing: if promotes { piece.promote() } else { piece },
                    occupied: occupied - Bitboard::of(from),
                    // A piece on the board is one of the attackers of the square that it goes to.
                    risks: const { risks(OURS_TWICE) },
                    urgency: (const { risks(OURS) } >> (2 * control) & 3) as usize + control / THEIR_PAWN,
                }
            }
        }
    }

    /// Calls `emit` with the features of where a piece comes from.
    #[inline(always)]
    pub fn origin_features(&self, origin: Origin, mut emit: impl FnMut(usize)) {
        let us = self.board.side_to_move();
        emit(GAME_STATE + self.game_state);
        match origin {
            Origin::Hand(kind) => emit(HELD + self.board.hand(us).count(kind).min(4) as usize),
            Origin::Board(from) => {
                emit(ORIGIN_BY_ENEMY_KING + usize::from(self.enemy_king[from.index()]));
                emit(ORIGIN_BY_OWN_KING + usize::from(self.own_king[from.index()]));
                emit(ORIGIN + from.seen_by(us).index());
                emit(ORIGIN_CONTROL + self.controls.on(from));
            }
        }
    }

    /// Calls `emit` with the features of where a piece goes, and of what it `attacks` from there.
    #[inline(always)]
    pub fn destination_features(
        &self,
        moving: &MovingPiece,
        to: Square,
        attacks: Bitboard,
        mut emit: impl FnMut(usize),
    ) {
        let control = self.controls.on(to);
        let risk = (moving.risks >> (2 * (control % 32)) & 3) as usize;
        emit(BY_ENEMY_KING + risk * OFFSETS + usize::from(self.enemy_king[to.index()]));
        emit(BY_OWN_KING + risk * OFFSETS + usize::from(self.own_king[to.index()]));
        emit(BY_LAST_MOVE + usize::from(self.last_move[to.index()]));
        emit(DESTINATION + to.seen_by(self.board.side_to_move()).index());
        emit(CONTROL + moving.urgency % 4 * STATES + control);
        emit(IN_FRONT + risk * STATES + self.in_front.on(to));
        emit(TARGETS + risk * TARGET_STATES + self.targets_among(attacks));
    }

    /// Which kinds of target are among some squares.
    #[inline(always)]
    fn targets_among(&self, squares: Bitboard) -> usize {
        let ([low, middle, high], lanes) = (words(squares), &self.targets);
        let met = (lanes[0] & low) | (lanes[1] & middle) | (lanes[2] & high);
        let missed = met.simd_eq(u32x8::splat(self.simd, 0)).to_bitmask() as u8;
        usize::from(missed) | usize::from((squares & self.forkable).has_many()) << 8
    }

    /// Calls `emit` with the move type and each feature of any legal move.
    #[inline(always)]
    pub fn for_each_feature(&self, mv: Move, mut emit: impl FnMut(usize, usize)) {
        let moving = self.moving_piece(mv);
        let mut emit = |feature| emit(moving.move_type, feature);
        self.origin_features(mv.origin(), &mut emit);
        self.destination_features(&moving, mv.to(), moving.attacks(mv.to()), &mut emit);
        if let Some(victim) = self.board.captured(mv) {
            let is_recapture = self.last_square == Some(mv.to());
            emit(VICTIM + 2 * victim.kind().movement().index() + usize::from(is_recapture));
        }
    }
}
