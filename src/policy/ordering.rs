//! The move-ordering policy: a small softmax model of the quiet moves and losing captures, quick enough to order them
//! at every node.

use std::sync::LazyLock;

use anyhow::{Context, Result};
use fearless_simd::Simd;
use serde::{Deserialize, Serialize};

use super::ordering_features::{FEATURES, MOVE_TYPES, MovingPiece};
use super::{Logit, OrderingFeatures};
use crate::platform::{Envelope, ModelFile, SerdeModel};
use crate::shogi::{Board, Material, Move, Origin, Piece, Square};

#[derive(Debug, Serialize, Deserialize)]
pub struct OrderingPolicy {
    /// The weights of each move type in turn.
    weights: Vec<i16>,
}

impl SerdeModel for OrderingPolicy {
    const FORMAT: Envelope = Envelope::binary("move-ordering policy", *b"SHOBUTEG", 1);

    fn check(&self) -> Result<()> {
        (self.weights.len() == Self::WEIGHTS).then_some(()).context(Self::FORMAT.damaged())
    }
}

/// Scores the quiet moves of one piece, with the features of its origin added up only once.
pub struct PiecePolicy<'a> {
    moving: MovingPiece,
    weights: &'a [i16; FEATURES],
    origin_sum: i32,
}

impl PiecePolicy<'_> {
    #[inline(always)]
    pub fn logit<S: Simd>(&self, features: &OrderingFeatures<S>, to: Square) -> Logit {
        let mut sum = self.origin_sum;
        features.destination_features(&self.moving, to, |feature| sum += i32::from(self.weights[feature]));
        Logit(sum)
    }
}

impl OrderingPolicy {
    pub const WEIGHTS: usize = MOVE_TYPES * FEATURES;

    /// From [`Self::WEIGHTS`] weights, in nats.
    pub fn new(weights: impl IntoIterator<Item = f32>) -> Self {
        Self { weights: weights.into_iter().map(Logit::weight).collect() }
    }

    pub fn embedded() -> &'static Self {
        static MODEL: LazyLock<OrderingPolicy> =
            LazyLock::new(|| OrderingPolicy::from_embedded(include_bytes!("../../eval/ordering.bin")));
        &MODEL
    }

    /// Whether the model applies to a legal move: it does to all but the captures that are sound by SEE.
    #[inline(always)]
    pub fn applies_to(board: &Board, mv: Move) -> bool {
        !board.is_capture(mv) || !board.see_ge(mv, Material(-100))
    }

    /// Calls `visit` with the index of each of a legal move's weights.
    #[inline(always)]
    pub fn for_each_weight<S: Simd>(features: &OrderingFeatures<S>, mv: Move, mut visit: impl FnMut(usize)) {
        features.for_each_feature(mv, |move_type, feature| visit(move_type * FEATURES + feature));
    }

    #[inline(always)]
    pub fn logit<S: Simd>(&self, features: &OrderingFeatures<S>, mv: Move) -> Logit {
        let mut sum = 0;
        Self::for_each_weight(features, mv, |index| sum += i32::from(self.weights[index]));
        Logit(sum)
    }

    /// The policy for the moves from `origin`. `piece` is as it stands before any promotion.
    #[inline(always)]
    pub fn at<S: Simd>(
        &self,
        features: &OrderingFeatures<S>,
        origin: Origin,
        piece: Piece,
        promotes: bool,
    ) -> PiecePolicy<'_> {
        let moving = features.moving_piece(origin, piece, promotes);
        let (weights, mut origin_sum): (&[i16; FEATURES], _) =
            (&self.weights.as_chunks().0[moving.move_type], 0);
        features.origin_features(origin, |feature| origin_sum += i32::from(weights[feature]));
        PiecePolicy { moving, weights, origin_sum }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::shogi::testing::{board, mv, random_boards};

    fn logit(level: Level, board: &Board, mv: Move) -> Logit {
        dispatch!(level, simd => OrderingPolicy::embedded().logit(&OrderingFeatures::of(simd, board, None), mv))
    }

    fn logits(level: Level, board: &Board) -> Vec<Logit> {
        let mut logits: Vec<_> = board.legal_moves().into_iter().map(|mv| logit(level, board, mv)).collect();
        logits.sort();
        logits
    }

    #[test]
    fn both_sides_and_every_kernel_see_alike() {
        for board in random_boards(15, 2) {
            let portable = logits(Level::baseline(), &board);
            for (name, level) in crate::platform::kernels() {
                assert_eq!(logits(level, &board.flipped()), portable, "{name} {board}");
            }
        }
    }

    #[test]
    fn a_piece_at_a_time_gives_the_same_logits() {
        for board in random_boards(16, 2) {
            for mv in board.legal_moves().into_iter().filter(|&mv| !board.is_capture(mv)) {
                let by_piece = dispatch!(Level::new(), simd => {
                    let features = OrderingFeatures::of(simd, &board, None);
                    let (policy, piece) = (OrderingPolicy::embedded(), board.moving_piece(mv));
                    policy.at(&features, mv.origin(), piece, mv.is_promotion()).logit(&features, mv.to())
                });
                assert_eq!(by_piece, logit(Level::new(), &board, mv), "{board} {mv}");
            }
        }
    }

    #[test]
    fn a_fork_of_king_and_rook_is_the_likeliest_move() {
        let board = board("lnsgk1rnl/1b7/ppppp1ppp/9/9/9/PPPPPPPPP/1B5R1/L1SGKGSNL b N 1");
        let likeliest = board.legal_moves().into_iter().max_by_key(|&mv| logit(Level::new(), &board, mv));
        assert_eq!(likeliest, Some(mv("N*4c")));
    }
}
