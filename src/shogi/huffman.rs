//! The prefix codes that fit a board into 256 bits.

use std::sync::LazyLock;

use super::{Board, Color, Piece, PieceKind, Setup, Square};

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
                word.bytes()
                    .zip(0..)
                    .map(|(mark, offset)| (mark, byte >> offset & 1 == 1))
                    .collect::<Vec<_>>()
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
pub struct Codes {
    board: Code,
    hand: Code,
}

const PSV_BOARD: [&str; 7] = ["10pc", "1100pc", "1101pc", "1110pc", "111110pc", "111111pc", "11110c"];
const PSV_HAND: [&str; 7] = ["00c", "1000c", "1010c", "1100c", "111100c", "111110c", "1110c"];
/// A piece that is out of the game is a promoted piece in hand. A gold, having no promotion bit, is gote's promoted
/// silver.
const PSV_OUT: [&str; 7] = ["01?", "1001?", "1011?", "11010", "111101?", "111111?", "11011"];

pub static PSV: LazyLock<Codes> =
    LazyLock::new(|| Codes { board: Code::new(PSV_BOARD, &["0"]), hand: Code::new(PSV_HAND, &PSV_OUT) });

pub static HCPE: LazyLock<Codes> = LazyLock::new(|| Codes {
    board: Code::new(["10cp", "1100cp", "1110cp", "1101cp", "111110cp", "111111cp", "11110c"], &["0"]),
    hand: Code::new(
        ["00c", "1000c", "1100c", "1010c", "111110c", "111111c", "1110c"],
        &["010", "10010", "11010", "10110", "10111", "1111000", "1111010"],
    ),
});

struct BitReader {
    /// Padded with zeroes, so that a stream which overruns is caught once, at its end.
    bytes: [u8; 128],
    offset: usize,
}

impl BitReader {
    fn new(stream: &[u8]) -> Self {
        let mut bytes = [0; 128];
        bytes[..stream.len()].copy_from_slice(stream);
        Self { bytes, offset: 0 }
    }

    fn peek(&self) -> u8 {
        let at = self.offset / 8;
        (u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]]) >> (self.offset % 8)) as u8
    }

    fn take(&mut self, count: usize) -> u8 {
        let bits = self.peek() & ((1 << count) - 1);
        self.offset += count;
        bits
    }

    /// Reads a word and passes its piece, if it has one, to `take`. None if the bits spell no word.
    fn word(&mut self, code: &Code, take: impl FnMut(Piece)) -> Option<()> {
        let (piece, length) = code.0[usize::from(self.peek())];
        self.offset += usize::from(length);
        piece.into_iter().for_each(take);
        (length > 0).then_some(())
    }
}

/// None if the bits do not spell a board.
pub fn unpack(bytes: &[u8], codes: &Codes) -> Option<Setup> {
    let (mut reader, mut setup) = (BitReader::new(bytes), Setup::default());
    setup.side_to_move = Color::ALL[usize::from(reader.take(1))];
    let kings = Color::ALL.map(|_| Square::from_index(reader.take(7).into()));
    if kings[0] == kings[1] {
        return None;
    }
    for square in Square::all() {
        if let Some(owner) = kings.iter().position(|&king| king == Some(square)) {
            setup.put(square, Some(Piece::new(Color::ALL[owner], PieceKind::King)));
        } else {
            reader.word(&codes.board, |piece| setup.put(square, Some(piece)))?;
        }
    }
    while reader.offset < 256 {
        reader.word(&codes.hand, |piece| setup.give(piece.color(), piece.kind(), 1))?;
    }
    (reader.offset == 256).then_some(setup)
}

#[derive(Default)]
struct BitWriter {
    bytes: [u8; 32],
    offset: usize,
}

impl BitWriter {
    fn put(&mut self, bit: bool) {
        self.bytes[self.offset / 8] |= u8::from(bit) << (self.offset % 8);
        self.offset += 1;
    }

    fn piece(&mut self, words: [&str; 7], piece: Piece) {
        for mark in words[piece.kind().unpromoted().index()].bytes() {
            self.put(match mark {
                b'p' => piece.kind().is_promoted(),
                b'c' => piece.color() == Color::White,
                _ => mark == b'1',
            });
        }
    }
}

/// In the code of `PackedSfenValue`. None if a king is missing.
pub fn pack(board: &Board) -> Option<[u8; 32]> {
    let mut writer = BitWriter::default();
    writer.put(board.side_to_move() == Color::White);
    for side in Color::ALL {
        let king = board.king(side)?;
        (0..7).for_each(|offset| writer.put(king.index() >> offset & 1 == 1));
    }
    for square in Square::all() {
        match board.piece_on(square) {
            None => writer.put(false),
            Some(piece) if piece.kind() == PieceKind::King => {}
            Some(piece) => writer.piece(PSV_BOARD, piece),
        }
    }
    for side in Color::ALL {
        for kind in PieceKind::BY_RANK.into_iter().rev() {
            (0..board.hand(side).count(kind)).for_each(|_| writer.piece(PSV_HAND, Piece::new(side, kind)));
        }
    }
    let census = Setup::from(board).census();
    // A `.ybb` book is searched by these bytes, so the order must be that of the programs which write one.
    for kind in PieceKind::BY_RANK.into_iter().rev() {
        (census.count(kind)..kind.in_set())
            .for_each(|_| writer.piece(PSV_OUT, Piece::new(Color::Black, kind)));
    }
    Some(writer.bytes)
}
