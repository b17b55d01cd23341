//! The move model: how professionals move.

use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{CategoryCounts, Softmax};
use crate::platform::{Envelope, ModelFile, SerdeModel};

/// How strong players move.
#[derive(Debug, Serialize, Deserialize)]
pub struct MoveModel {
    pub frequencies: CategoryCounts,
    pub softmax: Softmax,
}

impl SerdeModel for MoveModel {
    const FORMAT: Envelope = Envelope::binary("move model", *b"SHOBUTEM", 1);

    fn check(&self) -> Result<()> {
        ensure!(self.frequencies.has_right_size() && self.softmax.has_right_size(), Self::FORMAT.damaged());
        Ok(())
    }
}

impl MoveModel {
    pub fn embedded() -> &'static Arc<Self> {
        static MODEL: LazyLock<Arc<MoveModel>> =
            LazyLock::new(|| Arc::new(MoveModel::from_embedded(include_bytes!("../../eval/moves.bin"))));
        &MODEL
    }
}
