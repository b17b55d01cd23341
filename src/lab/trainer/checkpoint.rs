//! The checkpoint file: everything needed to go on with a run exactly where it stopped.

use anyhow::{Context, Result, ensure};
use bytemuck::{cast_slice, cast_slice_mut};
use serde::{Deserialize, Serialize};

use super::model::FloatRow;
use super::optimizer::Optimizer;
use super::parameters::PARAMETER_ROWS;
use super::plan::TrainingPlan;
use crate::platform::{Envelope, ModelFile};

/// Where a run stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunState {
    pub plan: TrainingPlan,
    /// The number of records in each training file.
    pub sizes: Vec<u64>,
    /// The chunks, and their records, that have been trained on.
    #[serde(rename = "windows")]
    pub chunks: u64,
    pub records: u64,
}

#[derive(Serialize, Deserialize)]
struct CheckpointHeader {
    steps: u64,
    progress: RunState,
}

pub struct Checkpoint {
    pub state: RunState,
    pub optimizer: Optimizer,
}

impl ModelFile for Checkpoint {
    const ENVELOPE: Envelope = Envelope::binary("checkpoint", *b"SHOBUTEC", 2);

    fn from_body(_: u32, body: &[u8]) -> Result<Self> {
        let damaged = || Self::ENVELOPE.damaged();
        let (header, numbers) =
            body.split_at(body.iter().position(|&byte| byte == b'\n').with_context(damaged)? + 1);
        let CheckpointHeader { steps, progress } = serde_json::from_slice(header).with_context(damaged)?;
        ensure!(numbers.len() == 3 * PARAMETER_ROWS * size_of::<FloatRow>(), damaged());
        let mut numbers = numbers.as_chunks().0.iter().map(|&number| f32::from_le_bytes(number));
        let mut fill = |slots: &mut [f32]| slots.fill_with(|| numbers.next().unwrap_or_default());
        let mut parameters = vec![FloatRow::ZERO; PARAMETER_ROWS];
        fill(cast_slice_mut(&mut parameters));
        let mut optimizer = Optimizer::new(parameters);
        fill(cast_slice_mut(&mut optimizer.moments));
        optimizer.steps = steps;
        Ok(Self { state: progress, optimizer })
    }

    fn to_body(&self) -> Result<Vec<u8>> {
        let Optimizer { parameters, moments, steps, .. } = &self.optimizer;
        let mut body = serde_json::to_vec(&CheckpointHeader { steps: *steps, progress: self.state.clone() })?;
        body.push(b'\n');
        let numbers = cast_slice::<_, f32>(parameters).iter().chain(cast_slice(moments));
        body.extend(numbers.flat_map(|number| number.to_le_bytes()));
        Ok(body)
    }
}
