//! One step of Adam, which the evaluator's trainer and the small networks' share.

/// The decay rates of the running mean of the gradients, and of that of their squares.
const BETA_1: f32 = 0.9;
const BETA_2: f32 = 0.995;

#[derive(Clone, Copy)]
pub struct Adam {
    /// The bias correction for the running squares, which start at zero.
    square_correction: f32,
    epsilon: f32,
}

impl Adam {
    /// Steps are numbered from 1. A gradient much smaller than `epsilon` hardly moves its weight.
    pub fn new(step: u64, epsilon: f32) -> Self {
        Self { square_correction: 1.0 / (1.0 - libm::powf(BETA_2, step as f32)), epsilon }
    }

    /// Updates a weight's moments by its `slope`, and returns how far it falls at the learning `rate`.
    #[inline(always)]
    pub fn descent(self, mean: &mut f32, square: &mut f32, slope: f32, rate: f32) -> f32 {
        // The tiny terms keep an unused weight's numbers from becoming subnormal, which is slow.
        *mean = BETA_1 * *mean + (1.0 - BETA_1) * slope + 1e-20;
        *square = BETA_2 * *square + (1.0 - BETA_2) * slope * slope + 1e-30;
        rate * *mean / ((*square * self.square_correction).sqrt() + self.epsilon)
    }
}
