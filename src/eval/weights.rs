//! The weights file.

use std::io;
use std::path::Path;

use bytemuck::{Pod, Zeroable};

use super::layout::{DANGER_ROWS, ROW_LEN, ROWS, UNITS};
use crate::platform::read_model;

const MAGIC: &[u8; 8] = b"SHOBUTEW";
const VERSION: u32 = 2;
const HEADER_LEN: usize = 20;

static EMBEDDED: &[u8] = include_bytes!(env!("EMBEDDED_WEIGHTS"));

/// A number for each safety unit, then one for each worth unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Row(pub [i16; ROW_LEN]);

/// The evaluator's weights as they are stored: in parts, in the order of [`layout`](super::layout).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights(Box<[Row; ROWS]>);

#[derive(Debug, thiserror::Error)]
pub enum WeightsError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is not a Shobute weights file")]
    Foreign,
    #[error("it has format version {0}, and this Shobute reads versions up to {VERSION}")]
    Version(u32),
    #[error("it has {0} units, and this Shobute has {UNITS}")]
    Units(u32),
    #[error("it is truncated after {0} bytes")]
    Truncated(usize),
    #[error("it is damaged: its checksum does not match")]
    Damaged,
}

impl Weights {
    pub fn from_fn(mut row: impl FnMut(usize) -> Row) -> Self {
        let mut rows = bytemuck::zeroed_box::<[Row; ROWS]>();
        rows.iter_mut().enumerate().for_each(|(index, slot)| *slot = row(index));
        Self(rows)
    }

    /// The weights that ship in the binary.
    pub fn embedded() -> Self {
        Self::from_bytes(EMBEDDED).expect("the embedded weights are valid")
    }

    pub fn load(path: &Path) -> Result<Self, WeightsError> {
        Self::from_bytes(&read_model(path)?)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, WeightsError> {
        if !bytes.starts_with(MAGIC) {
            return Err(WeightsError::Foreign);
        }
        let (header, body) =
            bytes.split_at_checked(HEADER_LEN).ok_or(WeightsError::Truncated(bytes.len()))?;
        let fields = header[MAGIC.len()..].as_chunks().0;
        let [version, units, checksum] = [0, 1, 2].map(|index| u32::from_le_bytes(fields[index]));
        let rows = match version {
            // It had no dangers, and plays as it did with those at zero.
            1 => DANGER_ROWS,
            VERSION => ROWS,
            _ => return Err(WeightsError::Version(version)),
        };
        let len = rows * size_of::<Row>();
        if units as usize != UNITS {
            Err(WeightsError::Units(units))
        } else if body.len() < len {
            Err(WeightsError::Truncated(bytes.len()))
        } else if body.len() > len || crc32fast::hash(body) != checksum {
            Err(WeightsError::Damaged)
        } else {
            let numbers = body.as_chunks::<2>().0.as_chunks::<ROW_LEN>().0;
            let read = |row: &[[u8; 2]; ROW_LEN]| Row(row.map(i16::from_le_bytes));
            Ok(Self::from_fn(|index| numbers.get(index).map_or(Row::zeroed(), read)))
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let fields = [VERSION, UNITS as u32, self.checksum()].map(u32::to_le_bytes);
        [MAGIC, fields.as_flattened(), &self.body()].concat()
    }

    fn body(&self) -> Vec<u8> {
        self.0.iter().flat_map(|row| row.0).flat_map(i16::to_le_bytes).collect()
    }

    fn checksum(&self) -> u32 {
        crc32fast::hash(&self.body())
    }

    /// Identifies the embedded weights, as the models that were fitted with them name them.
    pub fn embedded_name() -> String {
        let checksum = EMBEDDED[..HEADER_LEN].last_chunk().copied().map_or(0, u32::from_le_bytes);
        format!("{checksum:08x}")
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
        assert!(Weights::embedded().to_bytes() == EMBEDDED);
    }

    #[test]
    fn a_file_of_version_one_opens_with_no_dangers() {
        let body = &EMBEDDED[HEADER_LEN..][..DANGER_ROWS * size_of::<Row>()];
        let fields = [1, UNITS as u32, crc32fast::hash(body)].map(u32::to_le_bytes);
        let weights = Weights::from_bytes(&[MAGIC, fields.as_flattened(), body].concat()).unwrap();
        assert!(weights.rows()[..DANGER_ROWS] == Weights::embedded().rows()[..DANGER_ROWS]);
        assert!(weights.rows()[DANGER_ROWS..].iter().all(|row| *row == Row::zeroed()));
    }

    #[test]
    fn each_kind_of_bad_file_is_told_apart() {
        let changed = |index: usize| {
            let mut bytes = EMBEDDED.to_vec();
            bytes[index] ^= 2;
            Weights::from_bytes(&bytes)
        };
        assert!(matches!(Weights::from_bytes(b""), Err(WeightsError::Foreign)));
        assert!(matches!(Weights::from_bytes(&EMBEDDED[..10]), Err(WeightsError::Truncated(10))));
        assert!(matches!(Weights::from_bytes(&EMBEDDED[..999]), Err(WeightsError::Truncated(999))));
        assert!(matches!(Weights::from_bytes(&[EMBEDDED, &[0]].concat()), Err(WeightsError::Damaged)));
        assert!(matches!(changed(8), Err(WeightsError::Version(0))));
        assert!(matches!(changed(12), Err(WeightsError::Units(_))));
        assert!(matches!(changed(999), Err(WeightsError::Damaged)));
    }
}
