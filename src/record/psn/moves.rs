//! Moves as PSN spells them: `P7g-7f`, `P-7f`, `+Bx2b`, `S3ax2b+`, `P*5e`, `P'5e`.

use crate::record::notation::{Hint, Spelling};
use crate::shogi::{Board, Move, PieceKind, Square};

pub struct PsnMove(Spelling);

/// The square that `text` starts with, its rank a letter or a digit, and the rest.
fn split_square(text: &[u8]) -> Option<(Square, &[u8])> {
    let [file, rank, rest @ ..] = text else { return None };
    let rank = if (b'1'..=b'9').contains(rank) { rank - b'1' + b'a' } else { *rank };
    Some((Square::from_usi(*file, rank)?, rest))
}

impl PsnMove {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace('’', "'");
        let unpromoted = text.strip_prefix('+');
        let (letter, rest) = unpromoted.unwrap_or(&text).as_bytes().split_first()?;
        let kind = PieceKind::from_letter(letter.to_ascii_uppercase())?;
        let kind = if unpromoted.is_some() { kind.promoted()? } else { kind };
        let (from, rest) = split_square(rest).map_or((None, rest), |(from, rest)| (Some(from), rest));
        let (sign, rest) = rest.split_first()?;
        let (to, suffix) = split_square(rest)?;
        let hints = match (sign, from, suffix) {
            (b'*' | b'\'' | b'@', None, []) if PieceKind::IN_HAND.contains(&kind) => vec![Hint::Drop],
            (b'-' | b'x', _, [] | [b'+' | b'=']) => Vec::new(),
            _ => return None,
        };
        Some(Self(Spelling { to, kind, from, hints, promote: suffix == b"+" }))
    }

    /// The move that is meant, legal or not. None if no piece fits, and an error if several do.
    pub fn resolve(&self, board: &Board) -> Result<Option<Move>, &'static str> {
        // Unlike KI2, PSN always marks a drop.
        let unmarked_drop = (self.0.hints.is_empty() && PieceKind::IN_HAND.contains(&self.0.kind))
            .then(|| Move::drop(self.0.kind, self.0.to));
        Ok(self.0.resolve(board)?.filter(|&mv| Some(mv) != unmarked_drop))
    }
}
