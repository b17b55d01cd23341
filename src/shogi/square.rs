//! The 81 squares.

use std::fmt;

use super::Color;

/// A square, numbered file by file: 1a is 0, 1i is 8 and 9i is 80.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Square(u8);

impl Square {
    pub const COUNT: usize = 81;

    /// The square on a zero-based file and rank, if they are on the board.
    pub const fn at(file: i32, rank: i32) -> Option<Self> {
        if 0 <= file && file < 9 && 0 <= rank && rank < 9 {
            Some(Self((file * 9 + rank) as u8))
        } else {
            None
        }
    }

    #[inline(always)]
    pub const fn from_index(index: usize) -> Option<Self> {
        if index < Self::COUNT { Some(Self(index as u8)) } else { None }
    }

    /// For indices that come out of a bitboard or a move, which hold only real squares.
    #[inline(always)]
    pub(super) const fn from_valid_index(index: u32) -> Self {
        debug_assert!((index as usize) < Self::COUNT);
        Self(index as u8)
    }

    /// Reads a file digit and a rank letter, as in `7g`.
    pub fn from_usi(file: u8, rank: u8) -> Option<Self> {
        Self::at(i32::from(file) - i32::from(b'1'), i32::from(rank) - i32::from(b'a'))
    }

    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..Self::COUNT as u8).map(Self)
    }

    /// The squares as a diagram shows them: the top row first, each from file 9 to file 1.
    pub fn rows() -> impl Iterator<Item = impl Iterator<Item = Self>> {
        (0..9).map(|rank| (0..9).rev().map(move |file| Self(file * 9 + rank)))
    }

    /// Where a side's king starts.
    pub const fn king_home(color: Color) -> Self {
        Self(44).seen_by(color)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Zero-based: file 1 is 0.
    #[inline(always)]
    pub const fn file(self) -> i32 {
        (self.0 / 9) as i32
    }

    /// Zero-based: rank a, Black's farthest, is 0.
    #[inline(always)]
    pub const fn rank(self) -> i32 {
        (self.0 % 9) as i32
    }

    /// The square that this one becomes when the board is turned so that `color` plays upwards.
    #[inline(always)]
    pub const fn seen_by(self, color: Color) -> Self {
        match color {
            Color::Black => self,
            Color::White => Self(80 - self.0),
        }
    }

    /// The square reflected left to right.
    pub const fn mirrored(self) -> Self {
        Self((8 - self.0 / 9) * 9 + self.0 % 9)
    }

    /// The number of king steps between two squares.
    #[inline(always)]
    pub fn distance(self, other: Self) -> i32 {
        (self.file() - other.file()).abs().max((self.rank() - other.rank()).abs())
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.file() + 1, char::from(b'a' + self.rank() as u8))
    }
}

impl fmt::Debug for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
