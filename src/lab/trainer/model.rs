//! The evaluator's second layer in floating point, with its gradients.

use bytemuck::{Pod, Zeroable};

use crate::eval::layout::{GATE_ROWS, OWN_GATES, ROW_LEN, STABILITY_ROWS, TURN_ROWS, UNITS};

/// The largest gap to the teacher score that stability learns from, in units of the temperature. One sighted mate would
/// otherwise outweigh thousands of ordinary positions.
pub const WIDEST_GAP: f32 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct FloatRow(pub [f32; ROW_LEN]);

impl FloatRow {
    pub const ZERO: Self = Self([0.0; ROW_LEN]);

    #[inline(always)]
    pub fn add_scaled(&mut self, other: &Self, factor: f32) {
        for lane in 0..ROW_LEN {
            self.0[lane] += factor * other.0[lane];
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.add_scaled(other, 1.0);
    }
}

/// A sample on its way through the model. Pairs are the mover's, then the other side's.
pub struct Pass {
    sums: [FloatRow; 2],
    safeties: [[f32; UNITS]; 2],
    /// In units of the temperature.
    pub score: f32,
    /// The logarithm of the stability, in the same units.
    pub log_deviation: f32,
}

/// Which side's safety unit gates one of a side's value units.
#[inline(always)]
fn gating_side(role: usize, unit: usize) -> usize {
    if unit < OWN_GATES { role } else { 1 - role }
}

pub fn logistic(x: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-x))
}

/// The squared error in win rate, and its slope in the score.
pub fn squared_error(score: f32, target: f32) -> (f32, f32) {
    let rate = logistic(score);
    ((rate - target).powi(2), 2.0 * (rate - target) * rate * (1.0 - rate))
}

impl Pass {
    #[inline(always)]
    pub fn forward(weights: &[FloatRow], first_layer: &[FloatRow; 2]) -> Self {
        let mut sums = *first_layer;
        let mut safeties = [[0.0; UNITS]; 2];
        for role in 0..2 {
            sums[role].add(&weights[TURN_ROWS + role]);
            for (safety, sum) in safeties[role].iter_mut().zip(&sums[role].0) {
                let x = sum.clamp(-1.0, 1.0);
                *safety = 0.5 + 0.5 * x * (2.0 - x.abs());
            }
        }
        let (mut scores, mut logs) = ([0.0; UNITS], [0.0; UNITS]);
        for (role, sign) in [1.0, -1.0].into_iter().enumerate() {
            let gates = &weights[GATE_ROWS + role].0;
            for unit in 0..UNITS {
                let gate = gates[unit] + gates[UNITS + unit] * safeties[gating_side(role, unit)][unit];
                scores[unit] += sign * gate * sums[role].0[UNITS + unit];
                logs[unit] += weights[STABILITY_ROWS].0[role * UNITS + unit] * safeties[role][unit];
            }
        }
        let log_deviation = weights[STABILITY_ROWS + 1].0[0] + logs.iter().sum::<f32>();
        Self { sums, safeties, score: scores.iter().sum(), log_deviation }
    }

    /// Adds to `gradient` that of a loss whose slope in the score is `by_score`, and for the stability's own weights
    /// that of the normal likelihood of the gap to the teacher. Returns the gradient with respect to the first
    /// layer's sums.
    #[inline(always)]
    pub fn backward(
        &self,
        weights: &[FloatRow],
        (by_score, teacher): (f32, Option<f32>),
        gradient: &mut [FloatRow],
    ) -> [FloatRow; 2] {
        let by_log_deviation = teacher.map_or(0.0, |teacher| {
            let gap = (teacher - self.score).clamp(-WIDEST_GAP, WIDEST_GAP);
            (1.0 - gap * gap * libm::expf(-2.0 * self.log_deviation)).max(-50.0)
        });

        let mut by_sums = [FloatRow::ZERO; 2];
        let mut by_gating = [[0.0; UNITS]; 2];
        for (role, by_side) in [by_score, -by_score].into_iter().enumerate() {
            let (gates, mut by_gates) = (&weights[GATE_ROWS + role].0, FloatRow::ZERO);
            for unit in 0..UNITS {
                let safety = self.safeties[gating_side(role, unit)][unit];
                let by_gate = by_side * self.sums[role].0[UNITS + unit];
                by_sums[role].0[UNITS + unit] = by_side * (gates[unit] + gates[UNITS + unit] * safety);
                by_gating[role][unit] = by_gate * gates[UNITS + unit];
                (by_gates.0[unit], by_gates.0[UNITS + unit]) = (by_gate, by_gate * safety);
            }
            gradient[GATE_ROWS + role].add(&by_gates);
        }
        gradient[STABILITY_ROWS].add_scaled(&FloatRow(bytemuck::cast(self.safeties)), by_log_deviation);
        gradient[STABILITY_ROWS + 1].0[0] += by_log_deviation;

        for role in 0..2 {
            for unit in 0..UNITS {
                let slope = (1.0 - self.sums[role].0[unit].abs()).max(0.0);
                by_sums[role].0[unit] = by_gating[gating_side(role, unit)][unit] * slope;
            }
            gradient[TURN_ROWS + role].add(&by_sums[role]);
        }
        by_sums
    }
}
