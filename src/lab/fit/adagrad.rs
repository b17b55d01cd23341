//! `AdaGrad` for a softmax over moves, which learns from one choice of a move at a time.

const RATE: f32 = 0.1;
/// What each weight's sum of squared gradients starts from. It keeps rare features small.
const INITIAL_SQUARES: f32 = 1.0;
/// A move whose gradient is smaller than this is not worth the time.
const SMALLEST_GRADIENT: f32 = 0.002;

/// One choice of a move.
#[derive(Default)]
pub struct SoftmaxExample {
    /// The indices of the weights of each move in turn.
    pub features: Vec<u32>,
    /// Where each move's features end.
    pub ends: Vec<usize>,
    pub played: usize,
    /// What each weight's slope is multiplied by.
    pub skill: f32,
}

impl SoftmaxExample {
    fn moves(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.features[start..end])
    }
}

/// A feature's common weight and its slope in the skill, with their sums of squared gradients.
#[derive(Clone, Copy)]
struct Parameter {
    weights: [f32; 2],
    squares: [f32; 2],
}

pub struct Adagrad {
    parameters: Vec<Parameter>,
    odds: Vec<f32>,
}

impl Adagrad {
    pub fn new(features: usize) -> Self {
        let start = Parameter { weights: [0.0; 2], squares: [INITIAL_SQUARES; 2] };
        Self { parameters: vec![start; features], odds: Vec::new() }
    }

    /// `done` is the share of the run that is over. In its second half the steps shrink to nothing.
    pub fn learn(&mut self, example: &SoftmaxExample, done: f32) {
        let (Self { parameters, odds }, rate) = (self, RATE * (2.0 * (1.0 - done)).min(1.0));
        let weight = |&feature: &u32| {
            let [common, slope] = parameters[feature as usize].weights;
            common + example.skill * slope
        };
        odds.clear();
        odds.extend(example.moves().map(|features| features.iter().map(weight).sum::<f32>()));
        let largest = odds.iter().copied().fold(f32::MIN, f32::max);
        for logit in odds.iter_mut() {
            *logit = libm::expf(*logit - largest);
        }
        let sum: f32 = odds.iter().sum();
        for (index, (features, odds)) in example.moves().zip(odds.iter()).enumerate() {
            let gradient = odds / sum - f32::from(index == example.played);
            for &feature in features.iter().filter(|_| gradient.abs() >= SMALLEST_GRADIENT) {
                let Parameter { weights, squares } = &mut parameters[feature as usize];
                for (lane, gradient) in [gradient, gradient * example.skill].into_iter().enumerate() {
                    squares[lane] += gradient * gradient;
                    weights[lane] -= rate * gradient / squares[lane].sqrt();
                }
            }
        }
    }

    /// The common weights and the slopes, in nats.
    pub fn weights(&self) -> [impl Iterator<Item = f32>; 2] {
        [0, 1].map(|lane| self.parameters.iter().map(move |parameter| parameter.weights[lane]))
    }
}
