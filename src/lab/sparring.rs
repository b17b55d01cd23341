//! Sparring: games that the engine plays from behind against the human levels, which the practical bonus learns from.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::game::{PlayerAction, play_game};
use super::game_lines::GameLine;
use super::sampling::generator;
use super::workers;
use crate::difficulty::{Analyzer, PracticalModel};
use crate::eval::{EvalModel, Score};
use crate::platform::ProgressSink;
use crate::play::{BEHIND, HumanLevel, Opponent, Steered};
use crate::policy::Rating;
use crate::record::ScoreSheet;
use crate::search::{Control, Limits, Line, Request};
use crate::shogi::{Color, EnteringKingRule, Handicap, Position};

pub const USUAL_GAMES: u32 = 2000;
pub const USUAL_NODES: u64 = 1500;
/// The search for the engine's move, and the level's, have this many times the nodes of the search for its score.
const MOVES_NODES: u64 = 2;
const OPPONENTS_NODES: u64 = 3;
const RATINGS: std::ops::RangeInclusive<u16> = 1400..=HumanLevel::HIGHEST;
/// A handicap game is taken up within so many plies, and an even one where the mover has such a score.
const OPENING_PLIES: usize = 16;
const LOSING: std::ops::RangeInclusive<i32> = -3200..=-1200;
/// With this lead the engine beats any level, and nothing is steered.
const WON: Score = Score::from_bits(600);
const MOST_PLIES: u32 = 300;

#[derive(Debug, Serialize, Deserialize)]
pub struct SparringGame {
    pub seed: u64,
    pub number: u32,
    pub rating: Rating,
    /// As USI gives it. The engine moves first.
    pub position: String,
    /// The engine's score before each move, where the position is quiet.
    pub scores: Vec<Option<Score>>,
    /// The engine's: 1, 0.5 or 0.
    pub points: f64,
}

impl GameLine for SparringGame {
    const VERSION: u32 = 1;
    const COMMAND: &str = "spar";

    fn id(&self) -> u64 {
        self.seed << 32 | u64::from(self.number)
    }

    fn is_sound(&self) -> bool {
        (0.0..=1.0).contains(&self.points) && (0.0..=3000.0).contains(&self.rating.0)
    }
}

pub struct Sparring<'a> {
    /// The games to start from.
    pub games: &'a [ScoreSheet],
    /// None for the plain search.
    pub model: Option<&'a PracticalModel>,
    pub nodes: u64,
    pub seed: u64,
}

pub fn is_handicap(game: &ScoreSheet) -> bool {
    Handicap::of(&game.start).is_some_and(|start| start != Handicap::Even)
}

fn best_line(analyzer: &mut Analyzer, request: &Request) -> Line {
    let request = Request { prunes_root: true, ..request.clone() };
    analyzer.main.search(&request, &Control::default(), &mut |_| {}).lines.swap_remove(0)
}

impl Sparring<'_> {
    /// A position of `game` in which the mover is well behind.
    fn start_in(&self, game: &ScoreSheet, analyzer: &mut Analyzer, rng: &mut impl Rng) -> Option<Position> {
        if is_handicap(game) {
            let position = game.position(2 * rng.random_range(0..=OPENING_PLIES / 2));
            return (position.board().side_to_move() == Color::White).then_some(position);
        }
        let mut plies: Vec<usize> = (OPENING_PLIES..game.moves.len()).collect();
        plies.shuffle(rng);
        plies.into_iter().map(|plies| game.position(plies)).find(|position| {
            LOSING.contains(&analyzer.evaluator.score_and_stability(position.board()).0.points())
                && LOSING.contains(
                    &best_line(analyzer, &Request::new(position, Limits::nodes(self.nodes))).score.points(),
                )
        })
    }

    fn play(&self, analyzer: &mut Analyzer, number: u32) -> Result<SparringGame> {
        let rng = &mut generator(self.seed, number.into());
        analyzer.clear();
        let tries = (0..100).find_map(|_| self.start_in(self.games.choose(rng)?, analyzer, rng));
        let start = tries
            .context("the games have too few handicaps and lost positions to start from")?
            .board()
            .clone();
        let (us, rating) = (start.side_to_move(), Rating(rng.random_range(RATINGS).into()));
        let (last, mut scores) = (start.move_number() + MOST_PLIES, Vec::new());
        let game = play_game(Position::new(start), last, |position| {
            let (board, request) = (position.board(), Request::new(position, Limits::nodes(self.nodes)));
            if EnteringKingRule::default().win(board).is_some() {
                return Ok(PlayerAction::Win);
            }
            let (best, mv) = if board.side_to_move() == us {
                let best = best_line(analyzer, &request);
                if best.score >= WON {
                    return Ok(PlayerAction::Win);
                }
                let request = Request::new(position, Limits::nodes(MOVES_NODES * self.nodes));
                let model = self.model.filter(|_| best.score <= BEHIND);
                let steered =
                    model.map(|model| Steered::new(model, &request, best.score, Opponent::rated(rating)));
                let request =
                    steered.as_ref().map_or_else(|| request.clone(), |steered| steered.request(&request));
                (best, best_line(analyzer, &request).moves[0])
            } else {
                let request = Request::new(position, Limits::nodes(OPPONENTS_NODES * self.nodes));
                let (choices, mut report) =
                    HumanLevel::of(rating).weigh(analyzer, &request, &Control::default());
                (report.lines.swap_remove(0), choices.choose_weighted(rng, |choice| choice.1)?.0.moves[0])
            };
            let is_quiet = !board.in_check() && !board.is_capture(best.moves[0]);
            scores.push(is_quiet.then_some(best.score.for_side(us, board.side_to_move())));
            Ok(PlayerAction::Play(mv, None))
        })?;
        let (position, points) = (game.position.to_string(), game.points(us));
        Ok(SparringGame { seed: self.seed, number, rating, position, scores, points })
    }

    /// Plays those of the first `games` that are not `done`, on every thread of the pool.
    pub fn run(
        &self,
        games: u32,
        done: &HashSet<u32>,
        progress: &dyn ProgressSink,
        take: impl Fn(SparringGame) -> Result<()> + Sync,
    ) -> Result<()> {
        ensure!(!self.games.is_empty(), "there is no game to start from");
        progress.begin((games as usize).saturating_sub(done.len()), "games");
        let set_up = || {
            let mut analyzer = Analyzer::new(&EvalModel::embedded(), 1);
            analyzer.main.resize_table(4);
            Ok(analyzer)
        };
        workers::share(0..games.into(), set_up, |analyzer, number| {
            if !done.contains(&(number as u32)) {
                take(self.play(analyzer, number as u32)?)?;
                progress.advance();
            }
            Ok(())
        })
    }
}
