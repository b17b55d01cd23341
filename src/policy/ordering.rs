//! The move-ordering policy: a small softmax model of the quiet moves and losing captures, quick enough to order them
//! at every node.

use std::sync::LazyLock;

use anyhow::{Context, Result};
use fearless_simd::Simd;
use serde::{Deserialize, Serialize};

use super::ordering_features::{FEATURES, MOVE_TYPES};
use super::{Logit, OrderingFeatures};
use crate::platform::{Envelope, ModelFile, SerdeModel};
use crate::shogi::geometry::steps;
use crate::shogi::{Bitboard, Board, Material, Move, Square};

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

    /// Calls `visit` with the logit of each quiet move that is `mv` but for going to one of `targets`. The features of
    /// their origin are added up only once.
    #[inline(always)]
    pub fn for_each_logit<S: Simd>(
        &self,
        features: &OrderingFeatures<S>,
        mv: Move,
        targets: Bitboard,
        mut visit: impl FnMut(Square, Logit),
    ) {
        let moving = features.moving_piece(mv);
        let (weights, mut origin_sum): (&[i16; FEATURES], _) =
            (&self.weights.as_chunks().0[moving.move_type], 0);
        features.origin_features(mv.origin(), |feature| origin_sum += i32::from(weights[feature]));
        // Most pieces only step, and their loop is much shorter without the code for slides.
        if moving.landing.kind().slides() {
            for to in targets {
                let (attacks, mut sum) = (moving.attacks(to), origin_sum);
                features
                    .destination_features(&moving, to, attacks, |feature| sum += i32::from(weights[feature]));
                visit(to, Logit(sum));
            }
        } else {
            for to in targets {
                let (attacks, mut sum) = (steps(moving.landing, to), origin_sum);
                features
                    .destination_features(&moving, to, attacks, |feature| sum += i32::from(weights[feature]));
                visit(to, Logit(sum));
            }
        }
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
                let mut by_piece = Vec::new();
                dispatch!(Level::new(), simd => {
                    let (features, targets) = (OrderingFeatures::of(simd, &board, None), Bitboard::of(mv.to()));
                    OrderingPolicy::embedded().for_each_logit(&features, mv, targets, |to, logit| by_piece.push((to, logit)));
                });
                assert_eq!(by_piece, [(mv.to(), logit(Level::new(), &board, mv))], "{board} {mv}");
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
