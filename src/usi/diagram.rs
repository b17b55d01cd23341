//! The board as the `d` command shows it.

use crate::shogi::{Board, Square};

pub fn diagram(board: &Board) -> String {
    let mut lines = vec!["  9  8  7  6  5  4  3  2  1".to_owned()];
    for (row, rank) in Square::rows().zip('a'..) {
        let cell = |square| {
            format!("{:>3}", board.piece_on(square).map_or(".".to_owned(), |piece| piece.to_string()))
        };
        lines.push(format!("{}  {rank}", row.map(cell).collect::<String>()));
    }
    let check = if board.in_check() { ", in check" } else { "" };
    lines.push(format!("{} to move{check}\nsfen {board}", board.side_to_move()));
    lines.join("\n")
}
