//! The forward and backward passes of the first layer, for one thread's share of a batch.
//!
//! The weights do not fit in the cache, and one position after another would read them at random. So the sides are
//! grouped by their king's square. Within a group a feature always has the same two rows of weights, which are added up
//! only once.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f32x16};
use fearless_simd_macros::simd;

use super::model::{FloatRow, Pass};
use super::sample::Sample;
use crate::eval::features::Feature;
use crate::eval::layout::{KING_SQUARES, ROW_LEN, ROWS};
use crate::platform::Buffer;
use crate::shogi::Square;

/// The sides of a batch whose kings stand on one square.
#[derive(Default)]
struct Group {
    /// Each side's index among the batch's sums, and its range of `slots`.
    sides: Vec<(usize, Range<usize>)>,
    /// Indices into `features`.
    slots: Vec<u16>,
    /// The features that occur, once each.
    features: Vec<Feature>,
}

pub struct Batch {
    pub samples: Vec<Sample>,
    /// The gradient of each weight, summed over the samples.
    pub gradient: Buffer<FloatRow>,
    groups: Vec<Group>,
    /// Two for each sample: the first layer's sums, and later the gradient with respect to them.
    sums: Vec<FloatRow>,
    /// The weights, or later the gradient, of one group's features.
    feature_rows: Vec<FloatRow>,
}

type Vectors<S> = [f32x16<S>; ROW_LEN / 16];

#[inline(always)]
fn load<S: Simd>(simd: S, row: &FloatRow) -> Vectors<S> {
    let mut vectors = [f32x16::splat(simd, 0.0); ROW_LEN / 16];
    for (vector, lanes) in vectors.iter_mut().zip(row.0.chunks_exact(16)) {
        *vector = f32x16::from_slice(simd, lanes);
    }
    vectors
}

#[inline(always)]
fn add_to<S: Simd>(simd: S, vectors: Vectors<S>, row: &mut FloatRow) {
    for (vector, lanes) in vectors.into_iter().zip(row.0.chunks_exact_mut(16)) {
        (vector + f32x16::from_slice(simd, lanes)).store_slice(lanes);
    }
}

impl Batch {
    pub fn new() -> Self {
        let groups = (0..KING_SQUARES).map(|_| Group::default()).collect();
        let gradient = Buffer::zeroed(ROWS);
        Self { samples: Vec::new(), gradient, groups, sums: Vec::new(), feature_rows: Vec::new() }
    }

    /// Sets the gradient from the samples. `objective` is given their scores, and replaces each with the derivative of
    /// the loss with respect to it.
    pub fn learn(&mut self, weights: &[FloatRow], objective: &mut dyn FnMut(&mut [f32])) {
        dispatch!(Level::new(), simd => self.learn_with(simd, weights, objective));
    }

    #[simd]
    fn learn_with<S: Simd>(&mut self, simd: S, weights: &[FloatRow], objective: &mut dyn FnMut(&mut [f32])) {
        self.gradient.clear();
        self.group(simd);
        self.forward(simd, weights);
        let mut slopes = Vec::with_capacity(self.samples.len());
        for sums in self.sums.as_chunks().0 {
            slopes.push(Pass::forward(weights, sums).score);
        }
        objective(&mut slopes);
        for ((sample, slope), sums) in self.samples.iter().zip(slopes).zip(self.sums.as_chunks_mut().0) {
            *sums =
                Pass::forward(weights, sums).backward(weights, (slope, sample.teacher), &mut self.gradient);
        }
        self.backward(simd);
    }

    #[inline(always)]
    fn group<S: Simd>(&mut self, simd: S) {
        self.groups.iter_mut().for_each(|group| group.sides.clear());
        for (index, pov) in self.samples.iter().flat_map(|sample| sample.povs).enumerate() {
            self.groups[pov.king().index()].sides.push((index, 0..0));
        }
        let mut slot_of = vec![None; Feature::COUNT];
        for Group { sides, slots, features } in &mut self.groups {
            slot_of.fill(None);
            slots.clear();
            features.clear();
            for (index, range) in sides {
                let (sample, start) = (&self.samples[*index / 2], slots.len());
                sample.for_each_feature(simd, *index % 2, |feature| {
                    slots.push(*slot_of[feature.index()].get_or_insert_with(|| {
                        features.push(feature);
                        features.len() as u16 - 1
                    }));
                });
                *range = start..slots.len();
            }
        }
    }

    #[inline(always)]
    fn forward<S: Simd>(&mut self, simd: S, weights: &[FloatRow]) {
        self.sums.clear();
        self.sums.resize(2 * self.samples.len(), FloatRow::ZERO);
        for (king, group) in Square::all().zip(&self.groups) {
            self.feature_rows.clear();
            self.feature_rows.resize(group.features.len(), FloatRow::ZERO);
            for (feature, sum) in group.features.iter().zip(&mut self.feature_rows) {
                for row in feature.rows(king) {
                    add_to(simd, load(simd, &weights[row]), sum);
                }
            }
            for (index, range) in &group.sides {
                let mut total = load(simd, &FloatRow::ZERO);
                for &slot in &group.slots[range.clone()] {
                    for (total, part) in
                        total.iter_mut().zip(load(simd, &self.feature_rows[usize::from(slot)]))
                    {
                        *total += part;
                    }
                }
                add_to(simd, total, &mut self.sums[*index]);
            }
        }
    }

    #[inline(always)]
    fn backward<S: Simd>(&mut self, simd: S) {
        for (king, group) in Square::all().zip(&self.groups) {
            self.feature_rows.clear();
            self.feature_rows.resize(group.features.len(), FloatRow::ZERO);
            for (index, range) in &group.sides {
                let by_sums = load(simd, &self.sums[*index]);
                for &slot in &group.slots[range.clone()] {
                    add_to(simd, by_sums, &mut self.feature_rows[usize::from(slot)]);
                }
            }
            for (feature, sum) in group.features.iter().zip(&self.feature_rows) {
                for row in feature.rows(king) {
                    add_to(simd, load(simd, sum), &mut self.gradient[row]);
                }
            }
        }
    }
}
