//! Learning from games: drawing their positions, and searching the move played and its siblings.

use std::fmt;

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;

use super::batch::Batch;
use super::data::{LazyWeights, Loss, TrainingData};
use super::model::FloatRow;
use super::plan::{ThreeParts, TrainingPlan};
use super::sample::Sample;
use super::three_parts::{GameExample, set_three_part_slopes};
use crate::eval::{EvalModel, Score, Weights};
use crate::lab::sampling::generator;
use crate::policy::{MoveModel, PositionFeatures};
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
/// With a lead of more points than this many moves win, and which was played says little.
const LARGEST_RANKED_LEAD: i32 = 1500;

pub struct Games {
    fitted: Vec<ScoreSheet>,
    held_out: Vec<ScoreSheet>,
    pub parts: ThreeParts,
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

fn search(searcher: &mut Searcher, position: &Position, candidates: &[Move], depth: Depth) -> Vec<Line> {
    let request =
        Request { candidates, lines: candidates.len(), ..Request::new(position, Limits::depth(depth)) };
    searcher.search_further(&request, &Control::default()).lines
}

/// The ends of `lines`, for a [`GameExample`]. The first learns its stability from the mover's `deep` score.
fn leaves(board: &Board, lines: &[Line], deep: Option<Score>) -> Vec<(Sample, f32)> {
    let us = board.side_to_move();
    let leaf = |(index, line): (usize, &Line)| {
        let end = line.moves.iter().fold(board.clone(), |board, &mv| board.after(mv));
        let teacher = deep.filter(|_| index == 0).map(|deep| deep.for_side(end.side_to_move(), us));
        (Sample::new(&end, teacher), if end.side_to_move() == us { 1.0 } else { -1.0 })
    };
    lines.iter().enumerate().map(leaf).collect()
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

    /// The shallow lines of the played move and then of some siblings. None if the game is as good as over.
    fn lines(
        searcher: &mut Searcher,
        (position, played): (&Position, Move),
        siblings: usize,
        rng: &mut impl Rng,
    ) -> Option<Vec<Line>> {
        let mut candidates = vec![played];
        if siblings > 0 {
            // Most legal moves are absurd, and outranking them teaches nothing.
            let mut others = MoveModel::embedded().softmax.ranked(&PositionFeatures::of(position));
            others.retain(|(candidate, _)| candidate.mv != played);
            let siblings = others.sample_weighted(rng, siblings, |other| other.1.sqrt()).ok()?;
            candidates.extend(siblings.map(|(candidate, _)| candidate.mv));
        }
        let mut lines = search(searcher, position, &candidates, SHALLOW);
        lines.retain(|line| !line.score.is_decisive());
        lines.sort_by_key(|line| line.moves[0] != played);
        lines.first().filter(|line| line.moves[0] == played && line.score == line.score.capped())?;
        Some(lines)
    }

    fn three_part_example(&self, searcher: &mut Searcher, rng: &mut ChaCha8Rng) -> Option<GameExample> {
        let (game, position, played) = draw(&self.fitted, rng);
        let board = position.board();
        let siblings = if is_worth_imitating(game, board) { self.parts.siblings } else { 0 };
        let lines = Self::lines(searcher, (&position, played), siblings, rng)?;
        let deep = search(searcher, &position, &[played], DEEP).first()?.score.capped();
        Some(GameExample {
            leaves: leaves(board, &lines, Some(deep)),
            deep_win_rate: Some(deep.win_rate() as f32),
            result: game.winner.map(|winner| f32::from(winner == board.side_to_move())),
        })
    }

    /// An example for the first loss alone, which needs no deep search.
    pub(super) fn ranking_example(
        &self,
        searcher: &mut Searcher,
        rng: &mut ChaCha8Rng,
    ) -> Option<GameExample> {
        let (game, position, played) = draw(&self.fitted, rng);
        let mut lead = || search(searcher, &position, &[played], SHALLOW)[0].score.points().abs();
        if !is_worth_imitating(game, position.board()) || lead() > LARGEST_RANKED_LEAD {
            return None;
        }
        let lines = Self::lines(searcher, (&position, played), self.parts.siblings, rng)?;
        Some(GameExample {
            leaves: leaves(position.board(), &lines, None),
            deep_win_rate: None,
            result: None,
        })
    }

    /// Draws a chunk's share of an epoch's positions, and makes an `example` of each with `weights`.
    pub(super) fn examples(
        &self,
        weights: &Weights,
        seed: u64,
        (chunk, chunks_per_epoch): (u64, u64),
        example: fn(&Self, &mut Searcher, &mut ChaCha8Rng) -> Option<GameExample>,
    ) -> Vec<GameExample> {
        let count = self.parts.positions / chunks_per_epoch;
        let streams = (seed, (chunk + 1) * CHUNK.max(count));
        in_runs(weights, streams, count, |searcher, rng| {
            (0..TRIES).find_map(|_| example(self, searcher, rng))
        })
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
    weights: &Weights,
    (seed, first_stream): (u64, u64),
    count: u64,
    work: impl Fn(&mut Searcher, &mut ChaCha8Rng) -> Option<T> + Sync,
) -> Vec<T> {
    let model = EvalModel::gated(weights);
    let run = |searcher: &mut Searcher, run: u64| {
        searcher.clear();
        let mut rng = generator(seed, first_stream + run);
        (0..RUN.min(count - run * RUN)).filter_map(|_| work(searcher, &mut rng)).collect::<Vec<_>>()
    };
    let runs = (0..count.div_ceil(RUN)).into_par_iter();
    runs.map_init(|| Searcher::new(&model, TranspositionTable::small(2), 1), run).flatten().collect()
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
        Ok(self.examples(&weights(), plan.seed, (chunk, self.extent(plan).1), Self::three_part_example))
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
        let found = in_runs(weights, (0, 0), count, |searcher, rng| {
            let (game, position, played) = draw(&self.held_out, rng);
            is_worth_imitating(game, position.board())
                .then(|| search(searcher, &position, &[], SHALLOW)[0].moves[0] == played)
        });
        Ok(MoveAgreement { move_agreement: Proportion::of(found) })
    }
}
