//! What threatens a side at once: checks that cannot be captured, pieces about to be lost, forks and promotions.
//!
//! Each of these joins facts about several squares, which sums of single squares' rows would need far more data to learn.
//! Any change here makes weights files meaningless, and so needs a new format version.

use fearless_simd::Simd;

use super::both::Both;
use crate::shogi::geometry::{ahead, bishop_slides, ring, rook_slides, steps};
use crate::shogi::{Bitboard, Board, ByColor, Color, Gait, Piece, PieceKind, Square};

/// The states of each kind of danger, in the order of [`Dangers::of`].
const STATES: [usize; 9] = [5 * 5 * 4, 128, 128, 32, 32, 64, 64, 3 * 4 * 8, 3 * 2 * 16];

/// The first row of each kind, and last the number of rows.
const FIRST: [usize; STATES.len() + 1] = {
    let (mut first, mut kind) = ([0; STATES.len() + 1], 0);
    while kind < STATES.len() {
        first[kind + 1] = first[kind] + STATES[kind];
        kind += 1;
    }
    first
};

/// A side's state in each kind of danger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dangers {
    states: [u8; STATES.len()],
    is_waiting: bool,
}

/// For each side, where its enemy's rooks, or its enemy's bishops, reach.
#[derive(Clone, Copy)]
struct Reach<S: Simd> {
    all: Both<S>,
    /// Where those that have not promoted could do so.
    promoting: Both<S>,
}

impl<S: Simd> Reach<S> {
    #[inline(always)]
    fn of(
        simd: S,
        board: &Board,
        [plain, promoted]: [Gait; 2],
        slides: fn(Square, Bitboard) -> Bitboard,
    ) -> Self {
        let none = Both::same(simd, Bitboard::EMPTY);
        let (mut all, mut promoting) = (none, none);
        let zones = Both::from_fn(simd, |us| Bitboard::promotion_zone(!us));
        // One loop for both owners nearly always runs twice, which the branch predictor likes.
        for from in board.all(plain) | board.all(promoted) {
            let (piece, slid) =
                (Both::same(simd, Bitboard::of(from)), Both::same(simd, slides(from, board.occupied())));
            let enemy = piece & Both::from_fn(simd, |us| board.side(!us));
            let (young, old) =
                (enemy & Both::same(simd, board.all(plain)), enemy & Both::same(simd, board.all(promoted)));
            all = all | slid.provided(enemy) | Both::same(simd, ring(from)).provided(old);
            promoting = promoting | (slid & zones).provided(young) | slid.provided(young & zones);
        }
        Self { all, promoting }
    }
}

/// What the kinds of danger share. Each side's set is as seen by that side, which is the one in danger.
struct Front<'a, S: Simd> {
    simd: S,
    board: &'a Board,
    own: Both<S>,
    empty: Both<S>,
    defended: Both<S>,
    defended_twice: Both<S>,
    attacked: Both<S>,
    attacked_twice: Both<S>,
    pawn_attacks: Both<S>,
    pawn_drops: Both<S>,
    ring: Both<S>,
    /// Squares beside the king that the enemy attacks and only the king defends.
    footholds: Both<S>,
    /// The lines out from the king.
    straight: Both<S>,
    diagonal: Both<S>,
    rooks: Reach<S>,
    bishops: Reach<S>,
}

impl<'a, S: Simd> Front<'a, S> {
    #[inline(always)]
    fn of(simd: S, board: &'a Board) -> Self {
        let kings = [board.king_or_home(Color::Black), board.king_or_home(Color::White)];
        let (own, occupied) = (Both::from_fn(simd, |us| board.side(us)), board.occupied());
        let defended = Both::from_fn(simd, |us| board.attacked_by(us));
        let defended_twice = Both::from_fn(simd, |us| board.attack_counts(us).at_least_two());
        let ring = Both::new(simd, ring(kings[0]), ring(kings[1]));
        Self {
            simd,
            board,
            own,
            empty: Both::same(simd, Bitboard::FULL) - own - own.swapped(),
            defended,
            defended_twice,
            attacked: defended.swapped(),
            attacked_twice: defended_twice.swapped(),
            pawn_attacks: (own.swapped() & Both::same(simd, board.all(Gait::Pawn))).withdrawn(),
            pawn_drops: Both::from_fn(simd, |us| board.pieces(!us, Gait::Pawn).free_files()),
            ring,
            footholds: (ring & defended.swapped()) - defended_twice,
            straight: Both::new(simd, rook_slides(kings[0], occupied), rook_slides(kings[1], occupied)),
            diagonal: Both::new(simd, bishop_slides(kings[0], occupied), bishop_slides(kings[1], occupied)),
            rooks: Reach::of(simd, board, [Gait::Rook, Gait::Dragon], rook_slides),
            bishops: Reach::of(simd, board, [Gait::Bishop, Gait::Horse], bishop_slides),
        }
    }

