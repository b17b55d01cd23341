//! The starting positions of even games (平手) and handicap games (駒落ち).

use std::sync::LazyLock;

use super::{Board, Hand, Setup};

static BOARDS: LazyLock<Vec<Board>> = LazyLock::new(|| Handicap::ALL.map(Handicap::set_up).into());

/// The pieces that gote gives up. In those named `Gained` (駒得), sente starts with them in hand.
/// With any handicap, gote moves first.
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
    BothLances,
    NinePieces,
    ThreePawns,
    NakedKing,
    DragonflyKnightsLances,
    DragonflyLances,
    Dragonfly,
    Taiko,
    LanceGained,
    BothLancesGained,
    BishopGained,
    RookGained,
    RookLanceGained,
    TwoPiecesGained,
    ThreePiecesGained,
    FourPiecesGained,
    FivePiecesGained,
    SixPiecesGained,
    SevenPiecesGained,
    EightPiecesGained,
    NinePiecesGained,
}

impl Board {
    /// The start of an even game.
    pub fn start() -> Self {
        Handicap::Even.board()
    }
}

impl Handicap {
    #[rustfmt::skip]
    pub const ALL: [Self; 37] = {
        use Handicap::*;
        [
            Even, Lance, RightLance, Bishop, Rook, RookLance, TwoPieces, ThreePieces, FourPieces, FivePieces,
            LeftFivePieces, SixPieces, LeftSevenPieces, RightSevenPieces, EightPieces, TenPieces, BothLances,
            NinePieces, ThreePawns, NakedKing, DragonflyKnightsLances, DragonflyLances, Dragonfly, Taiko,
            LanceGained, BothLancesGained, BishopGained, RookGained, RookLanceGained, TwoPiecesGained,
            ThreePiecesGained, FourPiecesGained, FivePiecesGained, SixPiecesGained, SevenPiecesGained,
            EightPiecesGained, NinePiecesGained,
        ]
    };

    /// The even start and the handicaps of clubs and books, which are the ones that training uses.
    pub const STANDARD: [Self; 16] = *Self::ALL.first_chunk().expect("they come first");

    /// The handicap whose starting position `board` is, whatever its move number.
    pub fn of(board: &Board) -> Option<Self> {
        Self::ALL.into_iter().find(|handicap| BOARDS[*handicap as usize].key() == board.key())
    }

    /// The handicap whose pieces are missing from `board`, at whatever stage of its game. One that is gained
    /// leaves no piece missing, so only its start tells it from an even game.
    pub fn missing_from(board: &Board) -> Option<Self> {
        static CENSUSES: LazyLock<Vec<Hand>> =
            LazyLock::new(|| BOARDS.iter().map(|start| Setup::from(start).census()).collect());
        let census = Setup::from(board).census();
        let first_fit = Self::ALL.into_iter().find(|&handicap| CENSUSES[handicap as usize] == census);
        first_fit.filter(|&handicap| handicap != Self::Even)
    }

