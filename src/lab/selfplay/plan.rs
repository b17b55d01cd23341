//! The settings of a self-play run. Its resume note stores them under these names.

use serde::{Deserialize, Serialize};

use super::shard::Shard;
use crate::lab::player::Effort;

/// All that decides what the games are. A run goes on only under the plan that it began with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SelfplayPlan {
    pub seed: u64,
    pub shard: Shard,
    pub effort: Effort,
    /// The moves that are searched only one ply deep, and not kept, before each position that is.
    #[serde(default)]
    pub quick_moves: u32,
    /// A game is given to the side that is this many points ahead.
    pub winning_lead: i32,
    /// Which weights or engine play the games, and with which options.
    #[serde(rename = "teacher")]
    pub player: String,
    /// The checksum of the games that openings are taken from.
    pub openings: u32,
}
