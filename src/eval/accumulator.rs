//! Incrementally updated accumulators, as in NNUE: the first layer's sums are carried along the search's line, and only
//! the features that changed are subtracted and added.

use std::sync::Arc;

use bytemuck::Zeroable;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::accumulator_stack::AccumulatorStack;
use super::bonus::{HiddenUnits, Steering};
use super::features::{Features, Perspective};
use super::threats::Threats;
use super::weights::Row;
use super::{Evaluation, Network, Score, Stability};
use crate::shogi::{Board, ByColor, Color, Key, Square};

/// Both sides' sums for some board.
#[derive(Clone, Copy)]
pub(super) struct Accumulator {
    sums: ByColor<Row>,
    features: Features,
    povs: ByColor<Perspective>,
    /// The board's key, without the hands. None before the first board.
    board_key: Option<Key>,
}

impl Accumulator {
    #[inline(always)]
    fn is_of(&self, board: &Board) -> bool {
        self.board_key == Some(board.board_key()) && self.features.hands == board.hands()
    }
}

/// An entry of the refresh table: one side's sums for the last board on which its king moved to some square.
#[derive(Clone, Copy)]
struct RefreshEntry {
    sums: [Row; 1],
    features: Features,
}

/// One thread's accumulators.
pub(super) struct Accumulators {
    network: Arc<Network>,
    pub stack: AccumulatorStack<Accumulator>,
    /// The refresh table (Finny table), by king square. A king move changes every row, but the board was much the same
    /// when the king last stood there, so a refresh starts from that board.
    refresh_table: ByColor<Vec<RefreshEntry>>,
    steering: Option<Box<Steering>>,
}

impl Accumulators {
    pub fn new(network: Arc<Network>) -> Self {
        let empty = |pov| RefreshEntry { sums: [*network.empty_sums(pov)], features: Features::NONE };
        let refresh_table = ByColor::from_fn(|side| {
            Square::all().map(|real_king| empty(Perspective { side, real_king })).collect()
        });
        let povs = ByColor::from_fn(|side| Perspective { side, real_king: Square::king_home(side) });
        let sums = ByColor::from_fn(|side| *network.empty_sums(povs[side]));
        let stack =
            AccumulatorStack::new(Accumulator { sums, features: Features::NONE, povs, board_key: None });
        Self { network, stack, refresh_table, steering: None }
    }

    pub fn steer(&mut self, steering: Option<&Steering>) {
        self.steering = steering.filter(|_| self.network.has_bonus).map(|&steering| Box::new(steering));
    }

    /// Adds the bonus to another evaluator's evaluation, if this one is steered.
    #[inline(always)]
    pub fn steered<S: Simd>(&mut self, simd: S, board: &Board, plain: Evaluation) -> Evaluation {
        if self.steering.is_some()
            && let Some(units) = self.activations(simd, board)
            && let Some(steering) = &self.steering
        {
            return steering.apply(plain, &units, board.side_to_move());
        }
        plain
    }

    /// The mover's static evaluation.
    #[simd]
    pub fn evaluation<S: Simd>(&mut self, simd: S, board: &Board) -> Evaluation {
        let sums = self.sums(simd, board);
        let plain = self.network.evaluation(sums.each_ref());
        match &self.steering {
            None => plain,
            Some(steering) => {
                steering.apply(plain, &self.network.activations(sums.each_ref()), board.side_to_move())
            }
        }
    }

    /// None unless there is a bonus for these weights.
    #[simd]
    pub fn activations<S: Simd>(&mut self, simd: S, board: &Board) -> Option<[HiddenUnits; 2]> {
        let sums = self.sums(simd, board);
        self.network.has_bonus.then(|| self.network.activations(sums.each_ref()))
    }

    #[simd]
    pub fn score_and_stability<S: Simd>(&mut self, simd: S, board: &Board) -> (Score, Stability) {
        let sums = self.sums(simd, board);
        self.network.score_and_stability(sums.each_ref())
    }

    /// The mover's sums and then the other side's, with the threat features added.
    #[inline(always)]
    fn sums<S: Simd>(&mut self, simd: S, board: &Board) -> [Row; 2] {
        if !self.stack.nearest().is_of(board) {
            self.update(simd, board);
        }
        debug_assert!(!board.key().is_sampled() || self.equals_refresh(simd), "stale sums in {board}");
        let (accumulator, mut sums) = (self.stack.nearest(), [Row::zeroed(); 2]);
        let threats = Threats::of(simd, board);
        for (sum, side) in sums.iter_mut().zip([board.side_to_move(), !board.side_to_move()]) {
            *sum = self.network.with_threats(simd, &accumulator.sums[side], threats[side]);
        }
        sums
    }

