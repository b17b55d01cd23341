//! The output layer: from both sides' accumulated sums to the score and the stability.
//!
//! These are plain loops over a fixed number of integers, which the compiler vectorises for each kernel.

use super::bonus::HiddenUnits;
use super::layout::{
    GATE_ONE, GATE_ROWS, OWN_GATES, SAFETY_ONE, STABILITY_ROWS, TURN_ROWS, UNITS, VALUE_ONE,
};
use super::network::Network;
use super::weights::Row;
use super::{Evaluation, Score, StabilityLevel};

/// The integer that stands for a safety of 1.
const SAFE: i32 = 4096;

/// The standard deviation, in points, by which a deeper search is expected to differ from the static score.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, serde::Serialize, serde::Deserialize)]
pub struct Stability(f64);

impl Stability {
    /// The stability of an ordinary middle game, for an evaluator that gives none.
    pub const USUAL: Self = Self(300.0);

    pub fn deviation(self) -> f64 {
        self.0
    }
}

/// A sigmoid made of two parabolas, which needs no table: 0 up to -1, a half at 0, and 1 from 1 on.
#[inline(always)]
fn sigmoid(input: i32) -> i32 {
    let x = input.clamp(-SAFETY_ONE, SAFETY_ONE);
    (SAFETY_ONE * SAFETY_ONE + x * (2 * SAFETY_ONE - x.abs())) >> (2 * SAFETY_ONE * SAFETY_ONE / SAFE).ilog2()
}

impl Network {
    /// The activations of the safety units. The mover comes first, both in `sums` and in the result.
    #[inline(always)]
    fn safeties(&self, sums: [&Row; 2]) -> [[i32; UNITS]; 2] {
        let mut safeties = [[0; UNITS]; 2];
        for (role, safety) in safeties.iter_mut().enumerate() {
            for (unit, value) in safety.iter_mut().enumerate() {
                *value =
                    sigmoid(sums[role].0[unit].saturating_add(self.row(TURN_ROWS + role).0[unit]).into());
            }
        }
        safeties
    }

    #[inline(always)]
    pub(super) fn evaluation(&self, sums: [&Row; 2]) -> Evaluation {
        // A level is half an octave, and the usual one starts three below the temperature.
        const LEVEL: i32 = ((GATE_ONE * SAFE) as f64 * std::f64::consts::LN_2 / 2.0) as i32;
        let safeties = self.safeties(sums);
        let steps = self.log_stability(&safeties).div_euclid(LEVEL) + 3;
        Evaluation::new(self.score(sums, &safeties), StabilityLevel::from_steps(steps))
    }

    /// The gate and the value of each of the value units of the mover, who has role 0, or of the other side.
    #[inline(always)]
    fn gates_and_values(
        &self,
        role: usize,
        sums: &Row,
        safeties: &[[i32; UNITS]; 2],
    ) -> impl Iterator<Item = (i32, i32)> {
        let (turn, gates) = (&self.row(TURN_ROWS + role).0, &self.row(GATE_ROWS + role).0);
        let mut gating = safeties[role];
        gating[OWN_GATES..].copy_from_slice(&safeties[1 - role][OWN_GATES..]);
        gating.into_iter().enumerate().map(move |(unit, safety)| {
            let gate = i32::from(gates[unit]) + ((i32::from(gates[UNITS + unit]) * safety) >> SAFE.ilog2());
            (gate, sums.0[UNITS + unit].saturating_add(turn[UNITS + unit]).into())
        })
    }

    /// The mover's hidden units, and then the other side's.
    #[inline(always)]
    pub(super) fn activations(&self, sums: [&Row; 2]) -> [HiddenUnits; 2] {
        let (safeties, mut activations) = (self.safeties(sums), [HiddenUnits::default(); 2]);
        for (role, [own, values, gated]) in activations.iter_mut().enumerate() {
            *own = safeties[role];
            for (unit, (gate, value)) in self.gates_and_values(role, sums[role], &safeties).enumerate() {
                (values[unit], gated[unit]) = (value, gate.wrapping_mul(value) >> GATE_ONE.ilog2());
            }
        }
        activations
    }

    #[inline(always)]
    fn score(&self, sums: [&Row; 2], safeties: &[[i32; UNITS]; 2]) -> Score {
        let mut sides = [0_i32; 2];
        for (role, side) in sides.iter_mut().enumerate() {
            for (gate, value) in self.gates_and_values(role, sums[role], safeties) {
                *side = side.wrapping_add(gate.wrapping_mul(value));
            }
        }
        let difference = i64::from(sides[0].wrapping_sub(sides[1]));
        Score::estimate((difference * Score::TEMPERATURE as i64 / i64::from(GATE_ONE * VALUE_ONE)) as i32)
    }

    /// The logarithm of the stability over the temperature, with [`GATE_ONE`] times [`SAFE`] for 1.
    #[inline(always)]
    fn log_stability(&self, safeties: &[[i32; UNITS]; 2]) -> i32 {
        let mut sum = i32::from(self.row(STABILITY_ROWS + 1).0[0]) * SAFE;
        for (&safety, &weight) in safeties.as_flattened().iter().zip(&self.row(STABILITY_ROWS).0) {
            sum = sum.wrapping_add(i32::from(safety as i16) * i32::from(weight));
        }
        sum
    }

    /// The score and the stability, without the rounding that an [`Evaluation`] has.
    pub(super) fn score_and_stability(&self, sums: [&Row; 2]) -> (Score, Stability) {
        let safeties = self.safeties(sums);
        let log = f64::from(self.log_stability(&safeties)) / f64::from(GATE_ONE * SAFE);
        (self.score(sums, &safeties), Stability((Score::TEMPERATURE * libm::exp(log)).clamp(1.0, 10_000.0)))
    }
}
