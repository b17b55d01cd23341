//! The two move-prediction models: one of professionals, and one of amateurs at any rating.

use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};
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
        ensure!(self.frequencies.has_right_size() && self.softmax.has_right_size(), Self::FORMAT.damaged());
        Ok(())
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
    /// A regression that shares the softmax's features: its mean over someone's moves estimates their skill.
    skill: Softmax,
    /// The sorted checksums of the names of the players that it learned from, so that tests can leave them out.
    trained_players: Vec<u32>,
}

impl SerdeModel for HumanModel {
    const FORMAT: Envelope = Envelope::binary("human model", *b"SHOBUTEH", 1);

    fn check(&self) -> Result<()> {
        let models = [&self.common, &self.slope, &self.skill];
        ensure!(models.into_iter().all(Softmax::has_right_size), Self::FORMAT.damaged());
        Ok(())
    }
}

/// A move's logit for any rating.
#[derive(Clone, Copy, Debug)]
pub struct RatedLogit {
    common: f64,
    /// How much the logit rises with a player's skill.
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
    pub fn skill_evidence(&self, features: &PositionFeatures, candidate: &MoveFeatures) -> f64 {
        self.skill.logit(features, candidate).nats()
    }

    pub fn logit(&self, features: &PositionFeatures, candidate: &MoveFeatures) -> RatedLogit {
        let nats = |model: &Softmax| model.logit(features, candidate).nats();
        RatedLogit { common: nats(&self.common), slope: nats(&self.slope) }
    }
}
