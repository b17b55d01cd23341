//! Evaluating with a standard net: its incrementally updated first layer, and the pass through the others.

use std::sync::Arc;

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{Simd, i8x64, i16x32};
use fearless_simd_macros::simd;

use super::affine::InputPage;
use super::features::{FeatureSet, PIECES, PieceChanges, Placement};
use super::net::{Nnue, Tile};
use crate::eval::Score;
use crate::eval::accumulator_stack::AccumulatorStack;
use crate::shogi::{Board, ByColor, Color, Square};

/// One side's sums for some board.
#[derive(Clone)]
struct NnueRefreshEntry {
    sums: Box<[Tile]>,
    placement: Placement,
}

/// Both sides' sums for some board.
#[derive(Clone)]
pub struct NnueAccumulator {
    sums: ByColor<Box<[Tile]>>,
    placement: Placement,
}

/// One thread's accumulators.
pub struct NnueAccumulators {
    net: Arc<Nnue>,
    pub(in crate::eval) stack: AccumulatorStack<NnueAccumulator>,
    /// `HalfKP`'s refresh table: by side and by its king's square, the last board on which the king moved there.
    refresh_table: ByColor<Vec<NnueRefreshEntry>>,
    /// The first layer's activations, and those of the two hidden layers.
    transformed: Vec<InputPage>,
    hidden: [[InputPage; 1]; 2],
}

impl Nnue {
    /// A side's sums for [`Placement::bare`].
    fn bare_sums(&self, side: Color, kings: ByColor<Square>) -> Box<[Tile]> {
        let mut features = vec![self.features.first(side, kings); PIECES];
        if self.features == FeatureSet::KingsAndPieces {
            features.extend(Color::ALL.map(|owner| FeatureSet::king(side, owner, kings[owner])));
        }
        let mut sums: Box<[Tile]> = self.biases.as_slice().into();
        for feature in features {
            let weights = self.row(feature).iter().flat_map(|tile| tile.0);
            for (sum, weight) in sums.iter_mut().flat_map(|tile| &mut tile.0).zip(weights) {
                *sum = sum.wrapping_add(weight);
            }
        }
        sums
    }

    /// The incremental update (差分計算): `new` becomes `old`, with the first of each pair of features exchanged for the
    /// second. Sums wrap, so the order cannot matter.
    #[inline(always)]
    fn exchange<S: Simd>(
        &self,
        simd: S,
        old: &[Tile],
        pairs: &(impl Iterator<Item = [usize; 2]> + Clone),
        new: &mut [Tile],
    ) {
        let (rows, tiles) = (&*self.rows, self.biases.len());
        for (nth, (old, new)) in old.iter().zip(new).enumerate() {
            let mut sums = [i16x32::splat(simd, 0); Tile::LEN / 32];
            for (sum, old) in sums.iter_mut().zip(old.0.as_chunks::<32>().0) {
                *sum = i16x32::from_slice(simd, old);
            }
            for [removed, added] in pairs.clone() {
                let [removed, added] = [&rows[removed * tiles + nth], &rows[added * tiles + nth]];
                for (part, sum) in sums.iter_mut().enumerate() {
                    let lanes = 32 * part..32 * part + 32;
                    *sum += i16x32::from_slice(simd, &added.0[lanes.clone()])
                        - i16x32::from_slice(simd, &removed.0[lanes]);
                }
            }
            for (sum, new) in sums.into_iter().zip(new.0.as_chunks_mut::<32>().0) {
                sum.store_slice(new);
            }
        }
    }
}

impl PieceChanges {
    /// As `side` sees them, if its piece features start at `first`.
    #[inline(always)]
    fn pairs(&self, side: Color, first: usize) -> impl Iterator<Item = [usize; 2]> + Clone {
        let pairs = self.removed.iter().zip(&self.added);
        pairs.map(move |(removed, added)| {
            [first + usize::from(removed[side]), first + usize::from(added[side])]
        })
    }
}

impl NnueAccumulators {
    pub fn new(net: Arc<Nnue>) -> Self {
        let refresh_table = ByColor::from_fn(|side| {
            let entry = |kings| NnueRefreshEntry {
                sums: net.bare_sums(side, kings),
                placement: Placement::bare(kings),
            };
            let squares = Square::all().filter(|_| net.features == FeatureSet::HalfKp);
            squares.map(|king| entry(ByColor([king; 2]))).collect()
        });
        let kings = ByColor::from_fn(Square::king_home);
        let sums = ByColor::from_fn(|side| net.bare_sums(side, kings));
        let stack = AccumulatorStack::new(NnueAccumulator { sums, placement: Placement::bare(kings) });
        let transformed = vec![InputPage::zeroed(); net.biases.len()];
        Self { net, stack, refresh_table, transformed, hidden: Zeroable::zeroed() }
    }

    /// Brings this ply's accumulator up to date.
    #[simd]
    pub fn update<S: Simd>(&mut self, simd: S, board: &Board) {
        let ((old, new), net) = (self.stack.advance(), &*self.net);
        new.placement = Placement::of(board);
        let (kings, mut changes) = (new.placement.kings, PieceChanges::default());
        old.placement.compare(simd, &new.placement, &mut changes);
        for side in Color::ALL {
            let (first, sums) = (net.features.first(side, kings), &mut new.sums[side]);
            if kings != old.placement.kings && net.features == FeatureSet::KingsAndPieces {
                let moved = |owner| {
                    [old.placement.kings, kings].map(|kings| FeatureSet::king(side, owner, kings[owner]))
                };
                net.exchange(
                    simd,
                    &old.sums[side],
                    &changes.pairs(side, first).chain(Color::ALL.map(moved)),
                    sums,
                );
            } else if kings[side] != old.placement.kings[side] {
                let (entry, mut changes) =
                    (&mut self.refresh_table[side][kings[side].index()], PieceChanges::default());
                entry.placement.compare(simd, &new.placement, &mut changes);
                net.exchange(simd, &entry.sums, &changes.pairs(side, first), sums);
                entry.sums.copy_from_slice(sums);
                entry.placement = new.placement;
            } else {
                net.exchange(simd, &old.sums[side], &changes.pairs(side, first), sums);
            }
        }
    }

    /// The mover's static score.
    #[simd]
    pub fn score<S: Simd>(&mut self, simd: S, board: &Board) -> Score {
        if self.stack.nearest().placement != Placement::of(board) {
            self.update(simd, board);
        }
        let (sums, mover) = (&self.stack.nearest().sums, board.side_to_move());
        let activations: &mut [[i8; Tile::LEN]] = bytemuck::cast_slice_mut(&mut self.transformed);
        let (own, other) = activations.split_at_mut(sums[mover].len());
        for (activations, side) in [(own, mover), (other, !mover)] {
            for (activations, tile) in activations.iter_mut().zip(&sums[side]) {
                for (clipped, sums) in
                    activations.as_chunks_mut::<64>().0.iter_mut().zip(tile.0.as_chunks::<64>().0)
                {
                    let (low, high) =
                        (i16x32::from_slice(simd, &sums[..32]), i16x32::from_slice(simd, &sums[32..]));
                    low.saturating_narrow(high).max(i8x64::splat(simd, 0)).store_slice(clipped);
                }
            }
        }
        let ([first, second, output], [after_first, after_second]) = (&self.net.layers, &mut self.hidden);
        first.activate(simd, &self.transformed, &mut after_first[0]);
        second.activate(simd, after_first, &mut after_second[0]);
        self.net.scale.score(output.output(simd, after_second))
    }
}
