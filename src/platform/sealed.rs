//! The envelope of Shobute's binary files: a magic word, a format version and a checksum.

/// A kind of file.
#[derive(Clone, Copy, Debug)]
pub struct Seal {
    pub name: &'static str,
    pub magic: &'static [u8; 8],
    pub version: u32,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SealError {
    #[error("it is not a Shobute {0}")]
    Foreign(&'static str),
    #[error("it has format version {found}, and this Shobute reads version {known}")]
    Version { found: u32, known: u32 },
    #[error("the {0} is truncated or damaged")]
    Damaged(&'static str),
}

impl Seal {
    pub fn wrap(self, body: &[u8]) -> Vec<u8> {
        [self.magic, &self.version.to_le_bytes()[..], &crc32fast::hash(body).to_le_bytes(), body].concat()
    }

    pub fn unwrap(self, bytes: &[u8]) -> Result<&[u8], SealError> {
        let rest = bytes.strip_prefix(self.magic).ok_or(SealError::Foreign(self.name))?;
        let (version, rest) = rest.split_first_chunk().ok_or(self.damaged())?;
        let found = u32::from_le_bytes(*version);
        if found != self.version {
            return Err(SealError::Version { found, known: self.version });
        }
        let (checksum, body) = rest.split_first_chunk().ok_or(self.damaged())?;
        if crc32fast::hash(body) == u32::from_le_bytes(*checksum) { Ok(body) } else { Err(self.damaged()) }
    }

    pub fn damaged(self) -> SealError {
        SealError::Damaged(self.name)
    }
}

/// A model whose file is its fields, in Postcard's wire format, under a seal.
pub trait Sealed: serde::Serialize + serde::de::DeserializeOwned {
    const SEAL: Seal;

    /// Whether its tables have the sizes that the engine indexes them by.
    fn is_whole(&self) -> bool;

    fn to_bytes(&self) -> Vec<u8> {
        Self::SEAL.wrap(&postcard::to_stdvec(self).expect("a model is plain numbers"))
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self, SealError> {
        postcard::from_bytes(Self::SEAL.unwrap(bytes)?)
            .ok()
            .filter(Self::is_whole)
            .ok_or(Self::SEAL.damaged())
    }

    fn load(path: &std::path::Path) -> anyhow::Result<Self> {
        Ok(Self::from_bytes(&super::read_model(path)?)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_bad_file_is_told_apart() {
        let seal = Seal { name: "sample", magic: b"SHOBUTE?", version: 1 };
        let bytes = seal.wrap(b"body");
        assert_eq!(seal.unwrap(&bytes), Ok(&b"body"[..]));
        assert_eq!(seal.unwrap(b""), Err(SealError::Foreign("sample")));
        assert_eq!(
            Seal { version: 2, ..seal }.unwrap(&bytes),
            Err(SealError::Version { found: 1, known: 2 })
        );
        for len in 8..bytes.len() {
            assert_eq!(seal.unwrap(&bytes[..len]), Err(seal.damaged()));
        }
    }
}
