//! Threat features: safe checks against a side, its pieces that are about to be lost, forks and promotions.
//!
//! Each of these joins facts about several squares, which sums over single squares would need far more data to learn.
//! Any change here makes weights files meaningless, and so needs a new format version.

use fearless_simd::Simd;

use super::bitboard_pair::BitboardPair;
use crate::shogi::PieceKind::{Bishop, Dragon, Gold, Horse, Knight, Pawn, Rook, Silver};
use crate::shogi::geometry::{ahead, bishop_slides, ring, rook_slides, slides, steps};
use crate::shogi::{Bitboard, Board, ByColor, Color, Movement, Piece, PieceKind};

/// How many states each kind of threat has, in the order of [`Threats::of`].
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

/// A side's state in each kind of threat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threats {
    states: [u8; STATES.len()],
    is_not_to_move: bool,
}

/// For each side, the squares that the enemy's rooks attack, or those that the enemy's bishops do.
#[derive(Clone, Copy)]
struct SliderAttacks<S: Simd> {
    all: BitboardPair<S>,
    /// Where those that have not promoted could do so.
    promoting: BitboardPair<S>,
}

impl<S: Simd> SliderAttacks<S> {
    #[inline(always)]
    fn of(simd: S, board: &Board, [plain, promoted]: [PieceKind; 2]) -> Self {
        let (slider, plain, promoted) =
            (Piece::new(Color::Black, plain), plain.movement(), promoted.movement());
        let none = BitboardPair::same(simd, Bitboard::EMPTY);
        let (mut all, mut promoting) = (none, none);
        let zones = BitboardPair::from_fn(simd, |us| Bitboard::promotion_zone(!us));
        // One loop for both owners nearly always runs twice, which the branch predictor likes.
        for from in board.all(plain) | board.all(promoted) {
            let piece = BitboardPair::same(simd, Bitboard::of(from));
            let attacks = BitboardPair::same(simd, slides(slider, from, board.occupied()));
            let enemy = piece & BitboardPair::from_fn(simd, |us| board.side(!us));
            let unpromoted = enemy & BitboardPair::same(simd, board.all(plain));
            let has_promoted = enemy & BitboardPair::same(simd, board.all(promoted));
            all = all | attacks.only_if(enemy) | BitboardPair::same(simd, ring(from)).only_if(has_promoted);
            promoting =
                promoting | (attacks & zones).only_if(unpromoted) | attacks.only_if(unpromoted & zones);
        }
        Self { all, promoting }
    }
}

/// The bitboards that the kinds of threat share. Each side's set describes the threats against that side.
struct ThreatMaps<'a, S: Simd> {
    simd: S,
    board: &'a Board,
    own: BitboardPair<S>,
    empty: BitboardPair<S>,
    defended: BitboardPair<S>,
    defended_twice: BitboardPair<S>,
    attacked: BitboardPair<S>,
    attacked_twice: BitboardPair<S>,
    pawn_attacks: BitboardPair<S>,
    pawn_drops: BitboardPair<S>,
    ring: BitboardPair<S>,
    /// Squares beside the king that the enemy attacks and only the king defends.
    weak_squares: BitboardPair<S>,
    /// The lines out from the king.
    straight: BitboardPair<S>,
    diagonal: BitboardPair<S>,
    rooks: SliderAttacks<S>,
    bishops: SliderAttacks<S>,
}

impl<'a, S: Simd> ThreatMaps<'a, S> {
    #[inline(always)]
    fn of(simd: S, board: &'a Board) -> Self {
        let (black, white) = (board.king_or_home(Color::Black), board.king_or_home(Color::White));
        let (own, occupied) = (BitboardPair::from_fn(simd, |us| board.side(us)), board.occupied());
        let defended = BitboardPair::from_fn(simd, |us| board.attacked_by(us));
        let defended_twice = BitboardPair::from_fn(simd, |us| board.attack_counts(us).at_least_two());
        let ring = BitboardPair::new(simd, ring(black), ring(white));
        Self {
            simd,
            board,
            own,
            empty: BitboardPair::same(simd, Bitboard::FULL) - own - own.swapped(),
            defended,
            defended_twice,
            attacked: defended.swapped(),
            attacked_twice: defended_twice.swapped(),
            pawn_attacks: (own.swapped() & BitboardPair::same(simd, board.all(Movement::Pawn))).retreated(),
            pawn_drops: BitboardPair::from_fn(simd, |us| board.pieces(!us, Movement::Pawn).free_files()),
            ring,
            weak_squares: (ring & defended.swapped()) - defended_twice,
            straight: BitboardPair::new(simd, rook_slides(black, occupied), rook_slides(white, occupied)),
            diagonal: BitboardPair::new(simd, bishop_slides(black, occupied), bishop_slides(white, occupied)),
            rooks: SliderAttacks::of(simd, board, [Rook, Dragon]),
            bishops: SliderAttacks::of(simd, board, [Bishop, Horse]),
        }
    }

