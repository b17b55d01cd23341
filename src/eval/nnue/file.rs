//! Reading a standard net's file. It can run to hundreds of megabytes, so it is read straight into place.

use std::io::{self, Read};

use anyhow::{Context, Result, ensure};
use bytemuck::Zeroable;

use super::affine::Affine;
use super::architecture::Architecture;
use super::net::{Nnue, Tile};
use super::scale::FvScale;
use crate::platform::Buffer;

const LONGEST_DESCRIPTION: u32 = 1 << 16;
/// The first layer's hash, less its width, in the mirrored `HalfKP`. That has the same size, and may have the same
/// description.
const MIRRORED_HASH: u32 = 0x0b6b_1d9a;

fn word(input: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    input.read_exact(&mut bytes)?;
    Ok(u32::from_le_bytes(bytes))
}

fn bytes(input: &mut impl Read, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; len];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn read_row(input: &mut impl Read, width: usize, row: &mut [Tile]) -> io::Result<()> {
    let weights = &mut bytemuck::cast_slice_mut::<Tile, i16>(row)[..width];
    input.read_exact(bytemuck::cast_slice_mut(weights))?;
    for weight in weights {
        *weight = i16::from_le(*weight);
    }
    Ok(())
}

/// `source` gives the file's input for each of the layer's `len`, or None for one that is only padding.
fn read_layer(
    input: &mut impl Read,
    (inputs, outputs): (usize, usize),
    len: usize,
    source: impl Fn(usize) -> Option<usize>,
) -> io::Result<Affine> {
    let biases: Vec<i32> =
        (0..outputs).map(|_| word(input).map(u32::cast_signed)).collect::<Result<_, _>>()?;
    let stride = Architecture::padded(inputs);
    let weights = bytes(input, outputs * stride)?;
    Ok(Affine::new(len, &biases, |output, at| source(at).map_or(0, |at| weights[output * stride + at] as i8)))
}

impl Nnue {
    /// The first bytes of every such file.
    pub const MAGIC: [u8; 4] = 0x7af3_2f16_u32.to_le_bytes();

    /// Reads a file of `len` bytes that starts with [`Self::MAGIC`].
    pub fn read(mut input: impl Read, len: u64, scale: FvScale) -> Result<Self> {
        let (input, damaged) = (&mut input, "the net is cut short or damaged, in its header");
        let described = bytes(input, 8).and_then(|_| word(input)).context(damaged)?;
        let size = len.checked_sub(12 + u64::from(described)).filter(|_| described <= LONGEST_DESCRIPTION);
        let (size, description) = (size.context(damaged)?, bytes(input, described as usize)?);
        let architecture = Architecture::of(&String::from_utf8_lossy(&description), size)?;
        let Architecture { features, width, .. } = architecture;
        ensure!(word(input)? ^ MIRRORED_HASH != 2 * width as u32, Architecture::foreign("HalfKP_vm"));

        let tiles = width.div_ceil(Tile::LEN);
        let mut biases = vec![Tile::zeroed(); tiles];
        let mut rows =
            Buffer::try_zeroed(features.count() * tiles).context("the net does not fit in memory")?;
        for row in std::iter::once(&mut biases[..]).chain(rows.chunks_exact_mut(tiles)) {
            read_row(input, width, row)?;
        }

        let (_hash, [first, second, output], side) = (word(input)?, architecture.layers(), tiles * Tile::LEN);
        let layers = [
            read_layer(input, first, 2 * side, |at| {
                (at % side < width).then_some(at / side * width + at % side)
            })?,
            read_layer(input, second, second.0, Some)?,
            read_layer(input, output, output.0, Some)?,
        ];
        Ok(Self { features, biases, rows, layers, scale })
    }
}
