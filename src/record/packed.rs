//! Scored training positions: `PackedSfenValue` and hcpe records.
//!
//! Both pack a board into 256 bits with a prefix code, and differ in the code and in what follows it.

use std::sync::LazyLock;

use crate::shogi::{Board, Color, Move, Piece, PieceKind, Setup, SetupError, Square};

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

/// For each byte that a word can start: the word's piece, and its length in bits, or 0 if there is no such word.
/// No piece is an empty square on the board, and among the hands a piece that is out of the game.
struct Code([(Option<Piece>, u8); 256]);

impl Code {
    /// Words are spelled in stream order. `p` is the promotion bit, `c` the colour bit and `?` is ignored.
    fn new(pieces: [&str; 7], nothing: &[&str]) -> Self {
        let kinds = PieceKind::IN_HAND.into_iter().map(Some).zip(pieces);
        let words: Vec<_> = kinds.chain(nothing.iter().map(|&word| (None, word))).collect();
        Self(std::array::from_fn(|byte| {
            let bits = |word: &'_ str| {
                word.bytes().zip(0..).map(|(mark, place)| (mark, byte >> place & 1 == 1)).collect::<Vec<_>>()
            };
            let fits = |word| bits(word).iter().all(|bit| !matches!(bit, (b'0', true) | (b'1', false)));
            let Some(&(kind, word)) = words.iter().find(|(_, word)| fits(word)) else { return (None, 0) };
            let is_set = |mark| bits(word).contains(&(mark, true));
            let piece =
                kind.map(|kind| Piece::new(if is_set(b'c') { Color::White } else { Color::Black }, kind));
            (piece.map(|piece| if is_set(b'p') { piece.promote() } else { piece }), word.len() as u8)
        }))
    }
}

/// The codes for squares and for hands. Kinds are in the order pawn, lance, knight, silver, bishop, rook, gold.
struct Codes {
    board: Code,
    hand: Code,
}

static PSV: LazyLock<Codes> = LazyLock::new(|| Codes {
    board: Code::new(["10pc", "1100pc", "1101pc", "1110pc", "111110pc", "111111pc", "11110c"], &["0"]),
    // A piece that is out of the game is a promoted piece in hand. A gold, having no promotion bit, is gote's
    // promoted silver.
    hand: Code::new(
        ["00c", "1000c", "1010c", "1100c", "111100c", "111110c", "1110c"],
        &["01?", "1001?", "1011?", "1101?", "111101?", "111111?"],
    ),
});

static HCPE: LazyLock<Codes> = LazyLock::new(|| Codes {
    board: Code::new(["10cp", "1100cp", "1110cp", "1101cp", "111110cp", "111111cp", "11110c"], &["0"]),
    hand: Code::new(
        ["00c", "1000c", "1100c", "1010c", "111110c", "111111c", "1110c"],
        &["010", "10010", "11010", "10110", "10111", "1111000", "1111010"],
    ),
});

struct BitReader {
    /// Padded with zeroes, so that a stream which overruns is caught once, at its end.
    bytes: [u8; 128],
    place: usize,
}

impl BitReader {
    fn new(stream: &[u8]) -> Self {
        let mut bytes = [0; 128];
        bytes[..stream.len()].copy_from_slice(stream);
        Self { bytes, place: 0 }
    }

    fn peek(&self) -> u8 {
        let at = self.place / 8;
        (u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]]) >> (self.place % 8)) as u8
    }

    fn take(&mut self, count: usize) -> u8 {
        let bits = self.peek() & ((1 << count) - 1);
        self.place += count;
        bits
    }

    fn piece(&mut self, code: &Code) -> Result<Option<Piece>, PackedError> {
        let (piece, length) = code.0[usize::from(self.peek())];
        self.place += usize::from(length);
        if length == 0 { Err(PackedError::Bits) } else { Ok(piece) }
    }
}

fn unpack_board(bytes: &[u8], codes: &Codes) -> Result<Setup, PackedError> {
    let (mut reader, mut setup) = (BitReader::new(bytes), Setup::default());
    setup.side_to_move = Color::ALL[usize::from(reader.take(1))];
    let kings = Color::ALL.map(|_| Square::from_index(reader.take(7).into()));
    if kings[0] == kings[1] {
        return Err(PackedError::Bits);
    }
    for square in Square::all() {
        if let Some(owner) = kings.iter().position(|&king| king == Some(square)) {
            setup.put(square, Some(Piece::new(Color::ALL[owner], PieceKind::King)));
        } else {
            setup.put(square, reader.piece(&codes.board)?);
        }
    }
    while reader.place < 256 {
        if let Some(piece) = reader.piece(&codes.hand)? {
            setup.give(piece.color(), piece.kind(), 1);
        }
    }
    if reader.place == 256 { Ok(setup) } else { Err(PackedError::Bits) }
}

fn hcpe_move(bits: u16) -> Option<Move> {
    let to = Square::from_index(usize::from(bits & 127))?;
    let origin = usize::from(bits >> 7 & 127);
    match Square::from_index(origin) {
        Some(from) => (from != to).then(|| Move::new(from, to, bits >> 14 & 1 == 1)),
        None => Some(Move::drop(*PieceKind::IN_HAND.get(origin - Square::COUNT)?, to)),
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
        let mut setup = unpack_board(&record[..32], if self == Self::Psv { &PSV } else { &HCPE })?;
        setup.move_number = self.move_number(record).unwrap_or(1).max(1).into();
        let move_bits = u16::from_le_bytes([record[34], record[35]]);
        let (best_move, result) = match self {
            Self::Psv => (Move::from_bits(move_bits), record[38] as i8),
            Self::Hcpe => (hcpe_move(move_bits), record[36] as i8),
        };
        let outcome = match (self, result, setup.side_to_move) {
            (_, 0, _) => Outcome::Draw,
            (Self::Psv, 1, _) | (Self::Hcpe, 1, Color::Black) | (Self::Hcpe, 2, Color::White) => Outcome::Win,
            (Self::Psv, -1, _) | (Self::Hcpe, 1 | 2, _) => Outcome::Loss,
            _ => return Err(PackedError::Result(result)),
        };
        let board = setup.build()?;
        Ok(ScoredPosition {
            best_move: best_move.filter(|&mv| board.is_legal(mv)),
            board,
            teacher_score: i16::from_le_bytes([record[32], record[33]]),
            outcome,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    const SFEN: &str = "+l3k4/1+R2g4/2+n3s2/4+b4/9/2+P1+S4/9/4G4/4K2+L1 w RG2N5Pbg2sn2l12p";
    /// As cshogi 1.1 writes that position: lost for the mover, with a score of -321 and the move G*5g.
    const RECORDS: [(PackedFormat, &str, u32); 2] = [
        (
            PackedFormat::Psv,
            "59240000132700e0f5edf20060a7e00f300300004a391f922449928cb1ce799fbffeaa434d00ff00",
            77,
        ),
        (
            PackedFormat::Hcpe,
            "59240000231b00e0f56df500e026e11730030000c6383f922449928c71d67abfbffeaa2b0100",
            1,
        ),
    ];

    fn bytes(hex: &str) -> Vec<u8> {
        (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
    }

    #[test]
    fn both_formats_read_as_another_program_wrote_them() {
        for (format, hex, number) in RECORDS {
            let board = format!("{SFEN} {number}").parse().unwrap();
            let expected = ScoredPosition {
                board,
                teacher_score: -321,
                best_move: Some(mv("G*5g")),
                outcome: Outcome::Loss,
            };
            assert_eq!(format.unpack(&bytes(hex)), Ok(expected));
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
