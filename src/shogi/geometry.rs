//! Attack tables: the squares that each piece attacks, and the lines between squares. All are built at compile time.

use super::{Bitboard, Color, Movement, Piece, PieceKind, Square};

/// `for` over a range, which constant functions do not have.
macro_rules! const_for {
    ($index:ident in $range:expr => $body:block) => {{
        let mut $index = $range.start;
        while $index < $range.end {
            $body
            $index += 1;
        }
    }};
}
pub(super) use const_for;

/// File and rank steps. Opposite directions differ in their lowest bit, and the first is Black's forward.
const DIRECTIONS: [(i32, i32); 8] = [(0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, 1), (-1, 1), (1, -1)];
/// Stands for the direction between two squares that share no line. Its rays, and its opposite's, are empty.
const UNALIGNED: u8 = 8;

const fn bit(file: i32, rank: i32) -> u128 {
    match Square::at(file, rank) {
        Some(square) => 1 << square.index(),
        None => 0,
    }
}

const fn ray_bits(from: usize, direction: usize) -> u128 {
    let (file_step, rank_step) = DIRECTIONS[direction];
    let mut bits = 0;
    const_for!(steps in 1..9 => {
        bits |= bit(from as i32 / 9 + steps * file_step, from as i32 % 9 + steps * rank_step);
    });
    bits
}

static RAYS: [[Bitboard; 10]; Square::COUNT] = {
    let mut table = [[Bitboard::EMPTY; 10]; Square::COUNT];
    const_for!(from in 0..Square::COUNT => {
        const_for!(direction in 0..8 => {
            table[from][direction] = Bitboard::from_bits(ray_bits(from, direction));
        });
    });
    table
};

static DIRECTION: [[u8; Square::COUNT]; Square::COUNT] = {
    let mut table = [[UNALIGNED; Square::COUNT]; Square::COUNT];
    const_for!(from in 0..Square::COUNT => {
        const_for!(direction in 0..8 => {
            let mut ray = ray_bits(from, direction);
            while ray != 0 {
                table[from][ray.trailing_zeros() as usize] = direction as u8;
                ray &= ray - 1;
            }
        });
    });
    table
};

/// The one-step moves of Black's pieces. A horse's and a dragon's are those that they cannot slide.
const fn step_offsets(movement: Movement) -> &'static [(i32, i32)] {
    match movement {
        Movement::Pawn => &[(0, -1)],
        Movement::Knight => &[(-1, -2), (1, -2)],
        Movement::Silver => &[(0, -1), (-1, -1), (1, -1), (-1, 1), (1, 1)],
        Movement::Gold => &[(0, -1), (-1, -1), (1, -1), (-1, 0), (1, 0), (0, 1)],
        Movement::King => &DIRECTIONS,
        Movement::Horse => DIRECTIONS.split_at(4).0,
        Movement::Dragon => DIRECTIONS.split_at(4).1,
        Movement::Lance | Movement::Bishop | Movement::Rook => &[],
    }
}

static STEPS: [[Bitboard; Square::COUNT]; Piece::CODES] = {
    let mut table = [[Bitboard::EMPTY; Square::COUNT]; Piece::CODES];
    const_for!(index in 0..2 * PieceKind::COUNT => {
        let piece = Piece::new(Color::ALL[index % 2], PieceKind::ALL[index / 2]);
        let offsets = step_offsets(piece.kind().movement());
        let forward = if index % 2 == 0 { 1 } else { -1 };
        const_for!(from in 0..Square::COUNT => {
            let mut bits = 0;
            const_for!(step in 0..offsets.len() => {
                bits |= bit(from as i32 / 9 + offsets[step].0, from as i32 % 9 + forward * offsets[step].1);
            });
            table[piece.code()][from] = Bitboard::from_bits(bits);
        });
    });
    table
};

static OPEN_ATTACKS: [[Bitboard; Piece::CODES]; Square::COUNT] = {
    let mut table = [[Bitboard::EMPTY; Piece::CODES]; Square::COUNT];
    const_for!(index in 0..2 * PieceKind::COUNT => {
        let piece = Piece::new(Color::ALL[index % 2], PieceKind::ALL[index / 2]);
        let directions = match piece.kind().movement() {
            Movement::Lance => index % 2..index % 2 + 1,
            Movement::Rook | Movement::Dragon => 0..4,
            Movement::Bishop | Movement::Horse => 4..8,
            _ => 0..0,
        };
        const_for!(from in 0..Square::COUNT => {
            let mut bits = STEPS[piece.code()][from].bits();
            const_for!(direction in directions => { bits |= ray_bits(from, direction); });
            table[from][piece.code()] = Bitboard::from_bits(bits);
        });
    });
    table
};

