//! The envelope that every model and checkpoint is loaded and saved in. `docs/training.md` gives the layouts.
//!
//! A binary file starts with a magic word, its format version and a checksum. A TOML file starts with its format
//! version, and the checksum of the evaluator's weights that it was fitted with.

use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::encoding::Lines;
use super::files::read_model;
use super::whole_file::write_whole;

/// What to tell a user whose model is stale.
pub const STALE: &str = "it was fitted with other weights, so its figures may be off";

/// One kind of model file.
pub struct Envelope {
    pub name: &'static str,
    /// The first bytes of a binary file. None for a TOML file.
    pub magic: Option<[u8; 8]>,
    /// The versions that are read. The last is the one that is written.
    pub versions: RangeInclusive<u32>,
    /// The width of a network, which its file gives after the version.
    pub units: Option<u32>,
}

/// Names the evaluator's weights that a model was fitted with.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WeightsChecksum(String);

impl WeightsChecksum {
    pub fn embedded() -> Self {
        Self(env!("EMBEDDED_WEIGHTS_CHECKSUM").to_owned())
    }
}

#[derive(Serialize, Deserialize)]
struct TomlHeader {
    version: u32,
    #[serde(default)]
    weights: WeightsChecksum,
}

pub struct Loaded<T> {
    pub model: T,
    /// Whether it was fitted with other weights than the embedded ones.
    pub is_stale: bool,
}

impl Envelope {
    pub const fn binary(name: &'static str, magic: [u8; 8], version: u32) -> Self {
        Self { magic: Some(magic), ..Self::toml(name, version) }
    }

    pub const fn toml(name: &'static str, version: u32) -> Self {
        Self { name, magic: None, versions: version..=version, units: None }
    }

    pub fn damaged(&self) -> String {
        format!("the {} is truncated or damaged", self.name)
    }

    pub fn wrap(&self, body: &[u8]) -> Result<Vec<u8>> {
        let version = *self.versions.end();
        let Some(magic) = self.magic else {
            let header = TomlHeader { version, weights: WeightsChecksum::embedded() };
            return Ok([toml::to_string(&header)?.as_bytes(), body].concat());
        };
        let fields = [Some(version), self.units, Some(crc32fast::hash(body))].into_iter().flatten();
        Ok([&magic[..], &fields.flat_map(u32::to_le_bytes).collect::<Vec<_>>(), body].concat())
    }

    /// Checks a file's header, and returns its version and its body.
    pub fn open(&self, bytes: &[u8]) -> Result<Loaded<(u32, Vec<u8>)>> {
        let check = |found: u32| {
            let (is_known, last) = (self.versions.contains(&found), self.versions.end());
            ensure!(is_known, "it has format version {found}, and this Shobute reads versions up to {last}");
            Ok(found)
        };
        let Some(magic) = self.magic else {
            // It may have been edited, and saved in any of the usual encodings.
            let (mut lines, mut line, mut text) = (Lines::new(bytes)?, String::new(), String::new());
            while lines.read(&mut line, usize::MAX)? {
                text.extend([&line, "\n"]);
            }
            let TomlHeader { version, weights } = toml::from_str(&text)?;
            let is_stale = weights != WeightsChecksum::embedded();
            return Ok(Loaded { model: (check(version)?, text.into_bytes()), is_stale });
        };
        let mut rest = bytes.strip_prefix(&magic).context(format!("it is not a Shobute {}", self.name))?;
        let mut field = || -> Result<u32> {
            Ok(u32::from_le_bytes(rest.split_off(..4).context(self.damaged())?.try_into()?))
        };
        let version = check(field()?)?;
        if let Some(units) = self.units {
            let found = field()?;
            ensure!(found == units, "it has {found} units, and this Shobute has {units}");
        }
        ensure!(field()? == crc32fast::hash(rest), self.damaged());
        Ok(Loaded { model: (version, rest.to_vec()), is_stale: false })
    }
}

pub trait ModelFile: Sized {
    const ENVELOPE: Envelope;

    fn from_body(version: u32, body: &[u8]) -> Result<Self>;
    fn to_body(&self) -> Result<Vec<u8>>;

    /// For a binary model that depends on the evaluator. A TOML file names the weights in its header.
    fn weights(&self) -> Option<&WeightsChecksum> {
        None
    }

    fn from_bytes(bytes: &[u8]) -> Result<Loaded<Self>> {
        let Loaded { model: (version, body), is_stale } = Self::ENVELOPE.open(bytes)?;
        let model = Self::from_body(version, &body)?;
        let is_stale =
            is_stale || model.weights().is_some_and(|weights| *weights != WeightsChecksum::embedded());
        Ok(Loaded { model, is_stale })
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        Self::ENVELOPE.wrap(&self.to_body()?)
    }

    /// For a file that is compiled into the program.
    fn from_embedded(bytes: &[u8]) -> Self {
        Self::from_bytes(bytes).expect("an embedded model is valid").model
    }

    fn load(path: &Path) -> Result<Loaded<Self>> {
        Self::from_bytes(&read_model(std::fs::File::open(path)?)?)
    }

    /// An error names the file, and leaves it as it was.
    fn save(&self, path: &Path) -> Result<()> {
        let written = self.to_bytes().and_then(|bytes| Ok(write_whole(path, |out| out.write_all(&bytes))?));
        written.with_context(|| path.display().to_string())
    }
}

/// A model whose body is its fields: in postcard's wire format in a binary file, or else in TOML.
pub trait SerdeModel: Serialize + DeserializeOwned {
    const FORMAT: Envelope;

    /// Fails if the engine could not use its numbers.
    fn check(&self) -> Result<()>;

    /// As [`ModelFile::weights`].
    fn fitted_with(&self) -> Option<&WeightsChecksum> {
        None
    }
}

impl<T: SerdeModel> ModelFile for T {
    const ENVELOPE: Envelope = T::FORMAT;

    fn from_body(_: u32, body: &[u8]) -> Result<Self> {
        let model: Self = match T::FORMAT.magic {
            Some(_) => postcard::from_bytes(body).ok().context(T::FORMAT.damaged())?,
            None => toml::from_slice(body)?,
        };
        model.check().map(|()| model)
    }

    fn to_body(&self) -> Result<Vec<u8>> {
        self.check().context("the fit is not usable")?;
        Ok(if T::FORMAT.magic.is_some() { postcard::to_stdvec(self)? } else { toml::to_string(self)?.into() })
    }

    fn weights(&self) -> Option<&WeightsChecksum> {
        self.fitted_with()
    }
}

pub fn ensure_finite<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    ensure!(numbers.into_iter().all(|number| number.is_finite()), "a number in it is not finite");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_bad_file_is_told_apart() {
        let envelope = Envelope { units: Some(3), ..Envelope::binary("sample", *b"SHOBUTE?", 1) };
        let bytes = envelope.wrap(b"body").unwrap();
        assert_eq!(envelope.open(&bytes).unwrap().model, (1, b"body".into()));
        for (index, cause) in
            [(0, "not a Shobute sample"), (8, "version 5"), (12, "7 units"), (21, "damaged")]
        {
            let mut changed = bytes.clone();
            changed[index] ^= 4;
            assert!(envelope.open(&changed).is_err_and(|error| error.to_string().contains(cause)), "{cause}");
        }
        for len in 8..bytes.len() {
            assert!(envelope.open(&bytes[..len]).is_err_and(|error| error.to_string().contains("truncated")));
        }
    }
}