    #[inline(always)]
    fn all(&self, movement: Movement) -> BitboardPair<S> {
        BitboardPair::same(self.simd, self.board.all(movement))
    }

    /// The squares from which an enemy stepper of this kind would check.
    #[inline(always)]
    fn check_squares(&self, kind: PieceKind) -> BitboardPair<S> {
        BitboardPair::from_fn(self.simd, |us| steps(Piece::new(us, kind), self.board.king_or_home(us)))
    }

    /// A bit for each kind, in the order of a hand, that could be dropped with a safe check, whether it is held or not.
    #[inline(always)]
    fn checking_drops(&self) -> ByColor<u32> {
        let safe = self.empty - (self.defended - self.weak_squares);
        BitboardPair::any([
            safe & self.check_squares(Pawn) & self.pawn_drops,
            safe & self.straight
                & BitboardPair::from_fn(self.simd, |us| ahead(us, self.board.king_or_home(us))),
            safe & self.check_squares(Knight),
            safe & self.check_squares(Silver),
            safe & self.diagonal,
            safe & self.straight,
            safe & self.check_squares(Gold),
        ])
    }

    /// A bit for each safe check by a move: of a rook, of a bishop, onto a weak square, of a knight, and discovered.
    #[inline(always)]
    fn checking_moves(&self) -> ByColor<u32> {
        let (enemy, overpowered) = (self.own.swapped(), self.weak_squares & self.attacked_twice);
        let safe = (self.empty | self.own) - (self.defended - overpowered);
        let jumps = (enemy & self.all(Movement::Knight)).retreated().retreated().beside();
        BitboardPair::any([
            safe & self.rooks.all & (self.straight | self.ring),
            safe & self.bishops.all & (self.diagonal | self.ring),
            safe & overpowered,
            safe & jumps & self.check_squares(Knight),
            enemy & BitboardPair::from_fn(self.simd, |us| self.board.blockers(us)),
        ])
    }

    /// A bit for each class that `pieces` include: a lance or knight, a silver, a gold, a bishop, a rook, a pawn.
    #[inline(always)]
    fn classes(&self, pieces: BitboardPair<S>) -> ByColor<u32> {
        BitboardPair::any([
            pieces & (self.all(Movement::Lance) | self.all(Movement::Knight)),
            pieces & self.all(Movement::Silver),
            pieces & self.all(Movement::Gold),
            pieces & (self.all(Movement::Bishop) | self.all(Movement::Horse)),
            pieces & (self.all(Movement::Rook) | self.all(Movement::Dragon)),
            pieces & self.all(Movement::Pawn),
        ])
    }

    /// Three bits for whether the enemy can safely promote a pawn, a rook or a bishop. Two more for whether the
    /// `pinned` include a gold or silver, and a piece that is attacked twice.
    #[inline(always)]
    fn promotions_and_pins(&self, pinned: BitboardPair<S>) -> ByColor<u32> {
        let (open, zones) =
            (self.empty | self.own, BitboardPair::from_fn(self.simd, |us| Bitboard::promotion_zone(!us)));
        BitboardPair::any([
            (open & self.pawn_attacks & zones) - (self.defended - self.attacked_twice),
            (open & self.rooks.promoting) - self.defended,
            (open & self.bishops.promoting) - self.defended,
            pinned & (self.all(Movement::Gold) | self.all(Movement::Silver)),
            pinned & self.attacked_twice,
        ])
    }

    /// A bit for each fork (両取り) that the enemy can drop: a pawn that attacks a silver or better, a knight that
    /// attacks two of those, a silver that does, and a bishop that attacks king and rook (王手飛車).
    #[inline(always)]
    fn forks(&self) -> ByColor<u32> {
        let (board, safe) = (self.board, self.empty - self.defended);
        let targets =
            self.own - self.all(Movement::Pawn) - self.all(Movement::Lance) - self.all(Movement::Knight);
        let (in_front, behind) = (targets.advanced(), (targets - self.all(Movement::Silver)).retreated());
        let mut rook_diagonals = BitboardPair::same(self.simd, Bitboard::EMPTY);
        if board.hand(Color::Black).has(Bishop) || board.hand(Color::White).has(Bishop) {
            for rook in board.all(Movement::Rook) | board.all(Movement::Dragon) {
                let diagonals = BitboardPair::same(self.simd, bishop_slides(rook, board.occupied()));
                rook_diagonals = rook_diagonals
                    | diagonals.only_if(self.own & BitboardPair::same(self.simd, Bitboard::of(rook)));
            }
        }
        let possible = BitboardPair::any([
            self.empty & in_front & self.pawn_drops & (self.attacked | safe),
            safe & in_front.advanced().between(),
            safe & (in_front.between() | behind.between()),
            safe & self.diagonal & rook_diagonals,
        ]);
        // A hand's bits are pawn, lance, knight, silver, bishop.
        let held = |kinds: u32| kinds & 1 | kinds >> 1 & 0b1110;
        ByColor::from_fn(|us| possible[us] & held(board.hand(!us).kind_bits()))
    }
}