/// For a slider at one of a line's nine places, and each occupancy of the seven inner places: the union
/// of `stripe << stride * place` over the places that it reaches.
#[expect(clippy::large_stack_arrays, reason = "it runs at compile time")]
const fn slide_table(stripe: u128, stride: usize) -> [[Bitboard; 128]; 9] {
    let mut table = [[Bitboard::EMPTY; 128]; 9];
    const_for!(from in 0..9_usize => {
        const_for!(inner in 0..128_usize => {
            let mut bits = 0;
            const_for!(side in 0..2 => {
                let mut place = from;
                while place != 8 * side {
                    place = place + 2 * side - 1;
                    bits |= stripe << (stride * place);
                    if (inner << 1) >> place & 1 != 0 {
                        break;
                    }
                }
            });
            table[from][inner] = Bitboard::from_bits(bits);
        });
    });
    table
}

static FILES_REACHED: [[Bitboard; 128]; 9] = slide_table(0x1ff, 9);
static RANKS_REACHED: [[Bitboard; 128]; 9] = slide_table(Bitboard::far_ranks(Color::Black, 1).bits(), 1);

/// A rank or a diagonal, for kindergarten bitboards. Only its squares on files 2 to 8 can block it, and those files fit
/// in one word, so a multiplication gathers their occupancy into an index on any CPU.
#[derive(Clone, Copy)]
struct SlideMask {
    squares: Bitboard,
    inner: u64,
    gather: u64,
}

impl SlideMask {
    const fn new(through: usize, direction: usize) -> Self {
        let squares = ray_bits(through, direction) | ray_bits(through, direction + 1);
        let inner = (squares >> 9) as u64 & (u64::MAX >> 1);
        let (mut gather, mut rest) = (0, inner);
        while rest != 0 {
            let place = rest.trailing_zeros();
            gather |= 1 << (57 + place / 9 - place);
            rest &= rest - 1;
        }
        Self { squares: Bitboard::from_bits(squares), inner, gather }
    }

    #[inline(always)]
    fn slides(&self, from: Square, occupied: Bitboard) -> Bitboard {
        let occupancy = ((occupied.bits() >> 9) as u64 & self.inner).wrapping_mul(self.gather) >> 57;
        FILES_REACHED[from.file() as usize][occupancy as usize] & self.squares
    }
}

#[derive(Clone, Copy)]
struct SlideMasks {
    file: Bitboard,
    rank: SlideMask,
    diagonals: [SlideMask; 2],
}

impl SlideMasks {
    const fn new(through: usize) -> Self {
        Self {
            file: Bitboard::from_bits(ray_bits(through, 0) | ray_bits(through, 1)),
            rank: SlideMask::new(through, 2),
            diagonals: [SlideMask::new(through, 4), SlideMask::new(through, 6)],
        }
    }
}

static SLIDE_MASKS: [SlideMasks; Square::COUNT] = {
    let mut table = [SlideMasks::new(0); Square::COUNT];
    const_for!(through in 0..Square::COUNT => { table[through] = SlideMasks::new(through); });
    table
};

#[inline(always)]
fn file_slides(from: Square, occupied: Bitboard) -> Bitboard {
    let occupancy = (occupied.bits() >> (9 * from.file() + 1)) as usize & 127;
    RANKS_REACHED[from.rank() as usize][occupancy] & SLIDE_MASKS[from.index()].file
}

#[inline(always)]
pub fn lance_slides(color: Color, from: Square, occupied: Bitboard) -> Bitboard {
    file_slides(from, occupied) & ahead(color, from)
}

#[inline(always)]
pub fn rook_slides(from: Square, occupied: Bitboard) -> Bitboard {
    file_slides(from, occupied) | SLIDE_MASKS[from.index()].rank.slides(from, occupied)
}

#[inline(always)]
pub fn bishop_slides(from: Square, occupied: Bitboard) -> Bitboard {
    let [first, second] = &SLIDE_MASKS[from.index()].diagonals;
    first.slides(from, occupied) | second.slides(from, occupied)
}

