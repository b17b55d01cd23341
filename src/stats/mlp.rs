//! A multilayer perceptron (MLP) with sparse inputs and two hidden layers, of `W` and `H` units, and `O` outputs.
//!
//! Every sum is taken unit by unit in a fixed order, so each kernel gives the same numbers. The first unit of a hidden
//! layer is held at 1, which makes its weights the next layer's biases.

use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use serde::{Deserialize, Serialize};

/// The inputs that are not zero. Each call takes the next indices, so every example must make the same calls.
#[derive(Clone, Debug, Default)]
pub struct MlpInputs {
    pub active: Vec<(u32, f32)>,
    /// How many indices have been taken.
    pub len: usize,
}

impl MlpInputs {
    /// No inputs yet, with indices that follow these.
    pub fn continued(&self) -> Self {
        Self { active: Vec::with_capacity(128), len: self.len }
    }

    pub fn number(&mut self, value: f64) {
        self.active.push((self.len as u32, value as f32));
        self.len += 1;
    }

    pub fn numbers<const N: usize>(&mut self, values: [f64; N]) {
        for value in values {
            self.number(value);
        }
    }

    /// A group of `count` inputs, of which `indices` are 1.
    #[inline(always)]
    pub fn any_of(&mut self, count: usize, indices: impl IntoIterator<Item = usize>) {
        for index in indices {
            debug_assert!(index < count, "input {index} of {count}");
            self.active.push(((self.len + index) as u32, 1.0));
        }
        self.len += count;
    }

    #[inline(always)]
    pub fn one_of(&mut self, count: usize, index: usize) {
        self.any_of(count, [index]);
    }
}

#[inline(always)]
pub fn add_scaled<const N: usize>(sums: &mut [f32; N], row: &[f32; N], scale: f32) {
    sums.iter_mut().zip(row).for_each(|(sum, weight)| *sum += scale * weight);
}

/// The sum of `rows`, each times its scale.
#[inline(always)]
pub fn combine<const N: usize>(rows: &[[f32; N]], scales: &[f32]) -> [f32; N] {
    let mut sums = [0.0; N];
    for (row, &scale) in rows.iter().zip(scales) {
        add_scaled(&mut sums, row, scale);
    }
    sums
}

/// What the layers after the first layer's sums compute.
pub struct Activations<const W: usize, const H: usize, const O: usize> {
    pub first: [f32; W],
    pub second: [f32; H],
    pub outputs: [f32; O],
}

impl<const W: usize, const H: usize, const O: usize> Activations<W, H, O> {
    /// `upper` holds the second layer's weights and then the outputs'. Half of the first layer is rectified, and each
    /// of those units gates one of the other half, which lets two inputs multiply.
    #[inline(always)]
    pub fn of(sums: &[f32; W], upper: &[f32]) -> Self {
        let (second_weights, output_weights) = upper.split_at(W * H);
        let mut first = [0.0; W];
        for unit in 0..W / 2 {
            first[unit] = sums[unit].max(0.0);
            first[W / 2 + unit] = first[unit] * sums[W / 2 + unit];
        }
        first[0] = 1.0;
        let mut second: [f32; H] = combine(second_weights.as_chunks().0, &first);
        for sum in &mut second {
            *sum = sum.max(0.0);
        }
        second[0] = 1.0;
        Self { first, second, outputs: combine(output_weights.as_chunks().0, &second) }
    }
}

/// A fitted network. Nearly all its weights are the first layer's, so those are kept in a byte each.
#[derive(Debug, Serialize, Deserialize)]
pub struct Mlp<const W: usize, const H: usize, const O: usize> {
    /// For each input, the weight that a byte of 1 stands for.
    scales: Vec<f32>,
    first: Vec<i8>,
    upper: Vec<f32>,
}

impl<const W: usize, const H: usize, const O: usize> Mlp<W, H, O> {
    pub const UPPER_WEIGHTS: usize = W * H + H * O;

    pub fn new(rows: &[[f32; W]], upper: &[f32]) -> Self {
        let largest = |row: &[f32; W]| row.iter().fold(1e-6, |largest, weight| weight.abs().max(largest));
        let scales: Vec<f32> = rows.iter().map(|row| largest(row) / f32::from(i8::MAX)).collect();
        let bytes = |(row, scale): (&[f32; W], &f32)| row.map(|weight| (weight / scale).round() as i8);
        Self { first: rows.iter().zip(&scales).flat_map(bytes).collect(), scales, upper: upper.to_vec() }
    }

    /// Whether it takes so many inputs, and its weights are too small for any sum to overflow.
    pub fn is_sound(&self, inputs: usize) -> bool {
        [self.scales.len(), self.first.len(), self.upper.len()] == [inputs, inputs * W, Self::UPPER_WEIGHTS]
            && self.scales.iter().chain(&self.upper).all(|weight| weight.abs() < 1000.0)
    }

    /// The outputs for each of `cases`, which all have the `shared` inputs besides their own.
    pub fn outputs(&self, shared: &MlpInputs, cases: &[MlpInputs]) -> Vec<[f32; O]> {
        dispatch!(Level::new(), simd => forward(simd, self, shared, cases))
    }

    #[inline(always)]
    fn add(&self, mut sums: [f32; W], inputs: &MlpInputs) -> [f32; W] {
        for &(index, value) in &inputs.active {
            let (row, scale) = (&self.first.as_chunks::<W>().0[index as usize], self.scales[index as usize]);
            sums.iter_mut().zip(row).for_each(|(sum, &weight)| *sum += value * scale * f32::from(weight));
        }
        sums
    }
}

#[simd]
fn forward<S: Simd, const W: usize, const H: usize, const O: usize>(
    _: S,
    network: &Mlp<W, H, O>,
    shared: &MlpInputs,
    cases: &[MlpInputs],
) -> Vec<[f32; O]> {
    let (shared, mut outputs) = (network.add([0.0; W], shared), Vec::with_capacity(cases.len()));
    for case in cases {
        outputs.push(Activations::<W, H, O>::of(&network.add(shared, case), &network.upper).outputs);
    }
    outputs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_gives_the_same_outputs() {
        let weight = |nth: usize| (nth * 37 % 101) as f32 / 101.0 - 0.45;
        let rows: Vec<[f32; 64]> =
            (0..3).map(|row| std::array::from_fn(|unit| weight(64 * row + unit))).collect();
        let upper: Vec<f32> = (0..Mlp::<64, 16, 2>::UPPER_WEIGHTS).map(weight).collect();
        let (network, mut shared) = (Mlp::<64, 16, 2>::new(&rows, &upper), MlpInputs::default());
        shared.numbers([0.3, -1.7]);
        let mut case = shared.continued();
        case.number(0.9);
        let outputs = |level: Level| dispatch!(level, simd => forward(simd, &network, &shared, std::slice::from_ref(&case)));
        for (name, level) in crate::platform::kernels() {
            assert_eq!(outputs(level), outputs(Level::baseline()), "{name}");
        }
    }
}
