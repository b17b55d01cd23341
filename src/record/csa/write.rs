//! Writing CSA, which has no variations.

use std::fmt::{self, Write};

use super::codes::{kind_code, sign};
use super::headers;
use crate::record::Game;
use crate::record::game::{Action, Cursor};
use crate::shogi::{Board, Color, Handicap, Origin, PieceKind, Square};

struct Digits(Square);

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.0.file() + 1, self.0.rank() + 1)
    }
}

fn write_position(out: &mut String, board: &Board) -> fmt::Result {
    if Handicap::of(board) == Some(Handicap::Even) {
        return writeln!(out, "PI\n+");
    }
    for (row, number) in Square::rows().zip(1..) {
        write!(out, "P{number}")?;
        for square in row {
            match board.piece_on(square) {
                Some(piece) => write!(out, "{}{}", sign(piece.color()), kind_code(piece.kind()))?,
                None => out.push_str(" * "),
            }
        }
        out.push('\n');
    }
    for color in Color::ALL {
        let copies = |kind| format!("00{}", kind_code(kind)).repeat(board.hand(color).count(kind) as usize);
        let held = PieceKind::BY_RANK.map(copies).concat();
        if !held.is_empty() {
            writeln!(out, "P{}{held}", sign(color))?;
        }
    }
    writeln!(out, "{}", sign(board.side_to_move()))
}

fn write_comments(out: &mut String, comments: &[String]) -> fmt::Result {
    comments.iter().try_for_each(|comment| writeln!(out, "'*{comment}"))
}

pub fn write(out: &mut String, game: &Game) -> fmt::Result {
    writeln!(out, "'CSA encoding=UTF-8\nV3.0")?;
    for color in Color::ALL {
        if let Some(name) = &game.names[color] {
            writeln!(out, "N{}{name}", sign(color))?;
        }
    }
    headers::write(out, game)?;
    write_position(out, &game.start)?;
    write_comments(out, &game.comments)?;
    let mut at = Cursor::new(&game.start);
    for entry in &game.main_line {
        let mover = at.board.side_to_move();
        match entry.action {
            Action::Play(mv) => {
                let (to, kind) = (Digits(mv.to()), kind_code(at.board.landing_piece(mv).kind()));
                match mv.origin() {
                    Origin::Board(from) => writeln!(out, "{}{}{to}{kind}", sign(mover), Digits(from))?,
                    Origin::Hand(_) => writeln!(out, "{}00{to}{kind}", sign(mover))?,
                }
            }
            Action::End(ending) => writeln!(out, "%{}", ending.csa_word(mover))?,
        }
        match entry.time.map(|time| (time.as_secs(), time.subsec_millis())) {
            Some((seconds, 0)) => writeln!(out, "T{seconds}")?,
            Some((seconds, thousandths)) => writeln!(out, "T{seconds}.{thousandths:03}")?,
            None => {}
        }
        write_comments(out, &entry.csa_comments())?;
        at.advance(entry);
    }
    Ok(())
}
