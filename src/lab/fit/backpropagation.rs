//! Fitting a multilayer perceptron by backpropagation and `AdamW`. The result is the same on any number of threads.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use crate::lab::adam::Adam;
use crate::platform::Buffer;
use crate::stats::mlp::{Activations, Mlp, MlpInputs, add_scaled, combine};

/// A batch is cut into this many parts, which are worked on in parallel.
const PARTS: usize = 4;
const EPSILON: f32 = 1e-6;
/// A case whose outputs have smaller gradients than this is not worth the time.
const SMALLEST_GRADIENT: f32 = 0.001;

/// How the weights move. The learning rate rises to its peak in the first fiftieth of the steps, and then falls to 0.
#[derive(Clone, Copy)]
pub struct MlpSchedule {
    pub steps: usize,
    pub peak_rate: f32,
    pub weight_decay: f32,
}

pub struct MlpLearner<const W: usize, const H: usize, const O: usize> {
    /// The first layer's rows, and then the upper layers'.
    weights: Buffer<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    gradients: Vec<Buffer<f32>>,
    schedule: MlpSchedule,
    steps: usize,
}

/// Adds up the gradient of one part of a batch.
pub struct Backpropagation<'a, const W: usize, const H: usize, const O: usize> {
    rows: &'a [[f32; W]],
    upper: &'a [f32],
    /// The second layer's weights, by its own units.
    transposed: &'a [[f32; W]],
    gradient: &'a mut [f32],
}

impl<const W: usize, const H: usize, const O: usize> Backpropagation<'_, W, H, O> {
    /// `differentiate` is given the outputs of `cases`, and replaces each by the loss's derivative by it.
    pub fn add(&mut self, shared: &MlpInputs, cases: &[MlpInputs], differentiate: &dyn Fn(&mut [[f32; O]])) {
        dispatch!(Level::new(), simd => self.add_with(simd, shared, cases, differentiate));
    }

    #[simd]
    fn add_with<S: Simd>(
        &mut self,
        _: S,
        shared: &MlpInputs,
        cases: &[MlpInputs],
        differentiate: &dyn Fn(&mut [[f32; O]]),
    ) {
        let (shared_sums, mut passes) = (self.sums([0.0; W], shared), Vec::with_capacity(cases.len()));
        for case in cases {
            let sums = self.sums(shared_sums, case);
            passes.push((sums, Activations::<W, H, O>::of(&sums, self.upper)));
        }
        let mut slopes: Vec<[f32; O]> = passes.iter().map(|(_, pass)| pass.outputs).collect();
        differentiate(&mut slopes);
        let mut by_shared = [0.0; W];
        for ((case, (sums, pass)), slopes) in cases.iter().zip(&passes).zip(&slopes) {
            if slopes.iter().any(|slope| slope.abs() >= SMALLEST_GRADIENT) {
                let by_sums = self.through_upper(sums, pass, slopes);
                self.add_to_rows(case, &by_sums);
                add_scaled(&mut by_shared, &by_sums, 1.0);
            }
        }
        self.add_to_rows(shared, &by_shared);
    }

    #[inline(always)]
    fn sums(&self, mut sums: [f32; W], inputs: &MlpInputs) -> [f32; W] {
        for &(index, value) in &inputs.active {
            add_scaled(&mut sums, &self.rows[index as usize], value);
        }
        sums
    }

    #[inline(always)]
    fn add_to_rows(&mut self, inputs: &MlpInputs, by_sums: &[f32; W]) {
        for &(index, value) in &inputs.active {
            add_scaled(&mut self.gradient.as_chunks_mut().0[index as usize], by_sums, value);
        }
    }

    /// Adds the upper layers' gradient, and returns the derivatives by the first layer's sums.
    #[inline(always)]
    fn through_upper(&mut self, sums: &[f32; W], pass: &Activations<W, H, O>, slopes: &[f32; O]) -> [f32; W] {
        let (second, outputs) = self.gradient[self.rows.len() * W..].split_at_mut(W * H);
        let (output_weights, mut by_second) = (self.upper[W * H..].as_chunks::<O>().0, [0.0; H]);
        for (unit, row) in outputs.as_chunks_mut().0.iter_mut().enumerate() {
            add_scaled(row, slopes, pass.second[unit]);
            let slope: f32 = output_weights[unit].iter().zip(slopes).map(|(weight, by)| weight * by).sum();
            by_second[unit] = if unit > 0 && pass.second[unit] > 0.0 { slope } else { 0.0 };
        }
        for (row, &active) in second.as_chunks_mut().0.iter_mut().zip(&pass.first) {
            add_scaled(row, &by_second, active);
        }
        let (mut by_first, mut by_sums) = (combine(self.transposed, &by_second), [0.0; W]);
        by_first[0] = 0.0;
        for (gate, gated) in (0..W / 2).zip(W / 2..) {
            by_sums[gate] =
                if sums[gate] > 0.0 { by_first[gate] + by_first[gated] * sums[gated] } else { 0.0 };
            by_sums[gated] = by_first[gated] * sums[gate].max(0.0);
        }
        by_sums
    }
}

