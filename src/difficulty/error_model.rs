//! The error model: what a person is expected to lose in a position.
//!
//! For each likely move, and for all the rest as one, a network corrects the human model's probability in the light of
//! the searches, and says what the move would lose if it were played.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::error_inputs::{Counters, OUTPUTS};
use super::evidence::ErrorEvidence;
use crate::platform::{Envelope, SerdeModel, WeightsChecksum};
use crate::policy::probabilities;
use crate::stats::mlp::Mlp;
use crate::stats::sigmoid;

pub type ErrorNetwork = Mlp<64, 32, OUTPUTS>;

/// Each is from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Losses {
    /// The win rate that is given up with the next move.
    pub next: f64,
    /// The probability that this is an [inaccuracy](super::INACCURACY) or worse, and that it is an [error](super::ERROR).
    pub inaccuracy: f64,
    pub error: f64,
    /// The win rate that is given up with the same player's two moves after that.
    pub later: f64,
}

impl Losses {
    /// Over moves, each with its probability.
    pub fn mean(by_move: &[(f64, Self)]) -> Self {
        by_move.iter().fold(Self::default(), |sum, (probability, losses)| Self {
            next: sum.next + probability * losses.next,
            inaccuracy: sum.inaccuracy + probability * losses.inaccuracy,
            error: sum.error + probability * losses.error,
            later: sum.later + probability * losses.later,
        })
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ErrorModel {
    weights: WeightsChecksum,
    /// How many moves it was fitted to.
    pub moves: u64,
    network: ErrorNetwork,
}

impl ErrorModel {
    pub const EMBEDDED: &[u8] = include_bytes!("../../eval/errors.bin");
    pub const INPUTS: usize = 63;

    pub fn new(network: ErrorNetwork, moves: u64) -> Self {
        Self { weights: WeightsChecksum::embedded(), moves, network }
    }

    /// For each likely move, and then for the rest if there are any, its probability and what it would lose. A
    /// counter that is not among `shown` is hidden from the model.
    pub fn by_move(&self, evidence: &ErrorEvidence, shown: Counters) -> Vec<(f64, Losses)> {
        let (shared, moves) = evidence.inputs(shown);
        let outputs = self.network.outputs(&shared, &moves);
        let losses = |outputs: &[f32; OUTPUTS]| {
            let [_, next, inaccuracy, error, later] = outputs.map(|output| sigmoid(output.into()));
            if evidence.legal_moves > 1 {
                Losses { next, inaccuracy: inaccuracy.max(error), error, later }
            } else {
                Losses { later, ..Losses::default() }
            }
        };
        probabilities(evidence.logits(&outputs)).into_iter().zip(outputs.iter().map(losses)).collect()
    }

    pub fn expected(&self, evidence: &ErrorEvidence) -> Losses {
        Losses::mean(&self.by_move(evidence, Counters::Both))
    }
}

impl SerdeModel for ErrorModel {
    const FORMAT: Envelope = Envelope::binary("error model", *b"SHOBUTEE", 1);

    fn check(&self) -> Result<()> {
        ensure!(self.network.is_sound(Self::INPUTS), Self::FORMAT.damaged());
        Ok(())
    }

    fn fitted_with(&self) -> Option<&WeightsChecksum> {
        Some(&self.weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::ModelFile;

    #[test]
    fn the_shipped_model_was_fitted_with_the_shipped_weights() {
        assert!(!ErrorModel::from_bytes(ErrorModel::EMBEDDED).unwrap().is_stale);
    }
}
