//! Games between two of the engine's players, limited by nodes.

use std::time::Instant;

use rayon::prelude::*;

use crate::play::{Decision, Engine, Resign, Settings, Turn};
use crate::search::{Control, Limits, ProbCut, Reduction};
use crate::shogi::{ByColor, Color, GameResult, Position};
use crate::train::Watcher;

/// The last move before a draw.
const LAST_MOVE: u32 = 400;

#[derive(Clone)]
pub struct Player {
    pub settings: Settings,
    pub limits: Limits,
}

impl Player {
    /// The plain search on one thread, with no book, no gambit and no resignation.
    pub fn plain(limits: Limits) -> Self {
        let settings = Settings {
            hash_megabytes: 2,
            threads: 1,
            own_book: false,
            show_difficulty: false,
            resign: Resign::Never,
            gambit: false,
            probcut: ProbCut::Captures,
            reduction: Reduction::Lmr,
            last_move_number: Some(LAST_MOVE),
            ..Settings::default()
        };
        Self { settings, limits }
    }
}

pub struct Played {
    /// The last, with the moves that led to it.
    pub position: Position,
    pub winner: Option<Color>,
    /// Each side that offered to resign, and the plies by then. It was made to play on.
    pub offers: Vec<(Color, usize)>,
}

impl Played {
    pub fn points(&self, side: Color) -> f64 {
        self.winner.map_or(0.5, |winner| f64::from(winner == side))
    }
}

#[derive(Default)]
pub struct Duel([Engine; 2]);

impl Duel {
    /// Plays until mate, a declaration, a repetition or the move limit. The first of `players` has the move.
    pub fn play(&mut self, mut position: Position, players: [&Player; 2], seed: u64) -> Played {
        let first = position.board().side_to_move();
        let mut players = ByColor::from_fn(|side| players[usize::from(side != first)].clone());
        for side in Color::ALL {
            players[side].settings.seed = Some(2 * seed + side.index() as u64);
            self.0[side.index()].prepare(&players[side].settings, &mut |_| {});
        }
        let mut offers = Vec::new();
        let winner = loop {
            let mover = position.board().side_to_move();
            match position.result(LAST_MOVE) {
                Some(GameResult::WonBy(winner)) => break Some(winner),
                Some(GameResult::Drawn) => break None,
                None => {}
            }
            let Player { settings, limits } = &mut players[mover];
            let turn = Turn {
                position: position.clone(),
                limits: *limits,
                endless: false,
                candidates: Vec::new(),
                started: Instant::now(),
            };
            match self.0[mover.index()].think(&turn, settings, &Control::default(), &mut |_| {}) {
                Decision::Play(report) => position.make(report.lines[0].moves[0]),
                Decision::Declare => break Some(mover),
                Decision::Resign(_) if settings.resign == Resign::Never => break Some(!mover),
                Decision::Resign(_) => {
                    settings.resign = Resign::Never;
                    offers.push((mover, position.plies()));
                }
            }
        };
        Played { position, winner, offers }
    }
}

/// `work` on each item in parallel, with the item's index.
pub fn each<T: Sync, R: Send>(
    items: &[T],
    watcher: &dyn Watcher,
    work: impl Fn(&mut Duel, &T, u64) -> R + Sync,
) -> Vec<R> {
    watcher.begin(items.len(), "games");
    let results = items
        .par_iter()
        .enumerate()
        .map_init(Duel::default, |duel, (nth, item)| work(duel, item, nth as u64));
    results.inspect(|_| watcher.advance()).collect()
}
