//! The TOML files of small fitted models.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::encoding::Lines;
use crate::eval::Weights;
use crate::platform::read_model;

/// What every such file starts with.
#[derive(Serialize, Deserialize)]
struct Stamp {
    version: u32,
    /// The checksum of the evaluator's weights when the model was fitted.
    #[serde(default)]
    weights: String,
}

/// A model that was read from a file.
pub struct Loaded<T> {
    pub model: T,
    /// Whether it was fitted with other weights than the embedded ones.
    pub is_stale: bool,
}

/// What to tell a user whose model is stale.
pub const STALE: &str = "it was fitted with other weights, so its figures may be off";

pub trait Fitted: Serialize + DeserializeOwned {
    const VERSION: u32;
    const EMBEDDED: &str;

    /// Fails if the numbers could not be used.
    fn check(&self) -> Result<()>;

    fn embedded() -> Self {
        Self::parse(Self::EMBEDDED).expect("an embedded model is valid").model
    }

    fn parse(text: &str) -> Result<Loaded<Self>> {
        let (Stamp { version, weights }, known) = (toml::from_str(text)?, Self::VERSION);
        ensure!(version == known, "it has format version {version}, and this Shobute reads version {known}");
        let model: Self = toml::from_str(text)?;
        model.check()?;
        Ok(Loaded { model, is_stale: weights != Weights::embedded_name() })
    }

    /// The file may have been edited, and saved in any of the usual encodings.
    fn load(path: &Path) -> Result<Loaded<Self>> {
        let bytes = read_model(path)?;
        let (mut lines, mut line, mut text) = (Lines::new(&bytes[..])?, String::new(), String::new());
        while lines.read(&mut line, usize::MAX)? {
            text.extend([&line, "\n"]);
        }
        Self::parse(&text)
    }

    fn to_toml(&self) -> Result<String> {
        self.check()?;
        let stamp = Stamp { version: Self::VERSION, weights: Weights::embedded_name() };
        Ok(toml::to_string(&stamp)? + &toml::to_string(self)?)
    }
}

pub fn ensure_finite<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    ensure!(numbers.into_iter().all(|number| number.is_finite()), "a number in it is not finite");
    Ok(())
}

/// `number` to five significant digits, which keeps a file short and the same on every machine.
pub fn tidy(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}
