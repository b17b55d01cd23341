//! The evaluator's weights, and their file.

use anyhow::{Result, ensure};
use bytemuck::{Pod, Zeroable};

use super::layout::{ROW_LEN, ROWS, THREAT_ROWS, UNITS};
use crate::platform::{Envelope, ModelFile};

static EMBEDDED: &[u8] = include_bytes!(env!("EMBEDDED_WEIGHTS"));

/// A number for each safety unit, then one for each value unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Row(pub [i16; ROW_LEN]);

/// The evaluator's weights as they are stored: in parts, in the order of [`layout`](super::layout).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights(Box<[Row; ROWS]>);

impl ModelFile for Weights {
    const ENVELOPE: Envelope = Envelope {
        name: "weights file",
        magic: Some(*b"SHOBUTEW"),
        versions: 1..=2,
        units: Some(UNITS as u32),
    };

    fn from_body(version: u32, body: &[u8]) -> Result<Self> {
        // Version 1 had no threat features, and plays as it did with their rows at zero.
        let rows = if version == 1 { THREAT_ROWS } else { ROWS };
        ensure!(body.len() == rows * size_of::<Row>(), Self::ENVELOPE.damaged());
        let numbers = body.as_chunks::<2>().0.as_chunks::<ROW_LEN>().0;
        let read = |row: &[[u8; 2]; ROW_LEN]| Row(row.map(i16::from_le_bytes));
        Ok(Self::from_fn(|index| numbers.get(index).map_or(Row::zeroed(), read)))
    }

    fn to_body(&self) -> Result<Vec<u8>> {
        Ok(self.0.iter().flat_map(|row| row.0).flat_map(i16::to_le_bytes).collect())
    }
}

impl Weights {
    /// Identifies the embedded weights. The models that were fitted with them name it.
    pub const EMBEDDED_CHECKSUM: &str = env!("EMBEDDED_WEIGHTS_CHECKSUM");

    pub fn from_fn(mut row: impl FnMut(usize) -> Row) -> Self {
        let mut rows = bytemuck::zeroed_box::<[Row; ROWS]>();
        rows.iter_mut().enumerate().for_each(|(index, slot)| *slot = row(index));
        Self(rows)
    }

    /// Each weight's mean. Halves round to even, so that rounding leans neither way.
    pub fn mean(all: &[Self]) -> Self {
        let mean = |row: usize, unit: usize| {
            let sum: f64 = all.iter().map(|weights| f64::from(weights.0[row].0[unit])).sum();
            (sum / all.len() as f64).round_ties_even() as i16
        };
        Self::from_fn(|row| Row(std::array::from_fn(|unit| mean(row, unit))))
    }

    /// The weights that ship in the binary.
    pub fn embedded() -> Self {
        Self::from_embedded(EMBEDDED)
    }

    pub fn rows(&self) -> &[Row; ROWS] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_survive_their_file() {
        assert!(Weights::embedded().to_bytes().unwrap() == EMBEDDED);
    }

    #[test]
    fn a_mean_rounds_halves_to_even_and_does_not_overflow() {
        let all = |weight: i16| Weights::from_fn(|_| Row([weight; ROW_LEN]));
        for (first, second, mean) in [(2, 3, 2), (3, 4, 4), (-3, -4, -4), (i16::MAX, i16::MAX, i16::MAX)] {
            assert!(Weights::mean(&[all(first), all(second)]) == all(mean), "{first} {second}");
        }
    }

    #[test]
    fn a_file_of_version_one_opens_with_no_threats_and_needs_its_own_length() {
        let (weights, old) = (Weights::embedded(), Envelope { versions: 1..=1, ..Weights::ENVELOPE });
        let body = weights.to_body().unwrap();
        let opened = Weights::from_embedded(&old.wrap(&body[..THREAT_ROWS * size_of::<Row>()]).unwrap());
        assert!(opened.rows()[..THREAT_ROWS] == weights.rows()[..THREAT_ROWS]);
        assert!(opened.rows()[THREAT_ROWS..].iter().all(|row| *row == Row::zeroed()));
        assert!(Weights::from_bytes(&old.wrap(&body).unwrap()).is_err());
    }
}