/// The file and rank through a square, without it.
#[inline(always)]
pub fn rook_lines(through: Square) -> Bitboard {
    SLIDE_MASKS[through.index()].file | SLIDE_MASKS[through.index()].rank.squares
}

/// The diagonals through a square, without it.
#[inline(always)]
pub fn bishop_lines(through: Square) -> Bitboard {
    let [first, second] = &SLIDE_MASKS[through.index()].diagonals;
    first.squares | second.squares
}

/// The squares straight ahead of `from` for `color`.
#[inline(always)]
pub fn ahead(color: Color, from: Square) -> Bitboard {
    RAYS[from.index()][color.index()]
}

/// The squares that `piece` attacks by a step or a jump.
#[inline(always)]
pub fn steps(piece: Piece, from: Square) -> Bitboard {
    STEPS[piece.code()][from.index()]
}

/// The squares around a square: for a king, its king ring (8近傍).
#[inline(always)]
pub fn ring(centre: Square) -> Bitboard {
    steps(Piece::new(Color::Black, PieceKind::King), centre)
}

/// The squares that `piece` attacks by sliding.
#[inline(always)]
pub fn slides(piece: Piece, from: Square, occupied: Bitboard) -> Bitboard {
    match piece.kind() {
        PieceKind::Lance => lance_slides(piece.color(), from, occupied),
        PieceKind::Bishop | PieceKind::Horse => bishop_slides(from, occupied),
        PieceKind::Rook | PieceKind::Dragon => rook_slides(from, occupied),
        _ => Bitboard::EMPTY,
    }
}

#[inline(always)]
pub fn attacks(piece: Piece, from: Square, occupied: Bitboard) -> Bitboard {
    steps(piece, from) | slides(piece, from, occupied)
}

/// The squares that `piece` would attack on an open board. It takes no branch on the kind of piece.
#[inline(always)]
pub fn open_attacks(piece: Piece, from: Square) -> Bitboard {
    OPEN_ATTACKS[from.index()][piece.code()]
}

#[inline(always)]
fn direction(from: Square, to: Square) -> usize {
    usize::from(DIRECTION[from.index()][to.index()])
}

/// The squares from `from` to the edge by way of `through`; none if the two share no line.
#[inline(always)]
pub fn ray(from: Square, through: Square) -> Bitboard {
    RAYS[from.index()][direction(from, through)]
}

/// The part of [`ray`] that lies past `through`.
#[inline(always)]
pub fn beyond(from: Square, through: Square) -> Bitboard {
    RAYS[through.index()][direction(from, through)]
}

/// The squares strictly between two that share a line.
#[inline(always)]
pub fn between(one: Square, other: Square) -> Bitboard {
    let direction = direction(one, other);
    RAYS[one.index()][direction] & RAYS[other.index()][direction ^ 1]
}

/// The squares on which `piece` may not stand, because it could never move again (行き所のない駒).
#[inline(always)]
pub fn dead_squares(piece: Piece) -> Bitboard {
    match piece.kind() {
        PieceKind::Pawn | PieceKind::Lance => Bitboard::far_ranks(piece.color(), 1),
        PieceKind::Knight => Bitboard::far_ranks(piece.color(), 2),
        _ => Bitboard::EMPTY,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn walk(from: Square, directions: &[(i32, i32)], occupied: Bitboard) -> Bitboard {
        let mut reached = Bitboard::EMPTY;
        for (file, rank) in directions {
            for square in (1..).map_while(|n| Square::at(from.file() + n * file, from.rank() + n * rank)) {
                reached |= Bitboard::of(square);
                if occupied.contains(square) {
                    break;
                }
            }
        }
        reached
    }

    #[test]
    fn slides_equal_a_walk_for_every_occupancy_of_every_line() {
        for from in Square::all() {
            for pair in DIRECTIONS.chunks(2) {
                let line = walk(from, pair, Bitboard::EMPTY).bits();
                let mut subset = line;
                while subset != 0 {
                    let occupied = Bitboard::from_bits(subset);
                    assert_eq!(rook_slides(from, occupied), walk(from, &DIRECTIONS[..4], occupied));
                    assert_eq!(bishop_slides(from, occupied), walk(from, &DIRECTIONS[4..], occupied));
                    subset = (subset - 1) & line;
                }
            }
        }
    }
}
