//! The feature transformer (the first layer) as the search uses it. The absolute and the king-relative part of each
//! weight are added up ahead for every king square, so that a feature costs one row.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use fearless_simd::prelude::*;
use fearless_simd::{Simd, i16x32};

use super::features::{Features, Perspective};
use super::layout::{
    self, ATTACK_STATES, HAND_ROWS, KING_ROWS, KING_SQUARES, ROWS, STATES, THREAT_ROWS, UNITS,
};
use super::threats::Threats;
use super::weights::{Row, Weights};
use crate::platform::Buffer;
use crate::shogi::{Color, Square};

/// By state and then by square, so that the few common states share few pages of memory.
type KingTable = [Row; Square::COUNT * STATES];

/// Weights ready for play. Building one takes about 90 MB, so threads share it.
pub struct Network {
    by_king: Buffer<KingTable>,
    /// The rows from [`HAND_ROWS`] on, which do not depend on the king.
    rest: Box<[Row; ROWS - HAND_ROWS]>,
    /// The practical bonus is fitted to the embedded weights' units, and would misread any others.
    pub(super) has_bonus: bool,
}

/// One side's sums while they are in registers. They wrap, so the order of updates cannot matter.
#[derive(Clone, Copy)]
struct Sums<S: Simd>([i16x32<S>; 2]);

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn load(simd: S, row: &Row) -> Self {
        Self([i16x32::from_slice(simd, &row.0[..UNITS]), i16x32::from_slice(simd, &row.0[UNITS..])])
    }

    #[inline(always)]
    fn store(self, row: &mut Row) {
        self.0[0].store_slice(&mut row.0[..UNITS]);
        self.0[1].store_slice(&mut row.0[UNITS..]);
    }

    #[inline(always)]
    fn add(&mut self, simd: S, row: &Row) {
        let Self([safety, value]) = Self::load(simd, row);
        self.0 = [self.0[0] + safety, self.0[1] + value];
    }

    #[inline(always)]
    fn subtract(&mut self, simd: S, row: &Row) {
        let Self([safety, value]) = Self::load(simd, row);
        self.0 = [self.0[0] - safety, self.0[1] - value];
    }
}

/// Where a [`KingTable`] has a state on a square, as its side sees both.
#[inline(always)]
fn index_of(square: Square, state: usize) -> usize {
    state * Square::COUNT + square.index()
}

/// The row to read for a state. All blank states share one row of zeroes, so that it stays in the cache.
#[inline(always)]
fn row_of(square: Square, state: usize, is_blank: bool) -> usize {
    std::hint::select_unpredictable(is_blank, 0, index_of(square, state))
}

impl Network {
    pub fn new(weights: &Weights) -> Self {
        let rows = weights.rows();
        let mut by_king = Buffer::<KingTable>::zeroed(KING_SQUARES);
        for (king, table) in Square::all().zip(by_king.iter_mut()) {
            for square in Square::all() {
                let [absolute, relative] = layout::places(king, square);
                // The states for no attack and for no piece stay zero, whatever a file says.
                for state in (1..ATTACK_STATES).chain(ATTACK_STATES + 8..STATES) {
                    let (one, other) = (&rows[absolute + state].0, &rows[relative + state].0);
                    table[index_of(square, state)] =
                        Row(std::array::from_fn(|lane| one[lane].wrapping_add(other[lane])));
                }
            }
        }
        let mut rest = bytemuck::zeroed_box::<[Row; ROWS - HAND_ROWS]>();
        rest.copy_from_slice(&rows[HAND_ROWS..]);
        Self { by_king, rest, has_bonus: false }
    }

    /// The network of the embedded weights, built on first use.
    pub fn embedded() -> Arc<Self> {
        static EMBEDDED: Mutex<Weak<Network>> = Mutex::new(Weak::new());
        // Held weakly, so that an engine with its own weights does not keep both in memory.
        let mut shared = EMBEDDED.lock().unwrap_or_else(PoisonError::into_inner);
        shared.upgrade().unwrap_or_else(|| {
            let network = Arc::new(Self { has_bonus: true, ..Self::new(&Weights::embedded()) });
            *shared = Arc::downgrade(&network);
            network
        })
    }

    /// A row of the weights from [`HAND_ROWS`] on.
    #[inline(always)]
    pub(super) fn row(&self, index: usize) -> &Row {
        &self.rest[index - HAND_ROWS]
    }

    /// A side's sums for [`Features::NONE`].
    #[inline(always)]
    pub(super) fn empty_sums(&self, pov: Perspective) -> &Row {
        self.row(KING_ROWS + pov.king().index())
    }

    /// A side's sums with its threat features added. Those change with almost any move, so they are not updated
    /// incrementally.
    #[inline(always)]
    pub(super) fn with_threats<S: Simd>(&self, simd: S, sums: &Row, threats: Threats) -> Row {
        let (mut total, mut row) = (Sums::load(simd, sums), *sums);
        for threat in threats.rows() {
            total.add(simd, self.row(THREAT_ROWS + threat));
        }
        total.store(&mut row);
        row
    }

    /// The incremental update (差分計算): turns each perspective's sums for `old` into its sums for `new`. Two
    /// perspectives share one pass over the changes.
    #[inline(always)]
    pub(super) fn update<S: Simd, const N: usize>(
        &self,
        simd: S,
        povs: [Perspective; N],
        (old, old_sums): (&Features, &[Row; N]),
        (new, new_sums): (&Features, &mut [Row; N]),
    ) {
        let mut sums = [Sums::load(simd, &old_sums[0]); N];
        let mut tables = [&self.by_king[0]; N];
        for n in 0..N {
            sums[n] = Sums::load(simd, &old_sums[n]);
            tables[n] = &self.by_king[povs[n].king().index()];
        }
        for square in old.attacks.changes(simd, &new.attacks) {
            for n in 0..N {
                let (side, seen) = (povs[n].side, povs[n].square(square));
                let old_row = row_of(seen, old.attack_state(side, square), old.attacks.is_blank(square));
                sums[n].subtract(simd, &tables[n][old_row]);
                let new_row = row_of(seen, new.attack_state(side, square), new.attacks.is_blank(square));
                sums[n].add(simd, &tables[n][new_row]);
            }
        }
        for square in old.pieces.changes(simd, &new.pieces) {
            for n in 0..N {
                let (side, seen) = (povs[n].side, povs[n].square(square));
                let old_row = row_of(seen, old.piece_state(side, square), old.pieces.is_blank(square));
                sums[n].subtract(simd, &tables[n][old_row]);
                let new_row = row_of(seen, new.piece_state(side, square), new.pieces.is_blank(square));
                sums[n].add(simd, &tables[n][new_row]);
            }
        }
        for owner in Color::ALL {
            for kind in old.hands[owner].differences(new.hands[owner]) {
                let (before, after) = (old.hands[owner].count(kind), new.hands[owner].count(kind));
                for nth in before.min(after)..before.max(after) {
                    for n in 0..N {
                        let row = &self.rest[layout::hand_row(owner == povs[n].side, kind, nth)];
                        if before < after { sums[n].add(simd, row) } else { sums[n].subtract(simd, row) }
                    }
                }
            }
        }
        for n in 0..N {
            sums[n].store(&mut new_sums[n]);
        }
    }
}
