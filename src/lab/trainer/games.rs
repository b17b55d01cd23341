//! Learning from games: drawing their positions, and making an example of each move played.

use std::fmt;

use anyhow::{Result, ensure};
use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;

use super::batch::Batch;
use super::data::{LazyWeights, Loss, TrainingData};
use super::model::FloatRow;
use super::plan::{ThreeParts, TrainingPlan};
use super::rivals::{Leaf, ranking_example, rivals};
use super::three_parts::{GameExample, set_three_part_slopes};
use crate::eval::{EvalModel, Evaluator, Weights};
use crate::lab::sampling::generator;
use crate::record::ScoreSheet;
use crate::search::{Control, Depth, Limits, Line, Request, Searcher, TranspositionTable};
use crate::shogi::{Board, Move, Position};
use crate::stats::Proportion;

const SHALLOW: Depth = 1;
const DEEP: Depth = 4;
/// How many positions are searched with one set of weights, and how many of those share a transposition table.
const CHUNK: u64 = 1 << 15;
const RUN: u64 = 256;
/// The positions that may be drawn to find one whose game is not yet decided.
const TRIES: usize = 20;
const HELD_OUT_POSITIONS: u64 = 20_000;
/// The opening is learned by heart, and says little of judgement.
const FIRST_PLY: usize = 12;

pub struct Games {
    fitted: Vec<ScoreSheet>,
    held_out: Vec<ScoreSheet>,
    pub parts: ThreeParts,
}

/// What a thread makes examples with.
pub(super) struct Workspace {
    searcher: Searcher,
    pub evaluator: Evaluator,
}

/// A position from some game, and the move played in it.
fn draw<'a>(games: &'a [ScoreSheet], rng: &mut impl Rng) -> (&'a ScoreSheet, Position, Move) {
    let game = &games[rng.random_range(0..games.len())];
    let plies = rng.random_range(FIRST_PLY..game.moves.len());
    (game, game.position(plies), game.moves[plies])
}

/// A loser's moves are not worth copying.
fn is_worth_imitating(game: &ScoreSheet, board: &Board) -> bool {
    game.winner != Some(!board.side_to_move())
}

fn best_line(searcher: &mut Searcher, position: &Position, candidates: &[Move], depth: Depth) -> Line {
    let request = Request { candidates, ..Request::new(position, Limits::depth(depth)) };
    searcher.search_further(&request, &Control::default()).best().clone()
}

impl Games {
    /// The positions to draw for an epoch, unless a user says otherwise.
    pub fn usual_positions(games: &[ScoreSheet]) -> u64 {
        games.iter().map(|game| game.moves.len() as u64).sum::<u64>().min(1_000_000)
    }

    pub fn new(mut games: Vec<ScoreSheet>, parts: ThreeParts) -> Result<Self> {
        games.retain(|game| game.moves.len() > FIRST_PLY);
        let count = games.len();
        ensure!(
            count >= 20,
            "{count} games of over {FIRST_PLY} moves are too few to train on; give at least 20"
        );
        let (held_out, fitted): (Vec<_>, Vec<_>) =
            games.into_iter().zip(1..).partition(|(_, nth)| nth % 20 == 0);
        let [fitted, held_out] =
            [fitted, held_out].map(|part| part.into_iter().map(|(game, _)| game).collect());
        Ok(Self { fitted, held_out, parts })
    }

    /// None if the game is as good as over.
    fn three_part_example(&self, workspace: &mut Workspace, rng: &mut ChaCha8Rng) -> Option<GameExample> {
        let (game, position, mv) = draw(&self.fitted, rng);
        let (board, Workspace { searcher, evaluator }) = (position.board(), workspace);
        let played = Some(Leaf::of(evaluator, board, mv)).filter(|leaf| leaf.score == leaf.score.capped())?;
        let deep = best_line(searcher, &position, &[mv], DEEP).score.capped();
        let count = if is_worth_imitating(game, board) { self.parts.siblings } else { 0 };
        let rivals = rivals(evaluator, board, (mv, played.score), count, rng);
        let rivals = rivals.iter().map(|leaf| leaf.sample(board, None));
        Some(GameExample {
            leaves: [played.sample(board, Some(deep))].into_iter().chain(rivals).collect(),
            deep_win_rate: Some(deep.win_rate() as f32),
            result: game.winner.map(|winner| f32::from(winner == board.side_to_move())),
        })
    }

