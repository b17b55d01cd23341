//! The checkpoint file: everything needed to go on with a run exactly where it stopped.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Plan;
use super::model::FloatRow;
use super::optimizer::Optimizer;
use super::parameters::PARAMETER_ROWS;
use crate::platform::{Seal, write_whole};

const SEAL: Seal = Seal { name: "checkpoint", magic: b"SHOBUTEC", version: 2 };

/// Where a run stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub plan: Plan,
    /// The number of records in each training file.
    pub sizes: Vec<u64>,
    /// The windows, and their records, that have been trained on.
    pub windows: u64,
    pub records: u64,
}

#[derive(Serialize, Deserialize)]
struct Header {
    steps: u64,
    progress: Progress,
}

pub fn save(path: &Path, progress: &Progress, optimizer: &Optimizer) -> Result<()> {
    let mut body = serde_json::to_vec(&Header { steps: optimizer.steps, progress: progress.clone() })?;
    body.push(b'\n');
    for numbers in
        [bytemuck::cast_slice::<_, f32>(&optimizer.parameters), bytemuck::cast_slice(&optimizer.moments)]
    {
        body.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }
    Ok(write_whole(path, |out| out.write_all(&SEAL.wrap(&body)))?)
}

pub fn load(path: &Path) -> Result<(Progress, Optimizer)> {
    let bytes = std::fs::read(path)?;
    let body = SEAL.unwrap(&bytes)?;
    let (header, numbers) =
        body.split_at(body.iter().position(|&byte| byte == b'\n').context(SEAL.damaged())? + 1);
    let Header { steps, progress } = serde_json::from_slice(header).context(SEAL.damaged())?;
    ensure!(numbers.len() == 3 * PARAMETER_ROWS * size_of::<FloatRow>(), SEAL.damaged());
    let mut numbers = numbers.as_chunks().0.iter().map(|&number| f32::from_le_bytes(number));
    let mut fill =
        |slots: &mut [f32]| slots.iter_mut().zip(&mut numbers).for_each(|(slot, number)| *slot = number);
    let mut parameters = vec![FloatRow::ZERO; PARAMETER_ROWS];
    fill(bytemuck::cast_slice_mut(&mut parameters));
    let mut optimizer = Optimizer::new(parameters);
    fill(bytemuck::cast_slice_mut(&mut optimizer.moments));
    optimizer.steps = steps;
    Ok((progress, optimizer))
}
