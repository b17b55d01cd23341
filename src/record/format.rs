//! The formats that games are written in.

use std::path::Path;

use super::{Game, csa, jkf, kif, usi_line};
use crate::platform::{Encoding, has_extension};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Usi,
    Kif,
    Ki2,
    Csa,
    Jkf,
}

/// Something that a format could not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Omission {
    #[error("'{0}' is not in Shift_JIS and was replaced; name the output .kifu or .ki2u to keep it")]
    Letter(char),
    #[error("CSA has no variations, so only the main line was written")]
    Variations,
}

impl Format {
    /// The endings of the names of game files.
    pub const EXTENSIONS: [&str; 11] =
        ["kif", "kifu", "ki2", "ki2u", "bod", "psn", "csa", "jkf", "json", "usi", "sfen"];

    /// The format's extension. For KIF and KI2 it is the UTF-8 one, which keeps every letter.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Usi => "usi",
            Self::Kif => "kifu",
            Self::Ki2 => "ki2u",
            Self::Csa => "csa",
            Self::Jkf => "jkf",
        }
    }

    /// `ShogiGUI` goes by a file's name, and takes `.kif` and `.ki2` to be Shift JIS.
    pub fn encoding_for(self, path: &Path) -> Encoding {
        let is_legacy = has_extension(path, &["kif", "ki2"]);
        if is_legacy && matches!(self, Self::Kif | Self::Ki2) { Encoding::ShiftJis } else { Encoding::Utf8 }
    }

    /// What goes between two games in one file.
    pub fn separator(self) -> &'static str {
        if self == Self::Csa { "/\n" } else { "" }
    }

    pub fn write(self, game: &Game, encoding: Encoding) -> (Vec<u8>, Option<Omission>) {
        let mut text = String::new();
        let written = match self {
            Self::Usi => usi_line::write(&mut text, game),
            Self::Kif => kif::write(&mut text, game, kif::KifStyle::Kif, encoding),
            Self::Ki2 => kif::write(&mut text, game, kif::KifStyle::Ki2, encoding),
            Self::Csa => csa::write(&mut text, game),
            Self::Jkf => jkf::write(&mut text, game),
        };
        written.expect("a string takes any text");
        let (bytes, replaced) = encoding.encode(text);
        let loses_variations = self == Self::Csa && game.has_variations();
        (bytes, replaced.map(Omission::Letter).or(loses_variations.then_some(Omission::Variations)))
    }
}