    #[inline(always)]
    fn all(&self, gait: Gait) -> Both<S> {
        Both::same(self.simd, self.board.all(gait))
    }

    /// The squares from which an enemy stepper of this kind would check.
    #[inline(always)]
    fn posts(&self, kind: PieceKind) -> Both<S> {
        Both::from_fn(self.simd, |us| steps(Piece::new(us, kind), self.board.king_or_home(us)))
    }

    /// The kinds that could be dropped with check and not be taken, held or not, in the order of a hand.
    #[inline(always)]
    fn checking_drops(&self) -> ByColor<u32> {
        let safe = self.empty - (self.defended - self.footholds);
        Both::any([
            safe & self.posts(PieceKind::Pawn) & self.pawn_drops,
            safe & self.straight & Both::from_fn(self.simd, |us| ahead(us, self.board.king_or_home(us))),
            safe & self.posts(PieceKind::Knight),
            safe & self.posts(PieceKind::Silver),
            safe & self.diagonal,
            safe & self.straight,
            safe & self.posts(PieceKind::Gold),
        ])
    }

    /// The same for moves: of a rook, of a bishop, onto a foothold, of a knight, and out of a slider's way.
    #[inline(always)]
    fn checking_moves(&self) -> ByColor<u32> {
        let (enemy, stormed) = (self.own.swapped(), self.footholds & self.attacked_twice);
        let safe = (self.empty | self.own) - (self.defended - stormed);
        let jumps = (enemy & self.all(Gait::Knight)).withdrawn().withdrawn().beside();
        Both::any([
            safe & self.rooks.all & (self.straight | self.ring),
            safe & self.bishops.all & (self.diagonal | self.ring),
            safe & stormed,
            safe & jumps & self.posts(PieceKind::Knight),
            enemy & Both::from_fn(self.simd, |us| self.board.shields(us)),
        ])
    }

    /// Which are among some pieces: a lance or knight, a silver, a gold, a bishop, a rook, a pawn.
    #[inline(always)]
    fn classes(&self, pieces: Both<S>) -> ByColor<u32> {
        Both::any([
            pieces & (self.all(Gait::Lance) | self.all(Gait::Knight)),
            pieces & self.all(Gait::Silver),
            pieces & self.all(Gait::Gold),
            pieces & (self.all(Gait::Bishop) | self.all(Gait::Horse)),
            pieces & (self.all(Gait::Rook) | self.all(Gait::Dragon)),
            pieces & self.all(Gait::Pawn),
        ])
    }

    /// Whether the enemy can promote a pawn, a rook or a bishop without losing it for nothing; and whether a general is
    /// among the `pinned`, or a piece that is attacked twice.
    #[inline(always)]
    fn promotions_and_pins(&self, pinned: Both<S>) -> ByColor<u32> {
        let (open, zones) =
            (self.empty | self.own, Both::from_fn(self.simd, |us| Bitboard::promotion_zone(!us)));
        Both::any([
            (open & self.pawn_attacks & zones) - (self.defended - self.attacked_twice),
            (open & self.rooks.promoting) - self.defended,
            (open & self.bishops.promoting) - self.defended,
            pinned & (self.all(Gait::Gold) | self.all(Gait::Silver)),
            pinned & self.attacked_twice,
        ])
    }

    /// Whether a dropped pawn would attack a silver or better, a knight or a silver two of those, or a bishop king and rook.
    #[inline(always)]
    fn forks(&self) -> ByColor<u32> {
        let (board, safe) = (self.board, self.empty - self.defended);
        let prey = self.own - self.all(Gait::Pawn) - self.all(Gait::Lance) - self.all(Gait::Knight);
        let (heads, heels) = (prey.advanced(), (prey - self.all(Gait::Silver)).withdrawn());
        let mut rook_diagonals = Both::same(self.simd, Bitboard::EMPTY);
        if board.hand(Color::Black).has(PieceKind::Bishop) || board.hand(Color::White).has(PieceKind::Bishop)
        {
            for rook in board.all(Gait::Rook) | board.all(Gait::Dragon) {
                let diagonals = Both::same(self.simd, bishop_slides(rook, board.occupied()));
                rook_diagonals =
                    rook_diagonals | diagonals.provided(self.own & Both::same(self.simd, Bitboard::of(rook)));
            }
        }
        let possible = Both::any([
            self.empty & heads & self.pawn_drops & (self.attacked | safe),
            safe & heads.advanced().between(),
            safe & (heads.between() | heels.between()),
            safe & self.diagonal & rook_diagonals,
        ]);
        // A hand's bits are pawn, lance, knight, silver, bishop.
        let held = |kinds: u32| kinds & 1 | kinds >> 1 & 0b1110;
        ByColor::from_fn(|us| possible[us] & held(board.hand(!us).kind_bits()))
    }
}