    /// An example for the first loss alone, which needs no deep search.
    pub(super) fn winners_move(
        &self,
        evaluator: &mut Evaluator,
        rng: &mut ChaCha8Rng,
    ) -> Option<GameExample> {
        let (game, position, mv) = draw(&self.fitted, rng);
        let board = Some(position.board()).filter(|board| is_worth_imitating(game, board))?;
        ranking_example(evaluator, (board, mv), self.parts.siblings, rng)
    }

    /// Draws a chunk's share of an epoch's examples.
    pub(super) fn examples(
        &self,
        model: &EvalModel,
        seed: u64,
        (chunk, chunks_per_epoch): (u64, u64),
        example: impl Fn(&mut Workspace, &mut ChaCha8Rng) -> Option<GameExample> + Sync,
    ) -> Vec<GameExample> {
        let count = self.parts.positions / chunks_per_epoch;
        let streams = (seed, (chunk + 1) * CHUNK.max(count));
        in_runs(model, streams, count, |workspace, rng| (0..TRIES).find_map(|_| example(workspace, rng)))
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct MoveAgreement {
    /// How often a search of one ply finds the held-out move.
    pub move_agreement: Proportion,
}

impl fmt::Display for MoveAgreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "move agreement {} on {} held-out positions",
            self.move_agreement, self.move_agreement.cases
        )
    }
}

/// Does `work` `count` times, in runs that each have a cleared searcher and a generator of their own, so that the
/// threads make no difference.
fn in_runs<T: Send>(
    model: &EvalModel,
    (seed, first_stream): (u64, u64),
    count: u64,
    work: impl Fn(&mut Workspace, &mut ChaCha8Rng) -> Option<T> + Sync,
) -> Vec<T> {
    let workspace = || Workspace {
        searcher: Searcher::new(model, TranspositionTable::small(2), 1),
        evaluator: Evaluator::new(model),
    };
    let run = |workspace: &mut Workspace, run: u64| {
        workspace.searcher.clear();
        let mut rng = generator(seed, first_stream + run);
        (0..RUN.min(count - run * RUN)).filter_map(|_| work(workspace, &mut rng)).collect::<Vec<_>>()
    };
    let runs = (0..count.div_ceil(RUN)).into_par_iter();
    runs.map_init(workspace, run).flatten().collect()
}

impl TrainingData for Games {
    type Item = GameExample;
    type Figures = MoveAgreement;

    const IS_GAMES_ALONE: bool = true;

    fn extent(&self, _: &TrainingPlan) -> (u64, u64) {
        (self.parts.positions, self.parts.positions.div_ceil(CHUNK))
    }

    fn sizes(&self) -> Vec<u64> {
        vec![self.fitted.iter().map(|game| game.moves.len() as u64).sum()]
    }

    fn items(&self, plan: &TrainingPlan, chunk: u64, weights: LazyWeights) -> Result<Vec<GameExample>> {
        let (model, share) = (EvalModel::gated(&weights()), (chunk, self.extent(plan).1));
        Ok(self.examples(&model, plan.seed, share, |workspace, rng| self.three_part_example(workspace, rng)))
    }

    fn learn(
        &self,
        batch: &mut Batch,
        examples: &[GameExample],
        plan: &TrainingPlan,
        weights: &[FloatRow],
    ) -> Result<Loss> {
        let (examples, mut loss): (Vec<_>, _) = (examples.iter().collect(), Loss::default());
        batch.samples.extend(examples.iter().flat_map(|example| example.samples()));
        let loss_weights = [self.parts.move_weight, plan.result_weight, self.parts.depth_weight];
        batch.learn(weights, &mut |scores| loss = set_three_part_slopes(scores, &examples, loss_weights));
        Ok(loss)
    }

    fn report(&self, _: &TrainingPlan, weights: &Weights) -> Result<MoveAgreement> {
        let count =
            HELD_OUT_POSITIONS.min(self.held_out.iter().map(|game| game.moves.len() as u64 / 2).sum());
        let found = in_runs(&EvalModel::gated(weights), (0, 0), count, |workspace, rng| {
            let (game, position, played) = draw(&self.held_out, rng);
            is_worth_imitating(game, position.board())
                .then(|| best_line(&mut workspace.searcher, &position, &[], SHALLOW).moves[0] == played)
        });
        Ok(MoveAgreement { move_agreement: Proportion::of(found) })
    }
}
