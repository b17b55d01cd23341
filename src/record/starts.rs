//! The names that records give the starting positions (手合割).

use crate::shogi::{Board, Handicap};

/// Each start's name in KIF and in JKF, and whether all programs mean the same by them.
const NAMES: [(Handicap, &str, &str, bool); 16] = [
    (Handicap::Even, "平手", "HIRATE", true),
    (Handicap::Lance, "香落ち", "KY", true),
    (Handicap::RightLance, "右香落ち", "KY_R", true),
    (Handicap::Bishop, "角落ち", "KA", true),
    (Handicap::Rook, "飛車落ち", "HI", true),
    (Handicap::RookLance, "飛香落ち", "HIKY", true),
    (Handicap::TwoPieces, "二枚落ち", "2", true),
    (Handicap::ThreePieces, "三枚落ち", "3", false),
    (Handicap::FourPieces, "四枚落ち", "4", true),
    (Handicap::FivePieces, "五枚落ち", "5", false),
    (Handicap::LeftFivePieces, "左五枚落ち", "5_L", false),
    (Handicap::SixPieces, "六枚落ち", "6", true),
    (Handicap::LeftSevenPieces, "左七枚落ち", "7_L", false),
    (Handicap::RightSevenPieces, "右七枚落ち", "7_R", false),
    (Handicap::EightPieces, "八枚落ち", "8", true),
    (Handicap::TenPieces, "十枚落ち", "10", false),
];

/// The start with this name in either format.
pub(super) fn named(name: &str) -> Result<Board, String> {
    let plain = |name: &str| name.trim().trim_end_matches('ち').replace("飛車", "飛");
    let row = NAMES.iter().find(|row| plain(row.1) == plain(name) || row.2 == name);
    row.map(|row| row.0.board())
        .ok_or_else(|| format!("the handicap '{name}' is unknown, and there is no diagram"))
}

/// A start's names in KIF and in JKF. None if it is safer to write out the board.
pub(super) fn names(start: &Board) -> Option<(&'static str, &'static str)> {
    let handicap = Handicap::of(start)?;
    NAMES.iter().find(|row| row.0 == handicap && row.3).map(|row| (row.1, row.2))
}
