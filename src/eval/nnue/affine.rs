//! A standard net's fully connected layers, with byte inputs from 0 to 127 and byte weights.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{Simd, i8x32, i8x64, i16x32, i32x16, u32x16};

/// Inputs come in fours, since that is how CPUs multiply bytes.
const GROUPS: usize = 64;
const LANES: usize = 16;
/// A hidden layer's sums are divided by two to this power.
const WEIGHT_SHIFT: u32 = 6;

/// As many inputs as one word has bits for groups.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct InputPage(pub [i8; InputPage::LEN]);

impl InputPage {
    pub const LEN: usize = 4 * GROUPS;

    #[inline(always)]
    fn groups(&self) -> &[u32; GROUPS] {
        bytemuck::cast_ref(self)
    }

    /// A bit for each group that is not all zeroes.
    #[inline(always)]
    fn active_groups<S: Simd>(&self, simd: S) -> u64 {
        let mut active = 0;
        for (nth, groups) in self.groups().as_chunks::<LANES>().0.iter().enumerate() {
            let groups: i32x16<S> = u32x16::from_slice(simd, groups).bitcast();
            active |= groups.simd_gt(0).to_bitmask() << (nth * LANES);
        }
        active
    }
}

/// For each of 16 outputs, the weights of one group of inputs.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct WeightBlock([i8; 4 * LANES]);

impl WeightBlock {
    /// Each output's sum of four products. No kernel saturates, since the inputs are below 128.
    #[inline(always)]
    fn times<S: Simd>(&self, simd: S, group: u32) -> i32x16<S> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = simd.level().as_avx512() {
            return x86::products_512(avx512, &self.0, group).simd_into(simd);
        } else if let Some(avx2) = simd.level().as_avx2() {
            return x86::products_256(avx2, &self.0, group).simd_into(simd);
        }
        let weights: i16x32<S> = i8x64::from_slice(simd, &self.0).bitcast();
        let inputs: i16x32<S> = u32x16::splat(simd, group).bitcast();
        ((weights << 8) >> 8).pairwise_dot_product(inputs & 0xff)
            + (weights >> 8).pairwise_dot_product(inputs >> 8)
    }
}

/// The portable vectors have no product of unsigned and signed bytes, which is twice as fast as widening them.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{
        _mm256_madd_epi16, _mm256_maddubs_epi16, _mm256_set1_epi16, _mm256_set1_epi32, _mm512_dpbusd_epi32,
        _mm512_set1_epi32, _mm512_setzero_si512,
    };

    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, Avx512, i8x32, i8x64, i32x8, i32x16, kernel};

    kernel!(
        #[inline(always)]
        pub(super) fn products_512(token: Avx512, weights: &[i8; 64], group: u32) -> [i32; 16] {
            let (inputs, weights) = (_mm512_set1_epi32(group as i32), i8x64::from_slice(token, weights));
            let sums: i32x16<Avx512> =
                _mm512_dpbusd_epi32(_mm512_setzero_si512(), inputs, weights.into()).simd_into(token);
            sums.into()
        }
    );

    kernel!(
        #[inline(always)]
        pub(super) fn products_256(token: Avx2, weights: &[i8; 64], group: u32) -> [i32; 16] {
            let half = |weights: &[i8]| -> i32x8<Avx2> {
                let pairs = _mm256_maddubs_epi16(
                    _mm256_set1_epi32(group as i32),
                    i8x32::from_slice(token, weights).into(),
                );
                _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)).simd_into(token)
            };
            half(&weights[..32]).combine(half(&weights[32..])).into()
        }
    );
}

pub(super) struct Affine {
    /// How many vectors of outputs are summed in one pass over the inputs: one, or two if there are more outputs.
    vectors: usize,
    biases: Vec<i32>,
    /// By pass, then by group, then by vector.
    weights: Vec<WeightBlock>,
    /// The groups that there are, if they are too few to be worth skipping those that are zero.
    few_groups: Option<u64>,
}

impl Affine {
    /// `weight` takes an output and an input.
    pub fn new(inputs: usize, biases: &[i32], weight: impl Fn(usize, usize) -> i8) -> Self {
        let (vectors, groups) =
            (if biases.len() <= LANES { 1 } else { 2 }, inputs.div_ceil(InputPage::LEN) * GROUPS);
        let outputs = biases.len().next_multiple_of(vectors * LANES);
        let mut weights = vec![WeightBlock::zeroed(); outputs / LANES * groups];
        for output in 0..biases.len() {
            let (pass, vector) = (output / LANES / vectors, output / LANES % vectors);
            for input in 0..inputs {
                let block = &mut weights[(pass * groups + input / 4) * vectors + vector];
                block.0[4 * (output % LANES) + input % 4] = weight(output, input);
            }
        }
        let biases = biases.iter().copied().chain(std::iter::repeat(0)).take(outputs).collect();
        let few_groups = (inputs < InputPage::LEN / 2).then(|| (1 << inputs.div_ceil(4)) - 1);
        Self { vectors, biases, weights, few_groups }
    }

    #[inline(always)]
    fn sums<S: Simd, const VECTORS: usize>(
        &self,
        simd: S,
        pass: usize,
        inputs: &[InputPage],
    ) -> [i32x16<S>; VECTORS] {
        let mut sums = [i32x16::splat(simd, 0); VECTORS];
        for (sum, biases) in sums.iter_mut().zip(&self.biases.as_chunks::<LANES>().0[pass * VECTORS..]) {
            *sum = i32x16::from_slice(simd, biases);
        }
        let pages = self.weights.as_chunks::<VECTORS>().0.as_chunks::<GROUPS>().0;
        for (page, weights) in inputs.iter().zip(&pages[pass * inputs.len()..]) {
            let mut active = match self.few_groups {
                Some(groups) => groups,
                None => page.active_groups(simd),
            };
            while active != 0 {
                let group = active.trailing_zeros() as usize % GROUPS;
                active &= active - 1;
                for (sum, block) in sums.iter_mut().zip(&weights[group]) {
                    *sum += block.times(simd, page.groups()[group]);
                }
            }
        }
        sums
    }

    /// A hidden layer, whose outputs are clipped to the range of the inputs.
    #[inline(always)]
    pub fn activate<S: Simd>(&self, simd: S, inputs: &[InputPage], outputs: &mut InputPage) {
        let passes = self.biases.len().div_ceil(2 * LANES);
        for (pass, outputs) in
            outputs.0.as_chunks_mut::<{ 2 * LANES }>().0.iter_mut().take(passes).enumerate()
        {
            let [low, high] = match self.vectors {
                1 => [self.sums::<S, 1>(simd, pass, inputs)[0], i32x16::splat(simd, 0)],
                _ => self.sums::<S, 2>(simd, pass, inputs),
            };
            let (low, high) = (low >> WEIGHT_SHIFT).saturating_narrow(high >> WEIGHT_SHIFT).split();
            low.saturating_narrow(high).max(i8x32::splat(simd, 0)).store_slice(outputs);
        }
    }

    /// The sum of a layer that has one output.
    #[inline(always)]
    pub fn output<S: Simd>(&self, simd: S, inputs: &[InputPage]) -> i32 {
        self.sums::<S, 1>(simd, 0, inputs)[0][0]
    }
}
