//! How CSA writes pieces and sides.

use crate::shogi::{Color, PieceKind};

/// In index order. JKF uses them too.
const KINDS: [&str; PieceKind::COUNT] =
    ["FU", "KY", "KE", "GI", "KA", "HI", "KI", "OU", "TO", "NY", "NK", "NG", "UM", "RY"];

pub fn kind_code(kind: PieceKind) -> &'static str {
    KINDS[kind.index()]
}

pub fn kind_from_code(code: &[u8]) -> Option<PieceKind> {
    let index = KINDS.iter().position(|known| known.as_bytes().eq_ignore_ascii_case(code))?;
    Some(PieceKind::ALL[index])
}

pub fn sign(color: Color) -> char {
    if color == Color::Black { '+' } else { '-' }
}

/// Whether a game that starts with this line is in CSA.
pub fn opens(line: &str) -> bool {
    matches!(
        line.as_bytes(),
        [b'\'' | b'$', ..]
            | [b'V' | b'+' | b'-', b'0'..=b'9', ..]
            | [b'N' | b'P' | b'I', b'+' | b'-', ..]
            | [b'P', b'I' | b'1', ..]
    )
}
