//! What gambits gain in games that are played out.

use std::path::Path;

use anyhow::Result;

use super::duel::{self, EngineSetup};
use crate::lab::markdown::{percent, table};
use crate::lab::usi_client::Program;
use crate::platform::ProgressSink;
use crate::play::{GambitParts, Resign, Settings};
use crate::policy::Rating;
use crate::search::Limits;
use crate::shogi::Position;

/// What the gambits go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Arm {
    /// No gambits
    Off,
    /// The bonus, the opponent model and both counters
    All,
    /// The bonus alone
    Bonus,
    /// The bonus and the opponent model, with no comparison of the moves that are nearly as good
    Steering,
    /// That comparison alone
    Counters,
}

pub struct GambitStudy<'a> {
    /// The side to move in each is the engine's.
    pub positions: &'a [Position],
    /// Gains are over the first.
    pub arms: &'a [Arm],
    pub nodes: u64,
    /// None for the plain search.
    pub opponent: Option<&'a Program>,
    pub opponent_nodes: u64,
    /// What the engine is told of its opponent.
    pub opponent_rating: Option<Rating>,
}

impl GambitStudy<'_> {
    fn player(&self, arm: Arm) -> EngineSetup {
        let plain = EngineSetup::plain(Limits::nodes(self.nodes));
        let all = GambitParts::ALL;
        let gambit_parts = match arm {
            Arm::Off | Arm::All => all,
            Arm::Bonus => GambitParts { opponent_model: false, comparison: false, ..all },
            Arm::Steering => GambitParts { comparison: false, ..all },
            Arm::Counters => GambitParts { bonus: false, opponent_model: false, ..all },
        };
        let (gambit, opponent_rating) = (arm != Arm::Off, self.opponent_rating);
        // The usual table is too small for the searches that gambits need.
        let hash_megabytes = ((self.nodes >> 15).min(256) as usize).max(plain.settings.hash_megabytes);
        let settings = Settings { hash_megabytes, gambit, opponent_rating, gambit_parts, ..plain.settings };
        EngineSetup { settings, ..plain }
    }

    /// Each arm's score in games that are played out from the positions. Where it would resign, it is made to play on.
    pub fn games(&self, practical_model: Option<&Path>, progress: &dyn ProgressSink) -> Result<String> {
        let opponent = EngineSetup::plain(Limits::nodes(self.opponent_nodes));
        let play = |&arm: &Arm| {
            let mut player = self.player(arm);
            (player.settings.resign, player.settings.practical_model) =
                (Resign::Cautious, practical_model.map(Path::to_owned));
            duel::each(self.positions, progress, |duel, position, seed| {
                self.opponent.map(|program| duel.set_opponent(program)).transpose()?;
                let played = duel.play(position.clone(), [&player, &opponent], seed)?;
                Ok((played.points(position.board().side_to_move()), duel.resignation.is_some()))
            })
        };
        let games: Vec<Vec<(f64, bool)>> = self.arms.iter().map(play).collect::<Result<_>>()?;
        let row = |(arm, own): (&Arm, &Vec<(f64, bool)>)| {
            let points: Vec<f64> = own.iter().map(|game| game.0).collect();
            let resigned = own.iter().filter(|game| game.1);
            let saved =
                format!("{} of {}", resigned.clone().filter(|game| game.0 > 0.0).count(), resigned.count());
            let gains: Vec<f64> = own.iter().zip(&games[0]).map(|(own, first)| own.0 - first.0).collect();
            vec![format!("{arm:?}"), own.len().to_string(), percent(&points), percent(&gains), saved]
        };
        let heading = ["Gambits", "Games", "Score, %", "Gain", "Saved after it would have resigned"];
        Ok(table(heading, self.arms.iter().zip(&games).map(row)))
    }
}
