//! The two files of move models: the professionals', and that of rated amateurs.

use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{CategoryCounts, MoveFeatures, PositionFeatures, Rating, Softmax};
use crate::platform::{Envelope, ModelFile, SerdeModel};

/// How strong players move.
#[derive(Debug, Serialize, Deserialize)]
pub struct MoveModel {
    pub frequencies: CategoryCounts,
    pub softmax: Softmax,
}

impl SerdeModel for MoveModel {
    const FORMAT: Envelope = Envelope::binary("move model", *b"SHOBUTEM", 1);

    fn check(&self) -> Result<()> {
        (self.frequencies.is_whole() && self.softmax.is_whole()).then_some(()).context(Self::FORMAT.damaged())
    }
}

impl MoveModel {
    pub fn embedded() -> &'static Arc<Self> {
        static MODEL: LazyLock<Arc<MoveModel>> =
            LazyLock::new(|| Arc::new(MoveModel::from_embedded(include_bytes!("../../eval/moves.bin"))));
        &MODEL
    }
}

/// How people of any rating move: a logit is `common + skill * slope`.
#[derive(Debug, Serialize, Deserialize)]
pub struct HumanModel {
    common: Softmax,
    slope: Softmax,
    /// Not of logits: its mean over the moves that someone played estimates their skill.
    skill: Softmax,
    /// The sorted checksums of the names of the players that it learned from, so that no figure is taken on them.
    trained_players: Vec<u32>,
}

impl SerdeModel for HumanModel {
    const FORMAT: Envelope = Envelope::binary("human model", *b"SHOBUTEH", 1);

    fn check(&self) -> Result<()> {
        let is_whole = [&self.common, &self.slope, &self.skill].into_iter().all(Softmax::is_whole);
        is_whole.then_some(()).context(Self::FORMAT.damaged())
    }
}

/// A move's logit for any rating.
#[derive(Clone, Copy, Debug)]
pub struct RatedLogit {
    common: f64,
    /// How much more it appeals to stronger players.
    pub slope: f64,
}

impl RatedLogit {
    pub fn at(self, rating: Rating) -> f64 {
        self.common + rating.skill() * self.slope
    }
}

impl HumanModel {
    pub fn new<'a>(
        [common, slope, skill]: [Softmax; 3],
        trained_players: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let mut trained_players: Vec<u32> =
            trained_players.into_iter().map(|name| crc32fast::hash(name.as_bytes())).collect();
        trained_players.sort_unstable();
        Self { common, slope, skill, trained_players }
    }

    pub fn embedded() -> &'static Self {
        static MODEL: LazyLock<HumanModel> =
            LazyLock::new(|| HumanModel::from_embedded(include_bytes!("../../eval/human.bin")));
        &MODEL
    }

    pub fn has_learned_from(&self, name: &str) -> bool {
        self.trained_players.binary_search(&crc32fast::hash(name.as_bytes())).is_ok()
    }

    /// What playing a move says of its player's skill.
    pub fn skill_evidence(&self, scene: &PositionFeatures, act: &MoveFeatures) -> f64 {
        self.skill.logit(scene, act).nats()
    }

    pub fn logit(&self, scene: &PositionFeatures, act: &MoveFeatures) -> RatedLogit {
        let nats = |model: &Softmax| model.logit(scene, act).nats();
        RatedLogit { common: nats(&self.common), slope: nats(&self.slope) }
    }
}
