//! Fitting the move-ordering policy to the best moves of scored positions.

use std::fmt;

use anyhow::{Result, ensure};
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::Serialize;

use super::adagrad::{Adagrad, SoftmaxExample};
use super::softmax::{TOP_RANKS, rank};
use crate::lab::positions::dataset::{Dataset, Record};
use crate::lab::sampling::generator;
use crate::platform::ProgressSink;
use crate::policy::{OrderingFeatures, OrderingPolicy};
use crate::shogi::{Board, Move, MoveClass, Promotions};
use crate::stats::Proportion;

/// The runs of records that are shuffled together.
const RUNS_AT_ONCE: usize = 32;
/// How many choices have their features computed at once, in parallel.
const CHOICES_AT_ONCE: usize = 512;

#[derive(Serialize)]
pub struct OrderingFigures {
    pub fitted_positions: usize,
    /// How often the held-out best move is put first, in the first three, and in the first ten.
    pub top_ranks: [Proportion; 3],
}

impl fmt::Display for OrderingFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { fitted_positions, top_ranks: [first, three, ten] } = self;
        writeln!(f, "Fitted to {fitted_positions} positions, and judged on {} others.", first.cases)?;
        write!(f, "The best move is first in {first}, in the first three in {three}, ")?;
        writeln!(f, "and in the first ten in {ten}.")
    }
}

/// A position whose best move is of a kind that the policy orders.
struct BestMoveChoice {
    board: Board,
    last: Option<Move>,
    best: Move,
}

/// The choices in records that are in their file's order. A file does not say which move led to a position, but
/// the record before it often shows that.
fn choices(data: &Dataset, records: &[Record]) -> Result<Vec<BestMoveChoice>> {
    let (mut choices, mut before) = (Vec::new(), None::<Board>);
    for record in records {
        let (position, _) = data.unpack(record)?;
        let board = position.board;
        if let Some(best) = position.best_move.filter(|&mv| OrderingPolicy::applies_to(&board, mv)) {
            let last = before.and_then(|before| {
                before.legal_moves().into_iter().find(|&mv| before.key_after(mv) == board.key())
            });
            choices.push(BestMoveChoice { board: board.clone(), last, best });
        }
        before = Some(board);
    }
    Ok(choices)
}

impl BestMoveChoice {
    /// The best move, and then its rivals.
    fn moves(&self) -> Vec<Move> {
        let mut moves = vec![self.best];
        self.board.generate(MoveClass::All, Promotions::Sensible, &mut |mv| {
            if mv != self.best && OrderingPolicy::applies_to(&self.board, mv) {
                moves.push(mv);
            }
        });
        moves
    }

    #[simd]
    fn example<S: Simd>(&self, simd: S) -> SoftmaxExample {
        let (features, mut example) =
            (OrderingFeatures::of(simd, &self.board, self.last), SoftmaxExample::default());
        for mv in self.moves() {
            OrderingPolicy::for_each_weight(&features, mv, |index| example.features.push(index as u32));
            example.ends.push(example.features.len());
        }
        example
    }

    fn rank(&self, model: &OrderingPolicy) -> usize {
        let logits: Vec<f64> = dispatch!(Level::new(), simd => {
            let features = OrderingFeatures::of(simd, &self.board, self.last);
            self.moves().into_iter().map(|mv| model.logit(&features, mv).nats()).collect()
        });
        rank(&logits, 0)
    }
}

/// One pass over the data. The model is the same for a seed on any number of threads.
pub fn fit(
    data: &Dataset,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<(OrderingPolicy, OrderingFigures)> {
    let (mut learner, mut rng, mut runs) =
        (Adagrad::new(OrderingPolicy::WEIGHTS), generator(seed, 0), data.runs(seed));
    let (steps, mut fitted) = (runs.len().div_ceil(RUNS_AT_ONCE), 0);
    progress.begin(steps, "batches");
    for step in 0..steps {
        let records: Vec<Vec<Record>> = runs.by_ref().take(RUNS_AT_ONCE).collect::<Result<_>>()?;
        let batch: Vec<Vec<BestMoveChoice>> =
            records.par_iter().map(|run| choices(data, run)).collect::<Result<_>>()?;
        let mut batch: Vec<&BestMoveChoice> = batch.iter().flatten().collect();
        batch.shuffle(&mut rng);
        for some in batch.chunks(CHOICES_AT_ONCE) {
            let describe = |choice: &&BestMoveChoice| dispatch!(Level::new(), simd => choice.example(simd));
            for example in some.par_iter().map(describe).collect::<Vec<_>>() {
                learner.learn(&example, step as f32 / steps as f32);
            }
        }
        fitted += batch.len();
        progress.advance();
    }
    ensure!(fitted >= 100, "only {fitted} positions have a quiet best move; give at least 100");

    let [weights, _] = learner.weights();
    let model = OrderingPolicy::new(weights);
    let mut held_out = choices(data, &data.held_out()?)?;
    // A check has few evasions, so such positions would flatter the model.
    held_out.retain(|choice| !choice.board.in_check());
    let ranks: Vec<usize> = held_out.par_iter().map(|choice| choice.rank(&model)).collect();
    let top_ranks = TOP_RANKS.map(|most| Proportion::of(ranks.iter().map(|&rank| rank <= most)));
    Ok((model, OrderingFigures { fitted_positions: fitted, top_ranks }))
}
