//! Making training positions by having an engine play itself.

mod game;
mod journal;
mod plan;
mod shard;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use journal::Journal;
pub use journal::Totals;
pub use plan::SelfplayPlan;
pub use shard::Shard;

use super::openings::Openings;
use super::player::Player;
use super::sampling::generator;
use super::workers;
use crate::eval::{EvalModel, Evaluator};
use crate::platform::ProgressSink;

pub struct Selfplay<'a> {
    pub plan: SelfplayPlan,
    /// Over all shards.
    pub games: u64,
    pub openings: &'a Openings,
    /// Called once for each thread.
    pub new_player: &'a (dyn Fn() -> Result<Box<dyn Player>> + Sync),
}

impl Selfplay<'_> {
    /// Plays, on every thread of the pool, those of the shard's games that `output` does not have yet.
    pub fn run(&self, output: &Path, progress: &dyn ProgressSink) -> Result<Totals> {
        let name = || output.display().to_string();
        let journal = Journal::open(output, &self.plan).with_context(name)?;
        let (done, wanted) = (journal.totals().games, self.plan.shard.share_of(self.games));
        progress.begin(wanted.saturating_sub(done) as usize, "games");
        let journal = Mutex::new(journal);

        let set_up = || Ok(((self.new_player)()?, Evaluator::new(&EvalModel::embedded())));
        let played = workers::share(done..wanted, set_up, |(player, evaluator), nth| {
            let mut rng = generator(self.plan.seed, self.plan.shard.game(nth));
            let records = game::play(self.openings.draw(evaluator, &mut rng), &mut **player, &self.plan)?;
            journal.lock().unwrap_or_else(PoisonError::into_inner).add(nth, records).with_context(name)?;
            progress.advance();
            Ok(())
        });
        let totals = journal.into_inner().unwrap_or_else(PoisonError::into_inner).close().with_context(name);
        played.and(totals)
    }
}