    pub fn name(self) -> &'static str {
        self.layout().0
    }

    pub fn board(self) -> Board {
        BOARDS[self as usize].clone()
    }

    /// The English name, and in SFEN the top three ranks and the hands.
    fn layout(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Even => ("Even", "lnsgkgsnl/1r5b1/ppppppppp", "-"),
            Self::Lance => ("Lance", "lnsgkgsn1/1r5b1/ppppppppp", "-"),
            Self::RightLance => ("Right lance", "1nsgkgsnl/1r5b1/ppppppppp", "-"),
            Self::Bishop => ("Bishop", "lnsgkgsnl/1r7/ppppppppp", "-"),
            Self::Rook => ("Rook", "lnsgkgsnl/7b1/ppppppppp", "-"),
            Self::RookLance => ("Rook and lance", "lnsgkgsn1/7b1/ppppppppp", "-"),
            Self::TwoPieces => ("Two pieces", "lnsgkgsnl/9/ppppppppp", "-"),
            Self::ThreePieces => ("Three pieces", "1nsgkgsnl/9/ppppppppp", "-"),
            Self::FourPieces => ("Four pieces", "1nsgkgsn1/9/ppppppppp", "-"),
            Self::FivePieces => ("Five pieces", "2sgkgsn1/9/ppppppppp", "-"),
            Self::LeftFivePieces => ("Left five pieces", "1nsgkgs2/9/ppppppppp", "-"),
            Self::SixPieces => ("Six pieces", "2sgkgs2/9/ppppppppp", "-"),
            Self::LeftSevenPieces => ("Left seven pieces", "2sgkg3/9/ppppppppp", "-"),
            Self::RightSevenPieces => ("Right seven pieces", "3gkgs2/9/ppppppppp", "-"),
            Self::EightPieces => ("Eight pieces", "3gkg3/9/ppppppppp", "-"),
            Self::TenPieces => ("Ten pieces", "4k4/9/ppppppppp", "-"),
            Self::BothLances => ("Both lances", "1nsgkgsn1/1r5b1/ppppppppp", "-"),
            Self::NinePieces => ("Nine pieces", "4kg3/9/ppppppppp", "-"),
            Self::ThreePawns => ("Three pawns", "4k4/9/9", "3p"),
            Self::NakedKing => ("Naked king", "4k4/9/9", "-"),
            Self::DragonflyKnightsLances => {
                ("Dragonfly with knights and lances", "ln2k2nl/1r5b1/ppppppppp", "-")
            }
            Self::DragonflyLances => ("Dragonfly with lances", "l3k3l/1r5b1/ppppppppp", "-"),
            Self::Dragonfly => ("Dragonfly", "4k4/1r5b1/ppppppppp", "-"),
            Self::Taiko => ("Taiko", "lnsgkgsnl/1r5b1/p1ppppppp", "-"),
            Self::LanceGained => ("Lance gained", "lnsgkgsn1/1r5b1/ppppppppp", "L"),
            Self::BothLancesGained => ("Both lances gained", "1nsgkgsn1/1r5b1/ppppppppp", "2L"),
            Self::BishopGained => ("Bishop gained", "lnsgkgsnl/1r7/ppppppppp", "B"),
            Self::RookGained => ("Rook gained", "lnsgkgsnl/7b1/ppppppppp", "R"),
            Self::RookLanceGained => ("Rook and lance gained", "lnsgkgsn1/7b1/ppppppppp", "RL"),
            Self::TwoPiecesGained => ("Two pieces gained", "lnsgkgsnl/9/ppppppppp", "RB"),
            Self::ThreePiecesGained => ("Three pieces gained", "1nsgkgsnl/9/ppppppppp", "RBL"),
            Self::FourPiecesGained => ("Four pieces gained", "1nsgkgsn1/9/ppppppppp", "RB2L"),
            Self::FivePiecesGained => ("Five pieces gained", "2sgkgsn1/9/ppppppppp", "RBN2L"),
            Self::SixPiecesGained => ("Six pieces gained", "2sgkgs2/9/ppppppppp", "RB2N2L"),
            Self::SevenPiecesGained => ("Seven pieces gained", "3gkgs2/9/ppppppppp", "RBS2N2L"),
            Self::EightPiecesGained => ("Eight pieces gained", "3gkg3/9/ppppppppp", "RB2S2N2L"),
            Self::NinePiecesGained => ("Nine pieces gained", "4kg3/9/ppppppppp", "RBG2S2N2L"),
        }
    }

    fn set_up(self) -> Board {
        let (_, top, hands) = self.layout();
        let turn = if self == Self::Even { 'b' } else { 'w' };
        let sfen = format!("{top}/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL {turn} {hands} 1");
        sfen.parse().expect("every start is a valid board")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_start_is_recognised_and_a_full_set_is_no_handicap() {
        for handicap in Handicap::ALL {
            let board = handicap.board();
            assert_eq!(Handicap::of(&board), Some(handicap));
            let is_full_set = handicap == Handicap::Even || handicap.name().ends_with("gained");
            assert_eq!(Handicap::missing_from(&board).is_none(), is_full_set, "{handicap:?}");
        }
        assert_eq!(Handicap::STANDARD.last(), Some(&Handicap::TenPieces));
    }
}