/// The number of squares, capped at two.
#[inline(always)]
fn count_to_two(squares: Bitboard) -> u32 {
    squares.count().min(2)
}

impl Threats {
    /// The rows of all threat features: the mover's, then as many for the other side.
    pub const ROWS: usize = 2 * FIRST[STATES.len()];

    #[inline(always)]
    pub fn of<S: Simd>(simd: S, board: &Board) -> ByColor<Self> {
        let maps = ThreatMaps::of(simd, board);
        let (own, pawns) = (maps.own, maps.all(Movement::Pawn));
        let bishops = maps.all(Movement::Bishop) | maps.all(Movement::Horse);
        let majors = bishops | maps.all(Movement::Rook) | maps.all(Movement::Dragon);
        let hit_by_pawn = (own & maps.pawn_attacks) - pawns;
        let hanging = (own & maps.attacked) - maps.defended;
        let outnumbered = (own & maps.attacked_twice) - maps.defended_twice;
        let majors_hit_by_step =
            own & majors & BitboardPair::from_fn(simd, |us| board.attack_counts(!us).steps.at_least_one());
        let threatened = (hit_by_pawn | hanging | outnumbered | majors_hit_by_step) - pawns;
        let pinned = own & BitboardPair::from_fn(simd, |us| board.blockers(us));
        let flights = maps.ring - own - maps.attacked;

        let (drops, moves, forks) = (maps.checking_drops(), maps.checking_moves(), maps.forks());
        let loose = [maps.classes(hit_by_pawn), maps.classes(hanging), maps.classes(outnumbered)];
        let (promotions_and_pins, is_major_hit) =
            (maps.promotions_and_pins(pinned), BitboardPair::any([majors_hit_by_step]));
        let mut threats = ByColor([Self { states: [0; _], is_not_to_move: false }; 2]);
        for us in Color::ALL {
            let held_drops = drops[us] & board.hand(!us).kind_bits();
            let checks = ((held_drops >> 1).count_ones() + moves[us].count_ones()).min(4);
            let states = [
                4 * (5 * flights.of(us).count().min(4) + checks) + maps.weak_squares.of(us).count().min(3),
                held_drops,
                drops[us],
                moves[us],
                loose[0][us],
                loose[1][us],
                loose[2][us],
                32 * count_to_two(pinned.of(us)) + promotions_and_pins[us],
                32 * count_to_two(threatened.of(us)) + 16 * is_major_hit[us] + forks[us],
            ];
            threats[us] =
                Self { states: states.map(|state| state as u8), is_not_to_move: us != board.side_to_move() };
        }
        threats
    }

    /// One row for each kind, counted from the first of [`Self::ROWS`].
    #[inline(always)]
    pub fn rows(self) -> impl Iterator<Item = usize> {
        let first = usize::from(self.is_not_to_move) * FIRST[STATES.len()];
        (0..STATES.len()).map(move |kind| first + FIRST[kind] + usize::from(self.states[kind]))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::shogi::PieceKind::Lance;
    use crate::shogi::testing::{board, random_boards};

    fn threats(board: &Board, side: Color) -> Threats {
        dispatch!(Level::new(), simd => Threats::of(simd, board))[side]
    }

    #[test]
    fn states_are_in_range_and_alike_for_both_colours() {
        for board in random_boards(17, 30) {
            for side in Color::ALL {
                let found = threats(&board, side);
                assert!(found.states.iter().zip(STATES).all(|(&state, count)| usize::from(state) < count));
                assert_eq!(found, threats(&board.flipped(), !side), "{board}");
            }
        }
    }

    #[test]
    fn a_checking_drop_counts_only_where_it_cannot_be_taken() {
        let drops = |sfen| {
            let kinds = threats(&board(sfen), Color::White).states[2];
            PieceKind::IN_HAND.into_iter().filter(|kind| kinds >> kind.index() & 1 == 1).collect::<Vec<_>>()
        };
        assert_eq!(drops("4k4/9/4P4/9/9/9/9/9/4K4 b - 1"), [Lance, Knight, Silver, Bishop, Rook, Gold]);
        assert_eq!(drops("3gkg3/3p1p3/4P4/9/9/9/9/9/4K4 b - 1"), []);
    }

    #[test]
    fn a_fork_needs_the_piece_in_hand() {
        let forks = |pieces: &str, hand: &str| {
            threats(&board(&format!("{pieces}/9/9/9/9/4K4 b {hand} 1")), Color::White).states[8] % 16
        };
        assert_eq!(forks("4k1r2/9/9/9", "N"), 2);
        assert_eq!(forks("4k1r2/9/9/9", "SG"), 0);
        assert_eq!(forks("k8/9/4r1g2/9", "S"), 4);
        assert_eq!(forks("k8/9/9/7r1", "B"), 8);
        assert_eq!(forks("k8/9/9/7b1", "P"), 1);
    }
}
