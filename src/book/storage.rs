//! Where a book's bytes are kept.

use std::fs::File;
use std::io::{self, BufReader, Read};

/// A larger book stays on the disk if it can be searched there.
pub(super) const ALWAYS_IN_MEMORY: u64 = 8 << 20;
pub(super) const LARGEST_IN_MEMORY: u64 = 128 << 20;
/// The places at which a book on the disk is checked when it is opened.
pub(super) const SPOT_CHECKS: u64 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Memory,
    Disk,
}

/// A binary book. One on the disk is not mapped, since a mapped file that is cut short would crash the engine.
pub(super) enum BookBytes {
    Memory(Vec<u8>),
    Disk { reader: BufReader<File>, at: u64, len: u64 },
}

pub(super) fn read_whole(file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(LARGEST_IN_MEMORY) as usize);
    file.take(LARGEST_IN_MEMORY).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl BookBytes {
    pub fn new(file: File, storage: Storage) -> io::Result<Self> {
        Ok(match storage {
            Storage::Memory => Self::Memory(read_whole(file)?),
            Storage::Disk => Self::Disk { len: file.metadata()?.len(), at: 0, reader: BufReader::new(file) },
        })
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::Disk { len, .. } => *len,
        }
    }

    /// The caller has checked that the bytes are within [`Self::len`].
    pub fn fill(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Memory(bytes) => bytes.get(offset as usize..).unwrap_or_default().read_exact(buffer),
            Self::Disk { reader, at, .. } => {
                // This keeps the buffer, which reading in order needs.
                reader.seek_relative(offset as i64 - *at as i64)?;
                *at = offset + buffer.len() as u64;
                reader.read_exact(buffer).map_err(|cause| match cause.kind() {
                    io::ErrorKind::UnexpectedEof => {
                        io::Error::other(format!("byte {offset}: the file was cut short while in use"))
                    }
                    _ => cause,
                })
            }
        }
    }

    /// Which of `count` entries are checked on opening: all in memory, and on the disk a spread of them that ends
    /// with the last.
    pub fn entries_to_check(&self, count: u64) -> impl Iterator<Item = u64> + use<> {
        let step = if matches!(self, Self::Memory(_)) { 1 } else { count.div_ceil(SPOT_CHECKS).max(1) };
        let last = count.checked_sub(1);
        (0..last.unwrap_or(0)).step_by(step as usize).chain(last)
    }
}

/// The `N` bytes at `offset` in an entry.
pub(super) fn field<const N: usize>(entry: &[u8], offset: usize) -> [u8; N] {
    std::array::from_fn(|index| entry[offset + index])
}
