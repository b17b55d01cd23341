//! The board diagrams of KIF and KI2.

use std::fmt::{self, Write};

use crate::record::notation::{NUMERALS, kind_letter, split_kind, zero_based};
use crate::shogi::{Board, ByColor, Color, Piece, PieceKind, Setup, Square};

/// A diagram as far as it has been read.
#[derive(Default)]
pub struct Diagram {
    setup: Setup,
    rows: usize,
    /// The side that holds every piece which is nowhere else.
    holds_the_rest: Option<Color>,
}

impl Diagram {
    pub fn has_rows(&self) -> bool {
        self.rows > 0
    }

    /// `text` follows the row's first `|`.
    pub fn read_row(&mut self, text: &str) -> Result<(), String> {
        let squares = Square::rows().nth(self.rows).ok_or("the diagram has more than 9 rows")?;
        self.rows += 1;
        let mut rest = text;
        for square in squares {
            rest = rest.trim_start_matches([' ', '\t', '\u{3000}', '^']);
            if let Some(after) = rest.strip_prefix(['・', '･']) {
                rest = after;
                continue;
            }
            let (color, name) =
                rest.strip_prefix(['v', 'V']).map_or((Color::Black, rest), |name| (Color::White, name));
            let (kind, after) =
                split_kind(name).ok_or_else(|| format!("the diagram has no piece or dot on {square}"))?;
            self.setup.put(square, Some(Piece::new(color, kind)));
            rest = after;
        }
        if rest.trim_start().starts_with('|') {
            Ok(())
        } else {
            Err("this row does not have 9 squares".to_owned())
        }
    }

    pub fn read_hand(&mut self, color: Color, text: &str) -> Result<(), String> {
        if text.starts_with("残り") {
            self.holds_the_rest = Some(color);
            return Ok(());
        }
        let mut rest = if text == "なし" { "" } else { text };
        while !rest.is_empty() {
            let held = split_kind(rest).filter(|(kind, _)| PieceKind::IN_HAND.contains(kind));
            let (kind, after) = held.ok_or_else(|| format!("'{rest}' is not a list of pieces in hand"))?;
            let (tens, after) = after.strip_prefix('十').map_or((0, after), |units| (10, units));
            let mut letters = after.chars();
            let units = letters.next().and_then(zero_based).map_or(0, |units| units as u32 + 1);
            self.setup.give(color, kind, (tens + units).max(1));
            rest = if units > 0 { letters.as_str() } else { after }.trim_start();
        }
        Ok(())
    }

    pub fn board(&mut self, mover: Color) -> Result<Board, String> {
        if self.rows != 9 {
            return Err(format!("the diagram has {} rows, not 9", self.rows));
        }
        if let Some(color) = self.holds_the_rest {
            self.setup.give_the_rest(color);
        }
        self.setup.side_to_move = mover;
        self.setup.build().map_err(|cause| format!("impossible position: {cause}"))
    }
}

fn write_hand(out: &mut String, board: &Board, color: Color, side: &str) -> fmt::Result {
    let held = PieceKind::BY_RANK.into_iter().filter(|&kind| board.hand(color).has(kind)).map(|kind| {
        let count = board.hand(color).count(kind) as usize;
        let units = NUMERALS.get((count % 10).wrapping_sub(1)).filter(|_| count > 1);
        kind_letter(kind).chars().chain((count >= 10).then_some('十')).chain(units.copied()).collect()
    });
    let held = held.collect::<Vec<String>>().join("\u{3000}");
    writeln!(out, "{side}の持駒：{}", if held.is_empty() { "なし" } else { &held })
}

pub fn write(out: &mut String, board: &Board, sides: ByColor<&str>) -> fmt::Result {
    const FRAME: &str = "+---------------------------+";
    write_hand(out, board, Color::White, sides[Color::White])?;
    writeln!(out, "  ９ ８ ７ ６ ５ ４ ３ ２ １\n{FRAME}")?;
    for (row, numeral) in Square::rows().zip(NUMERALS) {
        out.push('|');
        for piece in row.map(|square| board.piece_on(square)) {
            out.push(if piece.is_some_and(|piece| piece.color() == Color::White) { 'v' } else { ' ' });
            out.push_str(piece.map_or("・", |piece| kind_letter(piece.kind())));
        }
        writeln!(out, "|{numeral}")?;
    }
    writeln!(out, "{FRAME}")?;
    write_hand(out, board, Color::Black, sides[Color::Black])?;
    writeln!(out, "{}番", sides[board.side_to_move()])
}
