//! Shueso's learning from games. It has three losses: the game's move should outrank its siblings, the score should
//! foretell the result, and a shallow score should agree with a deep one. All are taken at the ends of shallow lines.

use std::fmt;

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rayon::prelude::*;
use serde::Serialize;

use super::batch::Batch;
use super::data::{LazyWeights, Loss, TrainingData};
use super::model::{FloatRow, logistic, squared_error};
use super::plan::{ThreeParts, TrainingPlan};
use super::sample::Sample;
use crate::eval::{EvalModel, Weights};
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
/// The lead over a sibling, in units of the temperature, at which the odds of outranking it grow by e.
const RANKING_SCALE: f32 = 0.2;
/// Brings the normalised losses to the size of a squared error in win rate, which the optimizer is set for.
const LOSS_SCALE: f32 = 0.005;

pub struct Games {
    fitted: Vec<ScoreSheet>,
    held_out: Vec<ScoreSheet>,
    parts: ThreeParts,
}

/// A position of a game. Scores and results are its mover's.
pub struct GameExample {
    /// The ends of the played move's line, and then of its siblings', each with 1 if the mover is to move there
    /// and -1 if not.
    leaves: Vec<(Sample, f32)>,
    deep_win_rate: f32,
    result: Option<f32>,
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

    /// None if the game is as good as over there.
    fn example(&self, searcher: &mut Searcher, rng: &mut impl Rng) -> Option<GameExample> {
        let (game, position, played) = draw(&self.fitted, rng);
        let (board, us) = (position.board(), position.board().side_to_move());
        let mut candidates = vec![played];
        if is_worth_imitating(game, board) {
            // Most legal moves are absurd, and outranking them teaches nothing.
            let mut others = MoveModel::embedded().softmax.ranked(&PositionFeatures::of(&position));
            others.retain(|(candidate, _)| candidate.mv != played);
            let siblings = others.sample_weighted(rng, self.parts.siblings, |other| other.1.sqrt()).ok()?;
            candidates.extend(siblings.map(|(candidate, _)| candidate.mv));
        }
        let mut lines = search(searcher, &position, &candidates, SHALLOW);
        lines.retain(|line| !line.score.is_decisive());
        lines.sort_by_key(|line| line.moves[0] != played);
        lines.first().filter(|line| line.moves[0] == played && line.score == line.score.capped())?;
        let deep = search(searcher, &position, &[played], DEEP).first()?.score.capped();
        let leaf = |(index, line): (usize, &Line)| {
            let end = line.moves.iter().fold(board.clone(), |board, &mv| board.after(mv));
            let teacher = (index == 0).then(|| deep.for_side(end.side_to_move(), us));
            (Sample::new(&end, teacher), if end.side_to_move() == us { 1.0 } else { -1.0 })
        };
        Some(GameExample {
            leaves: lines.iter().enumerate().map(leaf).collect(),
            deep_win_rate: deep.win_rate() as f32,
            result: game.winner.map(|winner| f32::from(winner == us)),
        })
    }
}

/// A loss's sum over a batch, and its slope in each score.
struct Part {
    sum: f32,
    slopes: Vec<f32>,
}

/// The three losses of `examples`, given their leaves' scores, each from the side of its example's mover.
fn losses(examples: &[GameExample], scores: &[f32]) -> [Part; 3] {
    let [mut ranking, mut result, mut depth] =
        [(); 3].map(|()| Part { sum: 0.0, slopes: vec![0.0; scores.len()] });
    let mut first = 0;
    for example in examples {
        let (played, siblings) = (scores[first], example.leaves.len() - 1);
        for (score, sibling) in scores[first + 1..=first + siblings].iter().zip(first + 1..) {
            let upset = logistic((score - played) / RANKING_SCALE);
            let slope = upset * (1.0 - upset) / RANKING_SCALE / siblings as f32;
            ranking.sum += upset / siblings as f32;
            ranking.slopes[sibling] += slope;
            ranking.slopes[first] -= slope;
        }
        if let Some(won) = example.result {
            result.sum -= libm::logf((1.0 - (logistic(played) - won).abs()).max(1e-6));
            result.slopes[first] = logistic(played) - won;
        }
        let (error, slope) = squared_error(played, example.deep_win_rate);
        (depth.sum, depth.slopes[first]) = (depth.sum + error, slope);
        first += example.leaves.len();
    }
    [ranking, result, depth]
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
    work: impl Fn(&mut Searcher, &mut rand_chacha::ChaCha8Rng) -> Option<T> + Sync,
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

    fn extent(&self, _: &TrainingPlan) -> (u64, u64) {
        (self.parts.positions, self.parts.positions.div_ceil(CHUNK))
    }

    fn sizes(&self) -> Vec<u64> {
        vec![self.fitted.iter().map(|game| game.moves.len() as u64).sum()]
    }

    fn items(&self, plan: &TrainingPlan, chunk: u64, weights: LazyWeights) -> Result<Vec<GameExample>> {
        let (positions, chunks) = self.extent(plan);
        let streams = (plan.seed, (chunk + 1) * CHUNK);
        let example =
            |searcher: &mut Searcher, rng: &mut _| (0..TRIES).find_map(|_| self.example(searcher, rng));
        Ok(in_runs(&weights(), streams, positions / chunks, example))
    }

    /// Each loss is divided by its own size, so that its weight alone says how much it counts.
    fn learn(
        &self,
        batch: &mut Batch,
        examples: &[GameExample],
        plan: &TrainingPlan,
        weights: &[FloatRow],
    ) -> Result<Loss> {
        let leaves = || examples.iter().flat_map(|example| &example.leaves);
        batch.samples.extend(leaves().map(|(sample, _)| sample.clone()));
        let (shares, mut error) =
            ([self.parts.move_weight, plan.result_weight, self.parts.depth_weight], 0.0);
        batch.learn(weights, &mut |scores| {
            scores.iter_mut().zip(leaves()).for_each(|(score, (_, sign))| *score *= sign);
            let parts = losses(examples, scores);
            error = parts[2].sum;
            for (index, (slope, (_, sign))) in scores.iter_mut().zip(leaves()).enumerate() {
                let weigh = |(part, share): (&Part, f32)| share * part.slopes[index] / part.sum.max(1e-6);
                let weighted = parts.iter().zip(shares).map(weigh);
                *slope = sign * LOSS_SCALE * examples.len() as f32 * weighted.sum::<f32>();
            }
        });
        Ok(Loss(error.into(), examples.len()))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_slope_is_that_of_its_loss() {
        let leaves = vec![(Sample::new(&Board::start(), None), 1.0); 3];
        let (examples, scores) =
            ([GameExample { leaves, deep_win_rate: 0.3, result: Some(1.0) }], [0.2, 0.35, -0.1]);
        for index in 0..scores.len() {
            let nudged = |by: f32| {
                let mut scores = scores;
                scores[index] += by;
                losses(&examples, &scores)
            };
            for ((part, above), below) in nudged(0.0).iter().zip(nudged(0.005)).zip(nudged(-0.005)) {
                assert!((part.slopes[index] - (above.sum - below.sum) / 0.01).abs() < 0.002);
            }
        }
    }
}
