//! The trained parameters, and how they add up to the evaluator's weights (feature factorisation).
//!
//! Data is scarce, so each weight is the sum of its own parameter and of ones that it shares with similar weights: the
//! same piece however it is attacked, the same attacks by one side whatever the other's, and the same state on any
//! square. A rare weight then starts from what the similar ones have learned.

use rand::{Rng, RngExt};

use super::model::FloatRow;
use crate::eval::layout::{ATTACK_STATES, GATE_ROWS, HAND_ROWS, PLACES, ROWS, STATES, UNITS};
use crate::eval::{Row, Weights, layout};
use crate::shogi::{Piece, Square};

/// A place's parameters: one row for each state, then the rows that its states share.
pub const PLACE_ROWS: usize = STATES + 8 + 8 + Piece::CODES;
/// After the places comes one that stands for every square, and then the rows that belong to no place.
pub const EVERYWHERE: usize = PLACES * PLACE_ROWS;
pub const REST: usize = EVERYWHERE + PLACE_ROWS;
pub const PARAMETER_ROWS: usize = REST + ROWS - HAND_ROWS;

/// Each state that has weights, with each row of its place that adds to it besides its own.
fn shares() -> impl Iterator<Item = (usize, usize)> {
    let attacks =
        (1..ATTACK_STATES).flat_map(|state| [(state, STATES + state % 8), (state, STATES + 8 + state / 8)]);
    attacks.chain(
        (ATTACK_STATES + 8..STATES - 1).map(|state| (state, STATES + 16 + (state - ATTACK_STATES) / 4)),
    )
}

/// Adds up one place's parameters into its weights.
#[inline(always)]
pub fn fold(parameters: &[FloatRow], weights: &mut [FloatRow]) {
    weights.copy_from_slice(&parameters[..STATES]);
    for (state, shared) in shares() {
        weights[state].add(&parameters[shared]);
    }
}

/// Completes one place's gradient, of which the states' own rows are filled in.
#[inline(always)]
pub fn share_gradient(gradient: &mut [FloatRow; PLACE_ROWS]) {
    for (state, shared) in shares() {
        let own = gradient[state];
        gradient[shared].add(&own);
    }
}

/// Adds up all the parameters into weights.
pub fn fold_all(parameters: &[FloatRow], weights: &mut [FloatRow]) {
    let mut everywhere = vec![FloatRow::ZERO; STATES];
    fold(&parameters[EVERYWHERE..], &mut everywhere);
    for (place, weights) in weights[..HAND_ROWS].chunks_exact_mut(STATES).enumerate() {
        fold(&parameters[place * PLACE_ROWS..], weights);
        if place < Square::COUNT {
            weights.iter_mut().zip(&everywhere).for_each(|(own, common)| own.add(common));
        }
    }
    weights[HAND_ROWS..].copy_from_slice(&parameters[REST..]);
}

/// A start for training from nothing. Only the widely shared rows are random, so that a weight which is never
/// seen holds no noise.
pub fn random(rng: &mut impl Rng) -> Vec<FloatRow> {
    let mut parameters = vec![FloatRow::ZERO; PARAMETER_ROWS];
    for place in parameters[..REST].chunks_exact_mut(PLACE_ROWS) {
        for row in &mut place[STATES..STATES + 16] {
            row.0[..UNITS].fill_with(|| rng.random_range(-0.01..0.01));
        }
    }
    for row in &mut parameters[EVERYWHERE + STATES + 16..REST] {
        row.0.fill_with(|| rng.random_range(-0.03..0.03));
    }
    for role in 0..2 {
        let (floor, rise) = parameters[REST + GATE_ROWS - HAND_ROWS + role].0.split_at_mut(UNITS);
        floor.fill(-0.25);
        rise.fill(1.0);
    }
    parameters
}

/// Parameters that add up to `weights`. What the squares have in common goes back to the place for every square,
/// where decay does not wear it down.
pub fn from_weights(weights: &Weights) -> Vec<FloatRow> {
    let float = |index: usize| {
        let ones = layout::ones(index);
        FloatRow(std::array::from_fn(|lane| {
            f32::from(weights.rows()[index].0[lane]) / ones[lane / UNITS] as f32
        }))
    };
    let mut parameters = vec![FloatRow::ZERO; PARAMETER_ROWS];
    for index in 0..HAND_ROWS {
        parameters[index / STATES * PLACE_ROWS + index % STATES] = float(index);
    }
    for index in HAND_ROWS..ROWS {
        parameters[REST + index - HAND_ROWS] = float(index);
    }
    for state in 0..STATES {
        let rows: Vec<usize> = (0..Square::COUNT).map(|place| place * PLACE_ROWS + state).collect();
        factor_out(&mut parameters, &rows, EVERYWHERE + state);
    }
    for shared in STATES..PLACE_ROWS {
        let states: Vec<usize> = shares().filter(|share| share.1 == shared).map(|share| share.0).collect();
        for place in (0..REST).step_by(PLACE_ROWS) {
            let rows: Vec<usize> = states.iter().map(|state| place + state).collect();
            factor_out(&mut parameters, &rows, place + shared);
        }
    }
    parameters
}

/// Moves the mean of `rows` into the row that they share.
fn factor_out(parameters: &mut [FloatRow], rows: &[usize], shared: usize) {
    let mut mean = FloatRow::ZERO;
    for &row in rows {
        mean.add_scaled(&parameters[row], 1.0 / rows.len() as f32);
    }
    for &row in rows {
        parameters[row].add_scaled(&mean, -1.0);
    }
    parameters[shared].add(&mean);
}

/// Rounds weights to the engine's integers.
pub fn quantise(weights: &[FloatRow]) -> Weights {
    Weights::from_fn(|index| {
        let ones = layout::ones(index);
        Row(std::array::from_fn(|lane| (weights[index].0[lane] * ones[lane / UNITS] as f32).round() as i16))
    })
}
