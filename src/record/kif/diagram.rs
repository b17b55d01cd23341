//! The board diagrams of KIF and KI2.

use std::fmt::{self, Write};

use super::words::{Party, split_number};
use crate::record::notation::{NUMERALS, kind_letter, split_kind, zero_based};
use crate::shogi::{Board, ByColor, Color, Piece, PieceKind, Setup, Square};

/// A diagram as far as it has been read.
#[derive(Default)]
pub struct Diagram {
    setup: Setup,
    rows: usize,
    hands: Vec<(Party, Holding)>,
}

enum Holding {
    Pieces([u32; PieceKind::COUNT]),
    /// Every piece which is nowhere else.
    TheRest,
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

    pub fn has_hands(&self) -> bool {
        !self.hands.is_empty()
    }

    pub fn read_hand(&mut self, party: Party, text: &str) -> Result<(), String> {
        if ["", "なし", "無し", "ナシ", "無"].contains(&text) {
            return Ok(());
        }
        if self.hands.iter().any(|&(known, _)| known == party) {
            return Err("this side's pieces in hand (持駒) are given twice".to_owned());
        }
        let is_rest = text.starts_with(['残', '全']);
        self.hands
            .push((party, if is_rest { Holding::TheRest } else { Holding::Pieces(read_pieces(text)?) }));
        Ok(())
    }

    /// The side that attacks, if this is a mate problem. It is sente, unless only sente has a king.
    pub fn attacker(&self) -> Color {
        let has_king =
            |side| self.setup.pieces().any(|(_, piece)| piece == Piece::new(side, PieceKind::King));
        if has_king(Color::Black) && !has_king(Color::White) { Color::White } else { Color::Black }
    }

    /// Whether a hand is given as the attacker's or the defender's.
    pub fn is_problem(&self) -> bool {
        self.hands.iter().any(|(party, _)| !matches!(party, Party::Side(_)))
    }

    pub fn board(&self, mover: Color) -> Result<Board, String> {
        if self.rows != 9 {
            return Err(format!("the diagram has {} rows, not 9", self.rows));
        }
        let (mut setup, mut holds_the_rest) = (self.setup.clone(), None);
        for (party, holding) in &self.hands {
            let side = party.side(self.attacker());
            match holding {
                Holding::Pieces(counts) => {
                    for kind in PieceKind::IN_HAND {
                        setup.give(side, kind, counts[kind.index()]);
                    }
                }
                Holding::TheRest => holds_the_rest = Some(side),
            }
        }
        if let Some(side) = holds_the_rest {
            setup.give_the_rest(side);
        }
        setup.side_to_move = mover;
        setup.build().map_err(|cause| format!("impossible position: {cause}"))
    }
}

/// How many of each kind a list such as `金二　歩十八` or `金2、歩×18` has.
fn read_pieces(mut text: &str) -> Result<[u32; PieceKind::COUNT], String> {
    let mut counts = [0_u32; PieceKind::COUNT];
    while !text.is_empty() {
        let held = split_kind(text).filter(|(kind, _)| PieceKind::IN_HAND.contains(kind));
        let (kind, after) = held.ok_or_else(|| format!("'{text}' is not a list of pieces in hand (持駒)"))?;
        let after = after.trim_start_matches(['×', 'x']);
        let (count, after) = split_number(after).unwrap_or_else(|| {
            let (tens, after) = after.strip_prefix('十').map_or((0, after), |units| (10, units));
            let mut letters = after.chars();
            letters
                .next()
                .and_then(zero_based)
                .map_or((tens.max(1), after), |units| (tens + units as usize + 1, letters.as_str()))
        });
        counts[kind.index()] = counts[kind.index()].saturating_add(count.min(99) as u32);
        text =
            after.trim_start_matches(|letter: char| letter.is_whitespace() || "枚、，,・".contains(letter));
    }
    Ok(counts)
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
