//! A standard net's weights, ready for play.

use bytemuck::{Pod, Zeroable};

use super::affine::Affine;
use super::features::FeatureSet;
use super::scale::FvScale;
use crate::platform::Buffer;

/// As many of the first layer's sums, or weights, as are held in registers at a time. Rows are padded to whole tiles
/// with zeroes, so one kernel serves every width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Tile(pub [i16; Tile::LEN]);

impl Tile {
    pub const LEN: usize = 128;
}

pub struct Nnue {
    pub(super) features: FeatureSet,
    pub(super) biases: Vec<Tile>,
    /// A row as long as the biases for each feature.
    pub(super) rows: Buffer<Tile>,
    pub(super) layers: [Affine; 3],
    pub scale: FvScale,
}

impl Nnue {
    #[inline(always)]
    pub(super) fn row(&self, feature: usize) -> &[Tile] {
        &self.rows[feature * self.biases.len()..][..self.biases.len()]
    }
}
