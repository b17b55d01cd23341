//! Moves and their USI spelling.

use std::fmt;
use std::num::NonZeroU16;
use std::str::FromStr;

use super::{Color, PieceKind, Square};

/// A move or a drop, which need not be legal anywhere. It is written and parsed as in USI.
///
/// ```
/// # use shobute::shogi::Move;
/// assert_eq!("8h2b+".parse::<Move>()?.to_string(), "8h2b+");
/// assert!("K*5e".parse::<Move>().is_err());
/// # Ok::<(), shobute::shogi::ParseMoveError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, bytemuck::NoUninit)]
#[repr(transparent)]
pub struct Move(NonZeroU16);

/// Where a moving piece comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Board(Square),
    Hand(PieceKind),
}

/// Text that is not a move in USI notation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("'{0}' is not a move such as 7g7f, 8h2b+ or P*5e")]
pub struct ParseMoveError(String);

// The bits are those of PackedSfenValue: destination 0-6, origin or dropped kind 7-13, two flags.
const DROP: u16 = 1 << 14;
const PROMOTE: u16 = 1 << 15;

impl Move {
    /// `from` and `to` must differ.
    #[inline(always)]
    pub(crate) fn new(from: Square, to: Square, promote: bool) -> Self {
        Self::from_valid_bits((from.index() << 7 | to.index()) as u16 | (PROMOTE * u16::from(promote)))
    }

    /// `kind` must be one that can be held.
    #[inline(always)]
    pub(crate) fn drop(kind: PieceKind, to: Square) -> Self {
        Self::from_valid_bits(((kind.index() + 1) << 7 | to.index()) as u16 | DROP)
    }

    #[inline(always)]
    fn from_valid_bits(bits: u16) -> Self {
        Self(NonZeroU16::new(bits).expect("a move changes square"))
    }

    /// The move with this 16-bit form, if the bits spell one.
    #[inline(always)]
    pub(crate) fn from_bits(bits: u16) -> Option<Self> {
        let (origin, to) = (bits >> 7 & 127, bits & 127);
        let origin_is_valid = if bits & DROP == 0 {
            origin < 81 && origin != to
        } else {
            (1..=7).contains(&origin) && bits & PROMOTE == 0
        };
        NonZeroU16::new(bits).filter(|_| origin_is_valid && to < 81).map(Self)
    }

    /// The move with this form in Apery's books and in hcpe, where a drop's origin follows the squares and bit 14
    /// promotes.
    pub(crate) fn from_apery_bits(bits: u16) -> Option<Self> {
        let to = Square::from_index(usize::from(bits & 127))?;
        let origin = usize::from(bits >> 7 & 127);
        match Square::from_index(origin) {
            Some(from) => (from != to).then(|| Self::new(from, to, bits >> 14 & 1 == 1)),
            None => Some(Self::drop(*PieceKind::IN_HAND.get(origin - Square::COUNT)?, to)),
        }
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u16 {
        self.0.get()
    }

    #[inline(always)]
    pub(crate) fn origin(self) -> Origin {
        let origin = (self.bits() >> 7 & 127) as u8;
        if self.is_drop() {
            Origin::Hand(PieceKind::from_valid_index(origin - 1))
        } else {
            Origin::Board(Square::from_valid_index(origin.into()))
        }
    }

    #[inline(always)]
    pub(crate) fn to(self) -> Square {
        Square::from_valid_index(u32::from(self.bits() & 127))
    }

    #[inline(always)]
    pub(crate) fn is_drop(self) -> bool {
        self.bits() & DROP != 0
    }

    #[inline(always)]
    pub(crate) fn is_promotion(self) -> bool {
        self.bits() & PROMOTE != 0
    }

    /// The same piece's move to another square.
    #[inline(always)]
    pub(crate) fn redirected(self, to: Square) -> Self {
        Self::from_valid_bits(self.bits() & !127 | to.index() as u16)
    }

    /// The same move on a board that has been turned round.
    pub(crate) fn flipped(self) -> Self {
        let to = self.to().seen_by(Color::White);
        match self.origin() {
            Origin::Board(from) => Self::new(from.seen_by(Color::White), to, self.is_promotion()),
            Origin::Hand(kind) => Self::drop(kind, to),
        }
    }
}

impl FromStr for Move {
    type Err = ParseMoveError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || match *text.as_bytes() {
            [letter, b'*', file, rank] => {
                let kind = PieceKind::from_letter(letter).filter(|&kind| kind != PieceKind::King)?;
                Some(Self::drop(kind, Square::from_usi(file, rank)?))
            }
            [from_file, from_rank, file, rank] | [from_file, from_rank, file, rank, b'+'] => {
                let (from, to) = (Square::from_usi(from_file, from_rank)?, Square::from_usi(file, rank)?);
                (from != to).then(|| Self::new(from, to, text.len() == 5))
            }
            _ => None,
        };
        parse().ok_or_else(|| ParseMoveError(text.to_owned()))
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin() {
            Origin::Hand(kind) => write!(f, "{}*{}", kind.letter(), self.to()),
            Origin::Board(from) => {
                write!(f, "{from}{}{}", self.to(), if self.is_promotion() { "+" } else { "" })
            }
        }
    }
}

impl serde::Serialize for Move {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Move {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_valid_bit_pattern_survives_its_spelling() {
        let moves: Vec<Move> = (0..=u16::MAX).filter_map(Move::from_bits).collect();
        assert_eq!(moves.len(), 81 * 80 * 2 + 7 * 81);
        assert!(moves.iter().all(|mv| mv.to_string().parse() == Ok(*mv)));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "7g", "1a1a", "0a1a", "7g7j", "7g7f=", "p*5e", "P*5e+", "７六歩"] {
            assert!(text.parse::<Move>().is_err(), "{text}");
        }
    }
}
