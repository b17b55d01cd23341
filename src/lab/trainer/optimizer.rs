//! Adam with decoupled weight decay and L1 shrinkage, over the shared parameters.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::model::FloatRow;
use super::parameters::{self, EVERYWHERE, PARAMETER_ROWS, PLACE_ROWS, REST};
use crate::eval::layout::{HAND_ROWS, ROW_LEN, ROWS, STATES, THREAT_ROWS};
use crate::lab::adam::Adam;
use crate::platform::Buffer;
use crate::shogi::Square;

const EPSILON: f32 = 3e-6;
/// Factors of the learning rate. A state's own row sees few samples, so it steps slowly. The rows of hands, kings and
/// gates see the most.
const OWN_RATE: f32 = 0.3;
const REST_RATE: f32 = 2.0;
/// The share of the weight decay that applies to the rows which a place's states share, and to the threat features.
const SHARED_DECAY: f32 = 0.1;

/// A row's running mean of gradients, and of their squares.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct AdamMoments([FloatRow; 2]);

/// The state of training, apart from where it is in the data.
pub struct Optimizer {
    pub parameters: Vec<FloatRow>,
    pub moments: Vec<AdamMoments>,
    pub steps: u64,
    /// What the parameters add up to.
    weights: Buffer<FloatRow>,
}

/// How parameters are pulled towards zero, for each unit of the learning rate.
#[derive(Clone, Copy, Default)]
pub struct Shrinkage {
    pub decay: f32,
    /// The backward half of FOBOS: a fixed pull that stops at zero. It acts on the states' own rows.
    pub l1: f32,
}

/// One step's settings.
#[derive(Clone, Copy)]
struct AdamStep {
    /// Turns a sum over the batch into a mean.
    scale: f32,
    rate: f32,
    adam: Adam,
}

impl AdamStep {
    #[inline(always)]
    fn apply(
        self,
        parameters: &mut [FloatRow],
        moments: &mut [AdamMoments],
        gradient: &[FloatRow],
        shrinkage: Shrinkage,
    ) {
        let (kept, pull) = (1.0 - self.rate * shrinkage.decay, self.rate * shrinkage.l1);
        for ((row, AdamMoments([mean, square])), gradient) in parameters.iter_mut().zip(moments).zip(gradient)
        {
            for lane in 0..ROW_LEN {
                let slope = gradient.0[lane] * self.scale;
                let descent = self.adam.descent(&mut mean.0[lane], &mut square.0[lane], slope, self.rate);
                let stepped = kept * row.0[lane] - descent;
                row.0[lane] = (stepped.abs() - pull).max(0.0).copysign(stepped);
            }
        }
    }

    /// Steps one place, whose states' own gradient is the sum of `parts`.
    #[simd]
    fn place<'a, S: Simd>(
        self,
        _: S,
        (parameters, moments): (&mut [FloatRow], &mut [AdamMoments]),
        parts: impl Iterator<Item = &'a [FloatRow]>,
        shrinkage: Shrinkage,
        weights: &mut [FloatRow],
    ) {
        #[expect(clippy::large_stack_arrays, reason = "55 KB, and too hot to allocate")]
        let mut gradient = [FloatRow::ZERO; PLACE_ROWS];
        for part in parts {
            gradient.iter_mut().zip(part).for_each(|(sum, row)| sum.add(row));
        }
        parameters::share_gradient(&mut gradient);
        let own = AdamStep { rate: self.rate * OWN_RATE, ..self };
        own.apply(&mut parameters[..STATES], &mut moments[..STATES], &gradient[..STATES], shrinkage);
        let shared = Shrinkage { decay: shrinkage.decay * SHARED_DECAY, l1: 0.0 };
        self.apply(&mut parameters[STATES..], &mut moments[STATES..], &gradient[STATES..], shared);
        parameters::fold(parameters, weights);
    }
}

impl Optimizer {
    pub fn new(parameters: Vec<FloatRow>) -> Self {
        let mut weights = Buffer::zeroed(ROWS);
        parameters::fold_all(&parameters, &mut weights);
        Self { parameters, moments: vec![AdamMoments::zeroed(); PARAMETER_ROWS], steps: 0, weights }
    }

    pub fn weights(&self) -> &[FloatRow] {
        &self.weights
    }

    /// Steps down the sum of `gradients`, which are by weight and come from `samples` positions.
    pub fn step(&mut self, gradients: &[&[FloatRow]], samples: usize, rate: f32, shrinkage: Shrinkage) {
        self.steps += 1;
        let step =
            AdamStep { scale: 1.0 / samples.max(1) as f32, rate, adam: Adam::new(self.steps, EPSILON) };
        let level = Level::new();
        let parts =
            |place: usize| gradients.iter().map(move |gradient| &gradient[place * STATES..][..STATES]);

        let mut everywhere = vec![FloatRow::ZERO; STATES];
        let state = (&mut self.parameters[EVERYWHERE..REST], &mut self.moments[EVERYWHERE..REST]);
        let all_squares = (0..Square::COUNT).flat_map(parts);
        dispatch!(level, simd => step.place(simd, state, all_squares, Shrinkage::default(), &mut everywhere));

        let (places, rest) = self.weights.split_at_mut(HAND_ROWS);
        let moments = self.moments.par_chunks_exact_mut(PLACE_ROWS);
        let states = self.parameters.par_chunks_exact_mut(PLACE_ROWS).zip(moments);
        states.zip(places.par_chunks_exact_mut(STATES)).enumerate().for_each(|(place, (state, weights))| {
            dispatch!(level, simd => step.place(simd, state, parts(place), shrinkage, weights));
            if place < Square::COUNT {
                weights.iter_mut().zip(&everywhere).for_each(|(own, common)| own.add(common));
            }
        });

        let mut gradient = vec![FloatRow::ZERO; rest.len()];
        for part in gradients {
            gradient.iter_mut().zip(&part[HAND_ROWS..]).for_each(|(sum, row)| sum.add(row));
        }
        let threats = THREAT_ROWS - HAND_ROWS;
        for (rows, factor, decay) in
            [(0..threats, REST_RATE, 0.0), (threats..rest.len(), 1.0, shrinkage.decay * SHARED_DECAY)]
        {
            AdamStep { rate: rate * factor, ..step }.apply(
                &mut self.parameters[REST..][rows.clone()],
                &mut self.moments[REST..][rows.clone()],
                &gradient[rows],
                Shrinkage { decay, l1: 0.0 },
            );
        }
        rest.copy_from_slice(&self.parameters[REST..]);
    }
}
