//! Games of the engine's players, limited by nodes.

use std::convert::Infallible;
use std::time::Instant;

use anyhow::Result;
use rayon::prelude::*;

use crate::play::{Decision, Engine, Resign, Settings, Turn};
use crate::search::{Control, Limits, ProbCut, Reduction};
use crate::shogi::{Color, GameResult, Position};
use crate::train::Watcher;
use crate::train::selfplay::{Advice, Client, Effort, Program, Teacher};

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

/// A player in one game.
struct Seat<'a> {
    engine: &'a mut Engine,
    player: Player,
}

impl<'a> Seat<'a> {
    fn new(engine: &'a mut Engine, player: &Player, side: Color, seed: u64) -> Self {
        let mut player = player.clone();
        player.settings.seed = Some(2 * seed + side.index() as u64);
        engine.prepare(&player.settings, &mut |_| {});
        Self { engine, player }
    }

    /// An offer to resign is noted in `offers`, and refused.
    fn answer(&mut self, position: &Position, offers: &mut Vec<(Color, usize)>) -> Advice {
        let Player { settings, limits } = &mut self.player;
        let turn = Turn {
            position: position.clone(),
            limits: *limits,
            endless: false,
            candidates: Vec::new(),
            started: Instant::now(),
        };
        match self.engine.think(&turn, settings, &Control::default(), &mut |_| {}) {
            Decision::Play(report) => Advice::Play(report.lines[0].moves[0], None),
            Decision::Declare => Advice::Declare,
            Decision::Resign(_) if settings.resign == Resign::Never => Advice::Resign,
            Decision::Resign(_) => {
                settings.resign = Resign::Never;
                offers.push((position.board().side_to_move(), position.plies()));
                self.answer(position, offers)
            }
        }
    }
}

/// Plays until mate, a declaration, a repetition or the move limit.
fn play_out<E>(
    mut position: Position,
    mut answer: impl FnMut(Color, &Position, &mut Vec<(Color, usize)>) -> Result<Advice, E>,
) -> Result<Played, E> {
    let mut offers = Vec::new();
    let winner = loop {
        let mover = position.board().side_to_move();
        match position.result(LAST_MOVE) {
            Some(GameResult::WonBy(winner)) => break Some(winner),
            Some(GameResult::Drawn) => break None,
            None => {}
        }
        match answer(mover, &position, &mut offers)? {
            Advice::Play(mv, _) => position.make(mv),
            Advice::Declare => break Some(mover),
            Advice::Resign => break Some(!mover),
        }
    };
    Ok(Played { position, winner, offers })
}

/// What a thread keeps from game to game.
#[derive(Default)]
pub struct Duel {
    engines: [Engine; 2],
    client: Option<Client>,
}

impl Duel {
    /// The first of `players` has the move.
    pub fn play(&mut self, position: Position, players: [&Player; 2], seed: u64) -> Played {
        let (first, [own, other]) = (position.board().side_to_move(), &mut self.engines);
        let mut seats = [Seat::new(own, players[0], first, seed), Seat::new(other, players[1], !first, seed)];
        let Ok(played) = play_out::<Infallible>(position, |mover, position, offers| {
            Ok(seats[usize::from(mover != first)].answer(position, offers))
        });
        played
    }

    /// `player` has the move, and `program` gets `nodes` for each of its own.
    pub fn play_program(
        &mut self,
        position: Position,
        player: &Player,
        program: &Program,
        nodes: u64,
        seed: u64,
    ) -> Result<Played> {
        let client = match &mut self.client {
            Some(client) => client,
            none => none.insert(Client::start(program)?),
        };
        client.new_game()?;
        let first = position.board().side_to_move();
        let mut seat = Seat::new(&mut self.engines[0], player, first, seed);
        play_out(position, |mover, position, offers| {
            if mover == first {
                Ok(seat.answer(position, offers))
            } else {
                client.advise(position, Effort::Nodes(nodes))
            }
        })
    }
}

/// `work` on each item in parallel, with the item's index.
pub fn each<T: Sync, R: Send>(
    items: &[T],
    watcher: &dyn Watcher,
    work: impl Fn(&mut Duel, &T, u64) -> R + Sync,
) -> Vec<R> {
    let Ok(results) =
        try_each::<_, _, Infallible>(items, watcher, |duel, item, nth| Ok(work(duel, item, nth)));
    results
}

/// As [`each`], but it ends at the first error.
pub fn try_each<T: Sync, R: Send, E: Send>(
    items: &[T],
    watcher: &dyn Watcher,
    work: impl Fn(&mut Duel, &T, u64) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    watcher.begin(items.len(), "games");
    let results = items
        .par_iter()
        .enumerate()
        .map_init(Duel::default, |duel, (nth, item)| work(duel, item, nth as u64));
    results.inspect(|_| watcher.advance()).collect()
}
