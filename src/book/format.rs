//! The formats of books, and how a file's is told.

use std::fmt;
use std::path::Path;

use super::storage::field;
use crate::platform::has_extension;
use crate::shogi::Move;

/// How much of a file's start is looked at.
pub(super) const HEAD: u64 = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BookFormat {
    Db,
    Ybb,
    Sbk,
    Apery,
}

impl BookFormat {
    /// The contents decide. The name counts only for a file so damaged that they do not, to choose its message.
    pub(super) fn of(head: &[u8], path: &Path) -> Option<Self> {
        let named = [("ybb", Self::Ybb), ("sbk", Self::Sbk), ("bin", Self::Apery)];
        if head.starts_with(b"YANE-BINBOOK") {
            Some(Self::Ybb)
        } else if looks_like_apery(head) {
            Some(Self::Apery)
        } else if looks_like_sbk(head) {
            Some(Self::Sbk)
        } else if looks_like_db(head) {
            Some(Self::Db)
        } else {
            let by_name = named.into_iter().find(|(extension, _)| has_extension(path, &[extension]));
            let is_text = !head.iter().any(|byte| matches!(byte, 1..=8));
            let may_be_db = is_text || head.starts_with(b"\xff\xfe") || head.starts_with(b"\xfe\xff");
            by_name.map(|(_, format)| format).or(may_be_db.then_some(Self::Db))
        }
    }
}

/// The format has no header, but no other has a move and a modest score in every 16 bytes.
fn looks_like_apery(head: &[u8]) -> bool {
    let is_entry = |entry: &[u8; 16]| {
        Move::from_apery_bits(u16::from_le_bytes(field(entry, 8))).is_some()
            && i32::from_le_bytes(field(entry, 12)).unsigned_abs() <= 100_000
    };
    head.len() >= 16 && head.as_chunks().0.iter().take(16).all(is_entry)
}

/// The tags of an author and a description, either of which may be left out, and then that of a position.
fn looks_like_sbk(mut head: &[u8]) -> bool {
    for tag in [0x0a, 0x12] {
        if let Some(mut rest) = head.strip_prefix(&[tag]) {
            let len = prost::decode_length_delimiter(&mut rest).unwrap_or(usize::MAX);
            head = rest.get(len..).unwrap_or_default();
        }
    }
    matches!(head, [0x1a, _, ..])
}

fn looks_like_db(head: &[u8]) -> bool {
    // Without its zeroes, English in UTF-16 is ASCII.
    let narrow: Vec<u8> = head.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&narrow);
    let mut lines = text.split(['\r', '\n']).map(|line| line.trim_start_matches(['\u{feff}', '\u{fffd}']));
    lines.any(|line| line.starts_with("#YANEURAOU-DB") || line.starts_with("sfen "))
}

impl fmt::Display for BookFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Db => ".db",
            Self::Ybb => ".ybb",
            Self::Sbk => ".sbk",
            Self::Apery => "Apery",
        })
    }
}
