//! The starts of even and handicap games.

use super::Board;

/// The pieces that gote gives up. With any handicap, gote moves first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Handicap {
    Even,
    Lance,
    RightLance,
    Bishop,
    Rook,
    RookLance,
    TwoPieces,
    ThreePieces,
    FourPieces,
    FivePieces,
    SixPieces,
    EightPieces,
    TenPieces,
}

impl Handicap {
    pub const ALL: [Self; 13] = {
        use Handicap::*;
        [
            Even,
            Lance,
            RightLance,
            Bishop,
            Rook,
            RookLance,
            TwoPieces,
            ThreePieces,
            FourPieces,
            FivePieces,
            SixPieces,
            EightPieces,
            TenPieces,
        ]
    };

    pub fn board(self) -> Board {
        let top = match self {
            Self::Even => "lnsgkgsnl/1r5b1",
            Self::Lance => "lnsgkgsn1/1r5b1",
            Self::RightLance => "1nsgkgsnl/1r5b1",
            Self::Bishop => "lnsgkgsnl/1r7",
            Self::Rook => "lnsgkgsnl/7b1",
            Self::RookLance => "lnsgkgsn1/7b1",
            Self::TwoPieces => "lnsgkgsnl/9",
            Self::ThreePieces => "1nsgkgsnl/9",
            Self::FourPieces => "1nsgkgsn1/9",
            Self::FivePieces => "2sgkgsn1/9",
            Self::SixPieces => "2sgkgs2/9",
            Self::EightPieces => "3gkg3/9",
            Self::TenPieces => "4k4/9",
        };
        let turn = if self == Self::Even { 'b' } else { 'w' };
        let sfen = format!("{top}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL {turn} - 1");
        sfen.parse().expect("every start is a valid board")
    }
}
