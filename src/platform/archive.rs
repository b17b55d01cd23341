//! Reading the files in a zip archive, without writing any of them out.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::encoding::decode_line;
use super::terminal::is_unprintable;

/// The most bytes of a name that are kept, which leaves room for a number and an extension in any file system's 255.
const LONGEST_STEM: usize = 200;

pub struct Archive(ZipArchive<BufReader<File>>);

/// A file in an [`Archive`].
pub struct ArchiveEntry {
    /// It is relative, never climbs, and has only letters that every system allows in a name.
    pub path: PathBuf,
    index: usize,
    size: u64,
}

fn harmless(part: &str) -> String {
    let (stem, extension) = part.split_at(part.rfind('.').unwrap_or(part.len()));
    let part = format!("{}{extension}", &stem[..stem.floor_char_boundary(LONGEST_STEM)]);
    part.replace(|letter| is_unprintable(letter) || r#":*?"<>|"#.contains(letter), "_")
}

/// None for a folder, and for the hidden files that systems add.
fn entry_path(name: &[u8]) -> Option<PathBuf> {
    // Windows writes names in Shift JIS, in which a letter's second byte may be a backslash, so decoding comes first.
    let name = decode_line(name).replace('\\', "/");
    let parts = name.split('/').filter(|part| !["", ".", ".."].contains(part));
    let is_litter = parts.clone().any(|part| part.starts_with('.') || part == "__MACOSX");
    (!is_litter && !name.ends_with('/')).then(|| parts.map(harmless).collect())
}

impl Archive {
    /// The most bytes that the files read from one archive may unpack to.
    pub const LARGEST: u64 = 256 << 20;
    /// How an archive starts, if it has files and if it has none.
    pub const SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];

    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self(ZipArchive::new(BufReader::new(file))?))
    }

    /// The files that `wanted` accepts, in name order. It is an error if they are too large, or if one hides another.
    pub fn entries(&self, wanted: &dyn Fn(&Path) -> bool) -> io::Result<Vec<ArchiveEntry>> {
        let mut entries = Vec::new();
        for index in 0..self.0.len() {
            let entry = self.0.by_index_data(index)?;
            let path = entry_path(entry.name_raw()).filter(|path| !entry.is_symlink() && wanted(path));
            entries.extend(path.map(|path| ArchiveEntry { path, index, size: entry.size() }));
        }
        // The library stops at the size that an entry declares, so a false one gains nothing.
        if entries.iter().map(|entry| entry.size).fold(0, u64::saturating_add) > Self::LARGEST {
            return Err(Self::too_large());
        }
        if !entries.is_empty() && self.0.has_duplicate_names() {
            return Err(io::Error::other("the archive has two files of the same name; unpack it first"));
        }
        entries.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(entries)
    }

    pub fn too_large() -> io::Error {
        let limit = Self::LARGEST >> 20;
        io::Error::other(format!("the archive is over the limit of {limit} MB unpacked; unpack it first"))
    }

    pub fn open(&mut self, entry: &ArchiveEntry) -> io::Result<impl Read> {
        // Damage shows only in the checksum at the end, and must be known before any of the text is believed.
        io::copy(&mut self.0.by_index(entry.index)?, &mut io::sink())?;
        Ok(self.0.by_index(entry.index)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_decoded_and_cannot_lead_anywhere() {
        let shift_jis = encoding_rs::SHIFT_JIS.encode("棋譜\\十局表.kif").0;
        for (name, path) in [
            (&*shift_jis, Some("棋譜/十局表.kif")),
            (b"/../a/./../b.kif", Some("a/b.kif")),
            (b"C:b\x1b.kif", Some("C_b_.kif")),
            (b"__MACOSX/b.kif", None),
            (b"a/._b.kif", None),
            (b"a.kif/", None),
        ] {
            assert_eq!(entry_path(name), path.map(PathBuf::from));
        }
        let long = entry_path(format!("{}.kif", "歩".repeat(200)).as_bytes());
        assert_eq!(long, Some(format!("{}.kif", "歩".repeat(66)).into()));
    }
}