    /// Whether an incrementally updated accumulator equals a refresh from the empty board.
    fn equals_refresh<S: Simd>(&self, simd: S) -> bool {
        let Accumulator { sums, features, povs, .. } = self.stack.nearest();
        let (empty, mut fresh) = (povs.0.map(|pov| *self.network.empty_sums(pov)), [Row::zeroed(); 2]);
        self.network.update(simd, povs.0, (&Features::NONE, &empty), (features, &mut fresh));
        sums.0 == fresh
    }

    /// Brings this ply's accumulator up to date.
    #[simd]
    pub fn update<S: Simd>(&mut self, simd: S, board: &Board) {
        let (old, new) = self.stack.advance();
        let povs = ByColor::from_fn(|side| Perspective::of(board, side));
        (new.features, new.povs, new.board_key) = (Features::of(simd, board), povs, Some(board.board_key()));

        if povs == old.povs {
            let start = (&old.features, &old.sums.0);
            self.network.update(simd, povs.0, start, (&new.features, &mut new.sums.0));
            return;
        }
        for side in Color::ALL {
            let (pov, mut sums) = (povs[side], [Row::zeroed()]);
            let entry = &mut self.refresh_table[side][pov.real_king.index()];
            let king_moved = pov != old.povs[side];
            let start = if king_moved {
                (&entry.features, &entry.sums)
            } else {
                (&old.features, std::array::from_ref(&old.sums[side]))
            };
            self.network.update(simd, [pov], start, (&new.features, &mut sums));
            if king_moved {
                *entry = RefreshEntry { sums, features: new.features };
            }
            new.sums[side] = sums[0];
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::shogi::testing::random_boards;

    #[test]
    fn updated_sums_equal_those_added_up_from_the_weights() {
        let weights = super::super::Weights::embedded();
        let mut evaluator = Accumulators::new(Network::embedded());
        for (index, board) in random_boards(8, 12).enumerate() {
            // Plies are skipped and taken back, as in a search.
            match index % 7 {
                0 if index > 0 => evaluator.stack.pop(),
                1 => (0..2).for_each(|_| evaluator.stack.push()),
                2 => {}
                _ => evaluator.stack.push(),
            }
            dispatch!(Level::new(), simd => evaluator.evaluation(simd, &board));
            for side in Color::ALL {
                let (pov, mut expected) = (Perspective::of(&board, side), Row::zeroed());
                let mut add = |row: &Row| {
                    expected.0.iter_mut().zip(row.0).for_each(|(sum, w)| *sum = sum.wrapping_add(w));
                };
                dispatch!(Level::new(), simd => Features::of(simd, &board).for_each(simd, pov, |feature| {
                    feature.rows(pov.king()).for_each(|row| add(&weights.rows()[row]));
                }));
                assert_eq!(evaluator.stack.nearest().sums[side], expected, "{board}");
            }
        }
    }

    #[test]
    fn an_early_update_is_used_only_for_its_own_board() {
        let network = Network::embedded();
        let boards =
            ["4k4/9/9/9/9/9/9/9/4K4 b R 1", "4k4/9/9/9/9/9/9/9/4K4 b r 1", "4k4/9/9/9/9/9/9/4G4/4K4 b R 1"]
                .map(|sfen| sfen.parse::<Board>().unwrap());
        let evaluation = |updated: Option<&Board>, board| {
            let mut evaluator = Accumulators::new(Arc::clone(&network));
            dispatch!(Level::new(), simd => {
                updated.inspect(|updated| evaluator.update(simd, updated));
                evaluator.evaluation(simd, board)
            })
        };
        for board in &boards {
            for updated in &boards {
                assert_eq!(
                    evaluation(Some(updated), board),
                    evaluation(None, board),
                    "{updated} and {board}"
                );
            }
        }
    }

    #[test]
    fn every_kernel_gives_the_portable_ones_score() {
        let network = Network::embedded();
        let scores = |level: Level| {
            let mut evaluator = Accumulators::new(Arc::clone(&network));
            random_boards(9, 8)
                .map(|board| dispatch!(level, simd => evaluator.evaluation(simd, &board)))
                .collect::<Vec<_>>()
        };
        let portable = scores(Level::baseline());
        for (name, level) in crate::platform::kernels() {
            assert_eq!(scores(level), portable, "{name}");
        }
    }
}
