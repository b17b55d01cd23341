//! Shapes of one side's pieces, written as they would stand for Black.

use super::{Board, Color, Piece, PieceKind, Square};

/// The square at a file and a rank, from 1, as `side` sees the board.
pub fn square(side: Color, file: u8, rank: u8) -> Square {
    Square::at(i32::from(file) - 1, i32::from(rank) - 1).expect("shapes name real squares").seen_by(side)
}

/// Whether `side` has all the pieces of a shape such as `K28|K39 S38 G49`, in which `|` separates alternatives.
pub fn has_shape(board: &Board, side: Color, shape: &str) -> bool {
    let stands = |placed: &str| {
        let &[letter, file, rank] = placed.as_bytes() else {
            unreachable!("{placed} is no piece and square")
        };
        let piece = PieceKind::from_letter(letter).map(|kind| Piece::new(side, kind));
        board.piece_on(square(side, file - b'0', rank - b'0')) == piece
    };
    shape.split(' ').all(|alternatives| alternatives.split('|').any(stands))
}

/// A board on which Black has just the first alternatives of a shape.
#[cfg(test)]
pub fn board_with(shape: &str) -> Board {
    let mut cells = [['1'; 9]; 9];
    cells[0][4] = 'k';
    for placed in shape.split(' ').map(str::as_bytes) {
        cells[usize::from(placed[2] - b'1')][usize::from(b'9' - placed[1])] = placed[0].into();
    }
    let rows: Vec<String> = cells.iter().map(|row| row.iter().collect()).collect();
    super::testing::board(&format!("{} b - 1", rows.join("/")))
}
