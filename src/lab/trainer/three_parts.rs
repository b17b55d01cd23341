//! Shueso's three losses: the game's move should outrank its siblings, the score should foretell the result, and a
//! shallow score should agree with a deep one. All are taken after a move, once the captures have been played out.

use super::data::Loss;
use super::model::{logistic, squared_error};
use super::sample::Sample;

/// The lead over a sibling, in units of the temperature, at which the odds of outranking it grow by e.
const RANKING_SCALE: f32 = 0.05;
/// Brings the normalised losses to the size of a squared error in win rate, which the optimizer is set for.
const LOSS_SCALE: f32 = 0.005;

/// A position of a game. Scores and results are its mover's.
pub struct GameExample {
    /// The leaf of the played move, and then those of its rivals, each with 1 if the mover is to move there
    /// and -1 if not.
    pub leaves: Vec<(Sample, f32)>,
    pub deep_win_rate: Option<f32>,
    pub result: Option<f32>,
}

impl GameExample {
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        self.leaves.iter().map(|(sample, _)| sample.clone())
    }
}

/// A loss's sum over a batch, and its slope in each score.
struct Part {
    sum: f32,
    slopes: Vec<f32>,
}

/// The three losses of `examples`, given their leaves' scores, each from the side of its example's mover.
fn losses(examples: &[&GameExample], scores: &[f32]) -> [Part; 3] {
    let [mut ranking, mut result, mut depth] =
        [(); 3].map(|()| Part { sum: 0.0, slopes: vec![0.0; scores.len()] });
    let mut first = 0;
    for example in examples {
        let (played, siblings) = (scores[first], example.leaves.len() - 1);
        for (score, sibling) in scores[first + 1..=first + siblings].iter().zip(first + 1..) {
            let upset = logistic((score - played) / RANKING_SCALE);
            let slope = upset * (1.0 - upset) / RANKING_SCALE;
            ranking.sum += upset;
            ranking.slopes[sibling] += slope;
            ranking.slopes[first] -= slope;
        }
        if let Some(won) = example.result {
            result.sum -= libm::logf((1.0 - (logistic(played) - won).abs()).max(1e-6));
            result.slopes[first] = logistic(played) - won;
        }
        if let Some(deep_win_rate) = example.deep_win_rate {
            let (error, slope) = squared_error(played, deep_win_rate);
            (depth.sum, depth.slopes[first]) = (depth.sum + error, slope);
        }
        first += example.leaves.len();
    }
    [ranking, result, depth]
}

/// Replaces the scores of the examples' leaves with the slopes of the three losses, and returns the third loss. Each is
/// divided by its own size, so that its weight alone says how much it counts.
pub fn set_three_part_slopes(scores: &mut [f32], examples: &[&GameExample], weights: [f32; 3]) -> Loss {
    let signs = || examples.iter().flat_map(|example| &example.leaves).map(|(_, sign)| sign);
    scores.iter_mut().zip(signs()).for_each(|(score, sign)| *score *= sign);
    let parts = losses(examples, scores);
    for (index, (slope, sign)) in scores.iter_mut().zip(signs()).enumerate() {
        let weigh = |(part, weight): (&Part, f32)| weight * part.slopes[index] / part.sum.max(1e-6);
        let weighted = parts.iter().zip(weights).map(weigh);
        *slope = sign * LOSS_SCALE * examples.len() as f32 * weighted.sum::<f32>();
    }
    Loss(parts[2].sum.into(), examples.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::Board;

    #[test]
    fn each_slope_is_that_of_its_loss() {
        let leaves = vec![(Sample::new(&Board::start(), None), 1.0); 3];
        let (examples, scores) =
            ([&GameExample { leaves, deep_win_rate: Some(0.3), result: Some(1.0) }], [0.2, 0.35, 0.1]);
        for index in 0..scores.len() {
            let nudged = |by: f32| {
                let mut scores = scores;
                scores[index] += by;
                losses(&examples, &scores)
            };
            for ((part, above), below) in nudged(0.0).iter().zip(nudged(0.002)).zip(nudged(-0.002)) {
                assert!((part.slopes[index] - (above.sum - below.sum) / 0.004).abs() < 0.002);
            }
        }
    }
}
