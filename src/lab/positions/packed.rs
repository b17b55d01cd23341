//! Scored training positions: `PackedSfenValue` and hcpe records.
//!
//! Both pack a board into 256 bits with a prefix code, and differ in the code and in what follows it.

use crate::shogi::{Board, Color, Move, SetupError, huffman};

/// A format of fixed-size training records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PackedFormat {
    /// `PackedSfenValue`, 40 bytes.
    Psv,
    /// `HuffmanCodedPosAndEval`, 38 bytes.
    Hcpe,
}

/// How a game ended for the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Loss,
    Draw,
    Win,
}

/// One record. Score and outcome are the mover's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScoredPosition {
    pub board: Board,
    /// On the scale of the engine that wrote the file.
    pub teacher_score: i16,
    pub best_move: Option<Move>,
    pub outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PackedError {
    #[error("its bits do not spell a board")]
    Bits,
    #[error("its game result is {0}")]
    Result(i8),
    #[error(transparent)]
    Impossible(#[from] SetupError),
}

/// Whether the evaluator can learn from a position. The search plays out checks and winning captures before it trusts a
/// static score.
pub fn is_quiet(board: &Board, best_move: Option<Move>) -> bool {
    !board.in_check() && best_move.is_none_or(|mv| !board.is_capture(mv))
}

impl ScoredPosition {
    /// As a `PackedSfenValue`. None if a king is missing, which the format cannot say.
    pub fn pack(&self) -> Option<Vec<u8>> {
        let number = u16::try_from(self.board.move_number()).unwrap_or(u16::MAX);
        let result: i8 = match self.outcome {
            Outcome::Loss => -1,
            Outcome::Draw => 0,
            Outcome::Win => 1,
        };
        let fields =
            [self.teacher_score as u16, self.best_move.map_or(0, Move::bits), number, (result as u8).into()];
        let board = huffman::pack(&self.board)?;
        Some(board.into_iter().chain(fields.into_iter().flat_map(u16::to_le_bytes)).collect())
    }
}

impl PackedFormat {
    pub const ALL: [Self; 2] = [Self::Psv, Self::Hcpe];

    pub const fn record_size(self) -> usize {
        match self {
            Self::Psv => 40,
            Self::Hcpe => 38,
        }
    }

    /// The move number of a record, in the format that stores one.
    pub fn move_number(self, record: &[u8]) -> Option<u16> {
        (self == Self::Psv).then(|| u16::from_le_bytes([record[36], record[37]]))
    }

    /// Reads one record, which must be at least [`Self::record_size`] long.
    pub fn unpack(self, record: &[u8]) -> Result<ScoredPosition, PackedError> {
        let codes = if self == Self::Psv { &huffman::PSV } else { &huffman::HCPE };
        let mut setup = huffman::unpack(&record[..32], codes).ok_or(PackedError::Bits)?;
        setup.move_number = self.move_number(record).unwrap_or(1).max(1).into();
        let move_bits = u16::from_le_bytes([record[34], record[35]]);
        let (best_move, result) = match self {
            Self::Psv => (Move::from_bits(move_bits), record[38] as i8),
            Self::Hcpe => (Move::from_apery_bits(move_bits), record[36] as i8),
        };
        let outcome = match (self, result, setup.side_to_move) {
            (_, 0, _) => Outcome::Draw,
            (Self::Psv, 1, _) | (Self::Hcpe, 1, Color::Black) | (Self::Hcpe, 2, Color::White) => Outcome::Win,
            (Self::Psv, -1, _) | (Self::Hcpe, 1 | 2, _) => Outcome::Loss,
            _ => return Err(PackedError::Result(result)),
        };
        let board = setup.build()?;
        let best_move = best_move.filter(|&mv| board.is_legal(mv));
        let teacher_score = i16::from_le_bytes([record[32], record[33]]);
        Ok(ScoredPosition { board, teacher_score, best_move, outcome })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::Handicap;
    use crate::shogi::testing::{mv, random_boards};

    const SFEN: &str = "+l3k4/1+R2g4/2+n3s2/4+b4/9/2+P1+S4/9/4G4/4K2+L1 w RG2N5Pbg2sn2l12p";
    /// As cshogi 1.1 writes that position: lost for the mover, with a score of -321 and the move G*5g.
    const PSV: &str = "59240000132700e0f5edf20060a7e00f300300004a391f922449928cb1ce799fbffeaa434d00ff00";
    const HCPE: &str = "59240000231b00e0f56df500e026e11730030000c6383f922449928c71d67abfbffeaa2b0100";
    const RECORDS: [(PackedFormat, &str, u32); 2] =
        [(PackedFormat::Psv, PSV, 77), (PackedFormat::Hcpe, HCPE, 1)];

    fn bytes(hex: &str) -> Vec<u8> {
        (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
    }

    #[test]
    fn both_formats_read_as_another_program_wrote_them() {
        for (format, hex, number) in RECORDS {
            let (board, best_move) = (format!("{SFEN} {number}").parse().unwrap(), Some(mv("G*5g")));
            let expected = ScoredPosition { board, teacher_score: -321, best_move, outcome: Outcome::Loss };
            assert_eq!(format.unpack(&bytes(hex)), Ok(expected));
        }
    }

    #[test]
    fn a_record_is_written_as_another_program_writes_it() {
        assert_eq!(PackedFormat::Psv.unpack(&bytes(PSV)).unwrap().pack(), Some(bytes(PSV)));
    }

    #[test]
    fn any_board_with_two_kings_comes_back_as_it_was_packed() {
        for board in random_boards(3, 5).chain(Handicap::ALL.map(Handicap::board)) {
            let position =
                ScoredPosition { board, teacher_score: -5, best_move: None, outcome: Outcome::Win };
            assert_eq!(PackedFormat::Psv.unpack(&position.pack().unwrap()), Ok(position));
        }
    }

    #[test]
    fn a_flipped_bit_never_passes_for_the_same_board() {
        for (format, hex, _) in RECORDS {
            let board = format.unpack(&bytes(hex)).unwrap().board;
            for bit in 0..256 {
                let mut record = bytes(hex);
                record[bit / 8] ^= 1 << (bit % 8);
                assert_ne!(format.unpack(&record).map(|position| position.board).as_ref(), Ok(&board));
            }
        }
    }
}
