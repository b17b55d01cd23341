//! SFEN, the one-line notation for a board.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Board, Color, Hand, Piece, PieceKind, Setup, SetupError, Square};

/// Why text is not the SFEN of a playable board.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SfenError {
    /// The text does not follow the notation.
    #[error("malformed SFEN: {0}")]
    Malformed(String),
    /// The text describes a board that cannot be played from.
    #[error("impossible position: {0}")]
    Impossible(#[from] SetupError),
}

fn piece_from_letter(letter: char) -> Option<Piece> {
    let color = if letter.is_ascii_uppercase() { Color::Black } else { Color::White };
    Some(Piece::new(color, PieceKind::from_letter(u8::try_from(letter).ok()?.to_ascii_uppercase())?))
}

fn read_rows(text: &str, setup: &mut Setup) -> Result<(), String> {
    let count = text.split('/').count();
    if count != 9 {
        return Err(format!("the board has {count} ranks, not 9"));
    }
    for ((row, mut squares), rank) in text.split('/').zip(Square::rows()).zip('a'..) {
        let wrong_length = || format!("rank {rank} does not have 9 squares");
        let mut letters = row.chars();
        while let Some(letter) = letters.next() {
            let piece = match letter {
                '1'..='9' => {
                    squares.nth(letter as usize - '1' as usize).ok_or_else(wrong_length)?;
                    continue;
                }
                '+' => (letters.next().and_then(piece_from_letter))
                    .and_then(|plain| Some(Piece::new(plain.color(), plain.kind().promoted()?)))
                    .ok_or_else(|| format!("'+' on rank {rank} is not before a piece that promotes"))?,
                _ => piece_from_letter(letter)
                    .ok_or_else(|| format!("'{letter}' on rank {rank} is not a piece"))?,
            };
            setup.put(squares.next().ok_or_else(wrong_length)?, Some(piece));
        }
        if squares.next().is_some() {
            return Err(wrong_length());
        }
    }
    Ok(())
}

fn read_hands(text: &str, setup: &mut Setup) -> Result<(), String> {
    let mut count: Option<u32> = None;
    for letter in text.chars().filter(|_| text != "-") {
        if let Some(digit) = letter.to_digit(10) {
            count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit));
        } else {
            let piece = (piece_from_letter(letter).filter(|piece| piece.kind() != PieceKind::King))
                .ok_or_else(|| format!("'{letter}' is not a piece that can be in hand"))?;
            setup.give(piece.color(), piece.kind(), count.take().unwrap_or(1));
        }
    }
    count.map_or(Ok(()), |_| Err(format!("the hands '{text}' end in a number")))
}

fn read(text: &str) -> Result<Setup, String> {
    let fields: Vec<&str> = text.split_whitespace().collect();
    let count = fields.len();
    let (rows, turn, hands, number) = match fields[..] {
        [rows, turn, hands] => (rows, turn, hands, "1"),
        [rows, turn, hands, number] => (rows, turn, hands, number),
        _ => return Err(format!("expected board, turn, hands and move number, but found {count} fields")),
    };
    let mut setup = Setup::default();
    read_rows(rows, &mut setup)?;
    setup.side_to_move = match turn {
        "b" => Color::Black,
        "w" => Color::White,
        _ => return Err(format!("the turn is '{turn}', not b or w")),
    };
    read_hands(hands, &mut setup)?;
    let number: i128 = number.parse().map_err(|_| format!("the move number '{number}' is not a number"))?;
    setup.move_number = number.clamp(1, u32::MAX.into()) as u32;
    Ok(setup)
}

impl FromStr for Board {
    type Err = SfenError;

    fn from_str(text: &str) -> Result<Self, SfenError> {
        Ok(read(text).map_err(SfenError::Malformed)?.build()?)
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (rank, row) in Square::rows().enumerate() {
            let mut gap = 0;
            for square in row {
                match self.piece_on(square) {
                    Some(piece) if gap > 0 => write!(f, "{}{piece}", std::mem::take(&mut gap))?,
                    Some(piece) => write!(f, "{piece}")?,
                    None => gap += 1,
                }
            }
            if gap > 0 {
                write!(f, "{gap}")?;
            }
            f.write_char(if rank < 8 { '/' } else { ' ' })?;
        }
        f.write_str(if self.side_to_move() == Color::Black { "b " } else { "w " })?;
        if self.hands().0 == [Hand::EMPTY; 2] {
            f.write_char('-')?;
        }
        for color in Color::ALL {
            for kind in PieceKind::BY_RANK {
                match self.hand(color).count(kind) {
                    0 => {}
                    1 => write!(f, "{}", Piece::new(color, kind))?,
                    count => write!(f, "{count}{}", Piece::new(color, kind))?,
                }
            }
        }
        write!(f, " {}", self.move_number())
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{board, random_boards};
    use super::*;

    #[test]
    fn a_board_survives_its_sfen() {
        for played in random_boards(4, 10) {
            assert_eq!(board(&played.to_string()), played);
        }
    }

    #[test]
    fn hands_come_in_any_order_and_the_move_number_is_free() {
        assert_eq!(board("k8/9/9/9/9/9/9/9/8K w pP10pRg").to_string(), "k8/9/9/9/9/9/9/9/8K w RPg11p 1");
        assert_eq!(board("k8/9/9/9/9/9/9/9/8K b - 0").move_number(), 1);
        assert_eq!(board("k8/9/9/9/9/9/9/9/8K b - 99999999999").move_number(), u32::MAX);
    }

    #[test]
    fn each_fault_is_named() {
        for (sfen, cause) in [
            ("", "found 0 fields"),
            ("k8/9/9 b - 1", "3 ranks"),
            ("k9/9/9/9/9/9/9/9/8K b - 1", "rank a does not have 9"),
            ("k8/8/9/9/9/9/9/9/8K b - 1", "rank b does not have 9"),
            ("k8/9/x8/9/9/9/9/9/8K b - 1", "'x' on rank c"),
            ("k8/9/+g8/9/9/9/9/9/8K b - 1", "'+' on rank c"),
            ("k8/9/9/9/9/9/9/9/8K x - 1", "turn is 'x'"),
            ("k8/9/9/9/9/9/9/9/9 b K 1", "'K' is not a piece that can be in hand"),
            ("k8/9/9/9/9/9/9/9/8K b P2 1", "end in a number"),
            ("k8/9/9/9/9/9/9/9/8K b - one", "move number 'one'"),
            ("k8/9/9/9/9/9/9/9/8K b 99999999999P99999999999p 1", "more pawns than the 18"),
            ("k8/9/9/9/4+R4/9/9/9/8K b Rr 1", "more rooks than the 2"),
            ("K8/9/9/9/9/9/9/9/8K b - 1", "sente has two kings"),
            ("k8/9/9/9/L8/9/9/9/8K b - 1", "gote's king can be taken"),
        ] {
            let message = sfen.parse::<Board>().unwrap_err().to_string();
            assert!(message.contains(cause), "{sfen}: {message}");
        }
    }
}