/// None, one or more.
#[inline(always)]
fn few(squares: Bitboard) -> u32 {
    squares.count().min(2)
}

impl Dangers {
    /// The mover's, then the same number for the other side.
    pub const ROWS: usize = 2 * FIRST[STATES.len()];

    #[inline(always)]
    pub fn of<S: Simd>(simd: S, board: &Board) -> ByColor<Self> {
        let front = Front::of(simd, board);
        let (own, pawns) = (front.own, front.all(Gait::Pawn));
        let majors = front.all(Gait::Bishop)
            | front.all(Gait::Horse)
            | front.all(Gait::Rook)
            | front.all(Gait::Dragon);
        let pricked = (own & front.pawn_attacks) - pawns;
        let hanging = (own & front.attacked) - front.defended;
        let outnumbered = (own & front.attacked_twice) - front.defended_twice;
        let chased = own & majors & Both::from_fn(simd, |us| board.attack_counts(!us).steps.at_least_one());
        let threatened = (pricked | hanging | outnumbered | chased) - pawns;
        let pinned = own & Both::from_fn(simd, |us| board.shields(us));
        let flights = front.ring - own - front.attacked;

        let (drops, moves, forks) = (front.checking_drops(), front.checking_moves(), front.forks());
        let loose = [front.classes(pricked), front.classes(hanging), front.classes(outnumbered)];
        let (promotions_and_pins, is_chased) = (front.promotions_and_pins(pinned), Both::any([chased]));
        let mut dangers = ByColor([Self { states: [0; _], is_waiting: false }; 2]);
        for us in Color::ALL {
            let held_drops = drops[us] & board.hand(!us).kind_bits();
            let checks = ((held_drops >> 1).count_ones() + moves[us].count_ones()).min(4);
            let states = [
                4 * (5 * flights.of(us).count().min(4) + checks) + front.footholds.of(us).count().min(3),
                held_drops,
                drops[us],
                moves[us],
                loose[0][us],
                loose[1][us],
                loose[2][us],
                32 * few(pinned.of(us)) + promotions_and_pins[us],
                32 * few(threatened.of(us)) + 16 * is_chased[us] + forks[us],
            ];
            dangers[us] =
                Self { states: states.map(|state| state as u8), is_waiting: us != board.side_to_move() };
        }
        dangers
    }

    /// One row for each kind, counted from the first of [`Self::ROWS`].
    #[inline(always)]
    pub fn rows(self) -> impl Iterator<Item = usize> {
        let first = usize::from(self.is_waiting) * FIRST[STATES.len()];
        (0..STATES.len()).map(move |kind| first + FIRST[kind] + usize::from(self.states[kind]))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::shogi::PieceKind::{Bishop, Gold, Knight, Lance, Rook, Silver};
    use crate::shogi::testing::{board, random_boards};

    fn dangers(board: &Board, side: Color) -> Dangers {
        dispatch!(Level::new(), simd => Dangers::of(simd, board))[side]
    }

    #[test]
    fn states_are_in_range_and_alike_for_both_colours() {
        for board in random_boards(17, 30) {
            for side in Color::ALL {
                let found = dangers(&board, side);
                assert!(found.states.iter().zip(STATES).all(|(&state, count)| usize::from(state) < count));
                assert_eq!(found, dangers(&board.flipped(), !side), "{board}");
            }
        }
    }

    #[test]
    fn a_checking_drop_counts_only_where_it_cannot_be_taken() {
        let drops = |sfen| {
            let kinds = dangers(&board(sfen), Color::White).states[2];
            PieceKind::IN_HAND.into_iter().filter(|kind| kinds >> kind.index() & 1 == 1).collect::<Vec<_>>()
        };
        assert_eq!(drops("4k4/9/4P4/9/9/9/9/9/4K4 b - 1"), [Lance, Knight, Silver, Bishop, Rook, Gold]);
        assert_eq!(drops("3gkg3/3p1p3/4P4/9/9/9/9/9/4K4 b - 1"), []);
    }

    #[test]
    fn a_fork_needs_the_piece_in_hand() {
        let forks = |pieces: &str, hand: &str| {
            dangers(&board(&format!("{pieces}/9/9/9/9/4K4 b {hand} 1")), Color::White).states[8] % 16
        };
        assert_eq!(forks("4k1r2/9/9/9", "N"), 2);
        assert_eq!(forks("4k1r2/9/9/9", "SG"), 0);
        assert_eq!(forks("k8/9/4r1g2/9", "S"), 4);
        assert_eq!(forks("k8/9/9/7r1", "B"), 8);
        assert_eq!(forks("k8/9/9/7b1", "P"), 1);
    }
}
