//! The kinds of weights that the engine can play with, and loading them.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::linear::Linear;
use super::nnue::{FvScale, Nnue};
use super::{Network, Weights};
use crate::platform::{ModelFile, SerdeModel, read_model};

/// Weights of any kind, which threads share.
#[derive(Clone)]
pub enum EvalModel {
    Gated(Arc<Network>),
    Linear(Arc<Linear>),
    /// With the embedded network, for the outputs that a standard net lacks: the stability and the practical bonus.
    Standard(Arc<Nnue>, Arc<Network>),
}

impl EvalModel {
    /// The name that a standard net has in its folder.
    pub const USUAL_FILE: &str = "nn.bin";

    pub fn embedded() -> Self {
        Self::Gated(Network::embedded())
    }

    pub fn gated(weights: &Weights) -> Self {
        Self::Gated(Arc::new(Network::new(weights)))
    }

    /// Tells the kinds apart by their first bytes. A standard net with no `scale` takes the one that is beside it.
    pub fn load(path: &Path, scale: Option<FvScale>) -> Result<Self> {
        let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
        let start = file.fill_buf()?;
        Ok(if start.starts_with(&Nnue::MAGIC) {
            let scale = scale.map_or_else(|| FvScale::beside(path), |scale| Ok(Some(scale)))?;
            let len = file.get_ref().metadata()?.len();
            let net = Nnue::read(file, len, scale.unwrap_or(FvScale::USUAL))?;
            Self::Standard(Arc::new(net), Network::embedded())
        } else if Linear::FORMAT.magic.is_some_and(|magic| start.starts_with(&magic)) {
            Self::Linear(Arc::new(Linear::from_bytes(&read_model(file)?)?.model))
        } else {
            Self::gated(&Weights::from_bytes(&read_model(file)?)?.model)
        })
    }
}
