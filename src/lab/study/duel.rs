//! Games between two setups of the engine, or against another engine. No clock runs, so the games repeat exactly.

use anyhow::Result;
use rayon::prelude::*;

use crate::lab::game::{FinishedGame, PlayerAction, play_game};
use crate::lab::player::Effort;
use crate::lab::player::Player;
use crate::lab::usi_client::{Program, UsiClient};
use crate::platform::ProgressSink;
use crate::play::{Decision, Engine, Resign, Settings, Turn};
use crate::search::{Control, Limits, ProbCut, Reduction};
use crate::shogi::{Color, Position};

/// The last move before a draw.
const LAST_MOVE: u32 = 400;

#[derive(Clone)]
pub struct EngineSetup {
    pub settings: Settings,
    pub limits: Limits,
}

impl EngineSetup {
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

/// What a thread keeps from game to game.
#[derive(Default)]
pub struct Duel {
    engines: [Engine; 2],
    /// Another engine, which takes the second player's place and its nodes.
    client: Option<UsiClient>,
    /// In the last game, the first side that would have resigned, and the plies by then. It was made to play on.
    pub resignation: Option<(Color, usize)>,
}

impl Duel {
    /// The first of `players` has the move.
    pub fn play(&mut self, start: Position, players: [&EngineSetup; 2], seed: u64) -> Result<FinishedGame> {
        let (first, mut players) = (start.board().side_to_move(), players.map(EngineSetup::clone));
        for ((engine, player), side) in self.engines.iter_mut().zip(&mut players).zip([first, !first]) {
            player.settings.seed = Some(2 * seed + side.index() as u64);
            engine.prepare(&player.settings);
        }
        self.client.as_mut().map(|client| client.new_seeded_game(seed as u32 + 1)).transpose()?;
        self.resignation = None;
        play_game(start, LAST_MOVE, |position| {
            let nth = usize::from(position.board().side_to_move() != first);
            match (&mut self.client, players[nth].limits.nodes) {
                (Some(client), Some(nodes)) if nth == 1 => client.choose(position, Effort::Nodes(nodes)),
                _ => Ok(self.think(nth, &mut players[nth], position)),
            }
        })
    }

    /// From now on, `program` is the second player.
    pub fn set_opponent(&mut self, program: &Program) -> Result<()> {
        self.client = Some(self.client.take().map_or_else(|| UsiClient::start(program), Ok)?);
        Ok(())
    }

    fn think(&mut self, nth: usize, player: &mut EngineSetup, position: &Position) -> PlayerAction {
        let turn = Turn::new(position.clone(), player.limits);
        match self.engines[nth].think(&turn, &player.settings, &Control::default(), &mut |_| {}) {
            Decision::Play(report) => PlayerAction::Play(report.lines[0].moves[0], None),
            Decision::Declare => PlayerAction::Win,
            Decision::Resign(_) if player.settings.resign == Resign::Never => PlayerAction::Lose,
            Decision::Resign(_) => {
                player.settings.resign = Resign::Never;
                self.resignation.get_or_insert((position.board().side_to_move(), position.plies()));
                self.think(nth, player, position)
            }
        }
    }
}

/// Runs `work` on each item and its index in parallel, until the first error.
pub fn each<T: Sync, R: Send>(
    items: &[T],
    progress: &dyn ProgressSink,
    work: impl Fn(&mut Duel, &T, u64) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    progress.begin(items.len(), "games");
    let items = items.par_iter().enumerate();
    let results = items.map_init(Duel::default, |duel, (nth, item)| work(duel, item, nth as u64));
    results.inspect(|_| progress.advance()).collect()
}
