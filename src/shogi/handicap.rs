//! The starting positions of even games (平手) and handicap games (駒落ち).

use std::sync::LazyLock;

use super::{Board, Hand, Setup};

static BOARDS: LazyLock<Vec<Board>> = LazyLock::new(|| Handicap::ALL.map(Handicap::set_up).into());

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
    LeftFivePieces,
    SixPieces,
    LeftSevenPieces,
    RightSevenPieces,
    EightPieces,
    TenPieces,
}

impl Board {
    /// The start of an even game.
    pub fn start() -> Self {
        Handicap::Even.board()
    }
}

impl Handicap {
    #[rustfmt::skip]
    pub const ALL: [Self; 16] = {
        use Handicap::*;
        [
            Even, Lance, RightLance, Bishop, Rook, RookLance, TwoPieces, ThreePieces, FourPieces, FivePieces,
            LeftFivePieces, SixPieces, LeftSevenPieces, RightSevenPieces, EightPieces, TenPieces,
        ]
    };

    /// The handicap whose starting position `board` is, whatever its move number.
    pub fn of(board: &Board) -> Option<Self> {
        Self::ALL.into_iter().find(|handicap| BOARDS[*handicap as usize].key() == board.key())
    }

    /// The handicap whose pieces are missing from `board`, at whatever stage of its game.
    pub fn missing_from(board: &Board) -> Option<Self> {
        static CENSUSES: LazyLock<Vec<Hand>> =
            LazyLock::new(|| BOARDS.iter().map(|start| Setup::from(start).census()).collect());
        let census = Setup::from(board).census();
        let fits = |&handicap: &Self| handicap != Self::Even && CENSUSES[handicap as usize] == census;
        Self::ALL.into_iter().find(fits)
    }

    pub fn name(self) -> &'static str {
        self.name_and_top().0
    }

    pub fn board(self) -> Board {
        BOARDS[self as usize].clone()
    }

    /// The English name, and the top two ranks in SFEN.
    fn name_and_top(self) -> (&'static str, &'static str) {
        match self {
            Self::Even => ("Even", "lnsgkgsnl/1r5b1"),
            Self::Lance => ("Lance", "lnsgkgsn1/1r5b1"),
            Self::RightLance => ("Right lance", "1nsgkgsnl/1r5b1"),
            Self::Bishop => ("Bishop", "lnsgkgsnl/1r7"),
            Self::Rook => ("Rook", "lnsgkgsnl/7b1"),
            Self::RookLance => ("Rook and lance", "lnsgkgsn1/7b1"),
            Self::TwoPieces => ("Two pieces", "lnsgkgsnl/9"),
            Self::ThreePieces => ("Three pieces", "1nsgkgsnl/9"),
            Self::FourPieces => ("Four pieces", "1nsgkgsn1/9"),
            Self::FivePieces => ("Five pieces", "2sgkgsn1/9"),
            Self::LeftFivePieces => ("Left five pieces", "1nsgkgs2/9"),
            Self::SixPieces => ("Six pieces", "2sgkgs2/9"),
            Self::LeftSevenPieces => ("Left seven pieces", "2sgkg3/9"),
            Self::RightSevenPieces => ("Right seven pieces", "3gkgs2/9"),
            Self::EightPieces => ("Eight pieces", "3gkg3/9"),
            Self::TenPieces => ("Ten pieces", "4k4/9"),
        }
    }

    fn set_up(self) -> Board {
        let (_, top) = self.name_and_top();
        let turn = if self == Self::Even { 'b' } else { 'w' };
        let sfen = format!("{top}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL {turn} - 1");
        sfen.parse().expect("every start is a valid board")
    }
}
