//! The practical bonus: a further output of the evaluator, which says how much better than its score a position is for
//! a side that is behind against a person.

use serde::{Deserialize, Serialize};

use super::layout::UNITS;
use super::{Evaluation, Score};
use crate::shogi::Color;

/// One side's hidden units: its safeties, its values, and its values as they are gated.
pub type HiddenUnits = [[i32; UNITS]; 3];

/// No position is taken to be further than this from its score, however unlike the training games it is.
const LARGEST_BONUS: i32 = 2000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bonus {
    /// In points, on the side's own turn and on its opponent's.
    pub biases: [i16; 2],
    /// Of the side's own units and then of its opponent's, with [`Self::ONE`] for a point.
    pub weights: [[[i16; UNITS]; 3]; 2],
}

impl Bonus {
    pub const ONE: i32 = 4096;

    /// A side's bonus in points. The mover's units come first.
    #[inline(always)]
    pub fn points(&self, units: &[HiddenUnits; 2], is_mover: bool) -> i32 {
        let (role, mut sum) = (usize::from(!is_mover), 0_i32);
        for (units, weights) in [&units[role], &units[1 - role]].into_iter().zip(&self.weights) {
            for (&unit, &weight) in units.as_flattened().iter().zip(weights.as_flattened()) {
                sum = sum.wrapping_add(unit.wrapping_mul(weight.into()));
            }
        }
        (sum / Self::ONE + i32::from(self.biases[role])).clamp(-LARGEST_BONUS, LARGEST_BONUS)
    }
}

/// How much of whose bonus a search adds to every static evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steering {
    pub bonus: Bonus,
    pub side: Color,
    pub eighths: u8,
}

impl Steering {
    /// The most that is added. A search seeks out the bonus's errors too, so it gets only half.
    pub const FULL: u8 = 4;

    #[inline(always)]
    pub(super) fn apply(&self, plain: Evaluation, units: &[HiddenUnits; 2], mover: Color) -> Evaluation {
        let points = self.bonus.points(units, mover == self.side) * i32::from(self.eighths) / 8;
        let added = Score::estimate(points).for_side(mover, self.side).points();
        Evaluation::new(plain.score() + added, plain.stability)
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::eval::nnue::{FvScale, Nnue};
    use crate::eval::{EvalModel, Evaluator, Network};
    use crate::shogi::testing::random_boards;

    #[test]
    fn every_kernel_adds_one_sides_bonus_on_either_turn_and_to_a_standard_net_too() {
        let weights = [3, 5].map(|side| {
            [1, 2, 3].map(|kind| std::array::from_fn(|unit| (side * kind * unit % 17) as i16 - 8))
        });
        let bonus = Bonus { biases: [40, -70], weights };
        let net = include_bytes!("../../tests/fuzz/models/narrowest-net");
        let net = Nnue::read(&net[..], net.len() as u64, FvScale::USUAL).unwrap();
        let models = [EvalModel::embedded(), EvalModel::Standard(net.into(), Network::embedded())];
        let mut evaluators = models.each_ref().map(Evaluator::new);
        for (index, board) in random_boards(4, 2).enumerate() {
            let evaluator = &mut evaluators[index / 2 % 2];
            let is_mover = board.side_to_move() == Color::White;
            let half = bonus.points(&evaluator.activations(&board).unwrap(), is_mover) / 2;
            evaluator.steer(None);
            let plain = dispatch!(Level::new(), simd => evaluator.evaluation(simd, &board));
            let expected =
                Evaluation::new(plain.score() + if is_mover { half } else { -half }, plain.stability);
            evaluator.steer(Some(&Steering { bonus, side: Color::White, eighths: 4 }));
            for (name, level) in crate::platform::kernels() {
                assert_eq!(
                    dispatch!(level, simd => evaluator.evaluation(simd, &board)),
                    expected,
                    "{name} {board}"
                );
            }
        }
    }
}