impl<const W: usize, const H: usize, const O: usize> MlpLearner<W, H, O> {
    /// The first layer's weights start within `spread` of 0.
    pub fn new(inputs: usize, spread: f32, schedule: MlpSchedule, rng: &mut impl Rng) -> Self {
        let layers = [(inputs * W, spread), (W * H, (6.0 / W as f32).sqrt()), (H * O, 1.0 / H as f32)];
        let len = inputs * W + Mlp::<W, H, O>::UPPER_WEIGHTS;
        let mut weights = Buffer::zeroed(len);
        let spreads = layers.into_iter().flat_map(|(count, spread)| std::iter::repeat_n(spread, count));
        for (weight, spread) in weights.iter_mut().zip(spreads) {
            *weight = rng.random_range(-spread..spread);
        }
        let gradients = (0..PARTS).map(|_| Buffer::zeroed(len)).collect();
        Self { weights, means: vec![0.0; len], squares: vec![0.0; len], gradients, schedule, steps: 0 }
    }

    fn layers(weights: &[f32]) -> (&[[f32; W]], &[f32]) {
        let (first, upper) = weights.split_at(weights.len() - Mlp::<W, H, O>::UPPER_WEIGHTS);
        (first.as_chunks().0, upper)
    }

    /// Takes one step. `learn` adds the gradient of each example in a part of the batch.
    pub fn step<T: Sync>(&mut self, batch: &[T], learn: impl Fn(&[T], &mut Backpropagation<W, H, O>) + Sync) {
        let (rows, upper) = Self::layers(&self.weights);
        let transposed: Vec<[f32; W]> =
            (0..H).map(|unit| std::array::from_fn(|input| upper[input * H + unit])).collect();
        let size = batch.len().div_ceil(PARTS).max(1);
        self.gradients.par_iter_mut().enumerate().for_each(|(nth, gradient)| {
            gradient.fill(0.0);
            let part = batch.chunks(size).nth(nth).unwrap_or_default();
            learn(part, &mut Backpropagation { rows, upper, transposed: &transposed, gradient });
        });
        self.descend(1.0 / batch.len() as f32);
    }

    fn descend(&mut self, scale: f32) {
        const BLOCK: usize = 4096;
        let MlpSchedule { steps, peak_rate, weight_decay } = self.schedule;
        let done = self.steps as f32 / steps as f32;
        self.steps += 1;
        let rate = peak_rate * (1.0 - done).min(50.0 * self.steps as f32 / steps as f32);
        let adam = Adam::new(self.steps as u64, EPSILON);
        let moments = self.means.par_chunks_mut(BLOCK).zip(self.squares.par_chunks_mut(BLOCK));
        let blocks = self.weights.par_chunks_mut(BLOCK).zip(moments).enumerate();
        blocks.for_each(|(nth, (weights, (means, squares)))| {
            let mut slopes = [0.0; BLOCK];
            for part in &self.gradients {
                slopes.iter_mut().zip(&part[nth * BLOCK..]).for_each(|(sum, slope)| *sum += scale * slope);
            }
            for (((weight, mean), square), slope) in weights.iter_mut().zip(means).zip(squares).zip(slopes) {
                *weight -= adam.descent(mean, square, slope, rate) + rate * weight_decay * *weight;
            }
        });
    }

    pub fn finish(&self) -> Mlp<W, H, O> {
        let (rows, upper) = Self::layers(&self.weights);
        Mlp::new(rows, upper)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::sampling::generator;

    fn inputs(left: usize, right: usize) -> (MlpInputs, [MlpInputs; 1]) {
        let mut shared = MlpInputs::default();
        shared.one_of(2, left);
        let mut own = shared.continued();
        own.one_of(2, right);
        (shared, [own])
    }

    /// The exclusive or of a shared input and a case's own, and its negative. No linear model can give it.
    fn exclusive_or(threads: usize) -> Vec<[f32; 2]> {
        let (cases, steps) = ([(0, 0), (0, 1), (1, 0), (1, 1)], 600);
        let schedule = MlpSchedule { steps, peak_rate: 0.02, weight_decay: 0.0 };
        let mut learner = MlpLearner::<16, 8, 2>::new(4, 0.5, schedule, &mut generator(1, 0));
        let learn = |part: &[(usize, usize)], gradient: &mut Backpropagation<16, 8, 2>| {
            for &(left, right) in part {
                let ((shared, own), wanted) = (inputs(left, right), f32::from(left != right));
                gradient.add(&shared, &own, &|outputs| {
                    outputs[0] = [outputs[0][0] - wanted, outputs[0][1] + wanted];
                });
            }
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (0..steps).for_each(|_| learner.step(&cases, learn)));
        let network = learner.finish();
        assert!(network.is_sound(4) && !network.is_sound(5));
        cases
            .map(|(left, right)| inputs(left, right))
            .iter()
            .flat_map(|(shared, own)| network.outputs(shared, own))
            .collect()
    }

    #[test]
    fn it_learns_the_exclusive_or_alike_on_any_number_of_threads() {
        let outputs = exclusive_or(1);
        for ([plain, negative], wanted) in outputs.iter().zip([0.0, 1.0, 1.0, 0.0]) {
            assert!((plain - wanted).abs() < 0.05 && (negative + wanted).abs() < 0.05, "{outputs:?}");
        }
        assert_eq!(exclusive_or(3), outputs);
    }
}
