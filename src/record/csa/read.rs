//! Reading CSA.

use super::codes::kind_from_code;
use super::dojo::{self, DojoResult};
use super::{headers, summary};
use crate::platform::LineError;
use crate::record::builder::{GameBuilder, GameText};
use crate::record::{Ending, Game};
use crate::shogi::{Board, Color, Move, Piece, PieceKind, Setup, Square};

struct CsaParser {
    builder: GameBuilder,
    /// The position, while it is being given.
    setup: Option<Setup>,
    /// A bit for each of the rows P1 to P9 that has come.
    rows: u16,
    has_started: bool,
    /// Whose turn it is if no lone sign or move says.
    first_mover: Color,
    result: DojoResult,
}

pub fn read(text: GameText) -> Result<Game, LineError> {
    let mut reader = CsaParser {
        builder: GameBuilder::new(),
        setup: None,
        rows: 0,
        has_started: false,
        first_mover: Color::Black,
        result: DojoResult::default(),
    };
    for (number, line) in text.lines() {
        reader.builder.line = number;
        let mut rest = line.trim();
        while !rest.is_empty() {
            // Comments, names and headers may have commas of their own.
            let comma = rest
                .bytes()
                .position(|byte| byte == b',')
                .filter(|_| !rest.starts_with(['\'', 'N', '$', 'I', '#']));
            let (statement, more) = comma.map_or((rest, ""), |comma| (&rest[..comma], &rest[comma + 1..]));
            reader.read_statement(statement.trim_end())?;
            rest = more.trim_start();
        }
        reader.builder.refuse_excess()?;
    }
    if !reader.has_started && reader.setup.is_none() {
        return Err(reader.builder.fault("the game has no position"));
    }
    if !reader.has_started && text.is_open_ended {
        reader.builder.warn("the text stops before it says whose turn it is, so the position may be cut off");
    }
    reader.start(reader.first_mover)?;
    reader.result.finish(&mut reader.builder)?;
    reader.builder.finish()
}

fn color(sign: u8) -> Color {
    if sign == b'+' { Color::Black } else { Color::White }
}

fn square(file: u8, rank: u8) -> Option<Square> {
    Square::at(i32::from(file) - i32::from(b'1'), i32::from(rank) - i32::from(b'1'))
}

/// The move to `to` after which the piece is a `kind`, if the mover has such a piece there.
fn board_move(board: &Board, from: Square, to: Square, kind: PieceKind) -> Option<Move> {
    let piece = board.piece_on(from).filter(|_| from != to)?;
    let promote = piece.kind() != kind;
    (!promote || piece.kind().promoted() == Some(kind)).then(|| Move::new(from, to, promote))
}

/// `PI82HI22KA`: the even start less some pieces.
fn read_removals(setup: &mut Setup, list: &[u8]) -> Option<()> {
    let start = Board::start();
    *setup = Setup::from(&start);
    for removal in list.chunks(4) {
        let [file, rank, code @ ..] = removal else { return None };
        let square = square(*file, *rank)?;
        (start.piece_on(square)?.kind() == kind_from_code(code)?).then(|| setup.put(square, None))?;
    }
    Some(())
}

/// `P1-KY-KE * `, in which editors may have lost or doubled spaces.
fn read_row(setup: &mut Setup, row: usize, mut cells: &[u8]) -> Option<()> {
    for square in Square::rows().nth(row)? {
        cells = match cells.trim_ascii_start() {
            [b'*', rest @ ..] => rest,
            [sign @ (b'+' | b'-'), a, b, rest @ ..] => {
                setup.put(square, Some(Piece::new(color(*sign), kind_from_code(&[*a, *b])?)));
                rest
            }
            _ => return None,
        };
    }
    cells.is_empty().then_some(())
}

/// `P+00KI55FU`, or `P-00AL` for all the pieces that are left.
fn read_pieces(setup: &mut Setup, owner: Color, list: &[u8]) -> Option<()> {
    for item in list.chunks(4) {
        match item {
            b"00AL" => setup.give_the_rest(owner),
            [b'0', b'0', code @ ..] => {
                setup.give(owner, kind_from_code(code).filter(|kind| PieceKind::IN_HAND.contains(kind))?, 1);
            }
            [file, rank, code @ ..] => {
                setup.put(square(*file, *rank)?, Some(Piece::new(owner, kind_from_code(code)?)));
            }
            _ => return None,
        }
    }
    Some(())
}

impl CsaParser {
    fn read_statement(&mut self, statement: &str) -> Result<(), LineError> {
        let understood = match statement.as_bytes() {
            [] | [b'V', b'0'..=b'9', ..] => Some(()),
            [b'\'', ..] => return self.read_comment(&statement[1..]),
            [b'N', sign @ (b'+' | b'-'), ..] => {
                self.builder.header(if *sign == b'+' { "先手" } else { "後手" }, &statement[2..]);
                Some(())
            }
            [b'$', ..] => statement[1..]
                .split_once(':')
                .map(|(key, value)| headers::read(&mut self.builder, key, value)),
            [b'P', rest @ ..] if !self.has_started => self.read_position(rest),
            [sign @ (b'+' | b'-')] if !self.has_started => return self.start(color(*sign)),
            [sign @ (b'+' | b'-'), ..] => {
                self.start(color(*sign))?;
                return read_move(&mut self.builder, statement);
            }
            [b'I', sign @ (b'+' | b'-'), ..] => {
                dojo::read_player(&mut self.builder, color(*sign), &statement[2..]);
                Some(())
            }
            [key @ .., sign @ (b'+' | b'-')] if key.trim_ascii_end().eq_ignore_ascii_case(b"To_Move:") => {
                self.first_mover = color(*sign);
                Some(())
            }
            [b'#', ..] if self.has_started => return self.result.read(&mut self.builder, &statement[1..]),
            [b'T', ..] => statement[1..].parse().ok().map(|seconds| self.builder.time(seconds)),
            [b'%', ..] => {
                self.start(self.first_mover)?;
                Ending::from_word(&statement[1..], self.builder.board().side_to_move())
                    .map(|ending| self.builder.end(ending))
                    .transpose()?
            }
            _ => None,
        };
        understood.ok_or_else(|| self.builder.fault(format!("'{statement}' is not understood")))
    }

    fn read_comment(&mut self, text: &str) -> Result<(), LineError> {
        if !text.starts_with("CSA encoding=") && !text.starts_with("encoding=") {
            self.builder.comment(text.strip_prefix('*').unwrap_or(text));
        }
        if self.has_started { summary::apply(&mut self.builder, text) } else { Ok(()) }
    }

    fn read_position(&mut self, statement: &[u8]) -> Option<()> {
        let setup = self.setup.get_or_insert_default();
        match statement {
            [b'I', list @ ..] => read_removals(setup, list),
            [sign @ (b'+' | b'-'), list @ ..] => read_pieces(setup, color(*sign), list),
            [row @ b'1'..=b'9', cells @ ..] => {
                self.rows |= 1 << (row - b'1');
                read_row(setup, usize::from(row - b'1'), cells)
            }
            _ => None,
        }
    }

    /// Fixes the position, unless it is fixed already. A file that gives none starts an even game.
    fn start(&mut self, mover: Color) -> Result<(), LineError> {
        self.has_started = true;
        let Some(mut setup) = self.setup.take() else { return Ok(()) };
        if !matches!(self.rows.count_ones(), 0 | 9) {
            let missing = self.rows.trailing_ones() + 1;
            return Err(self.builder.fault(format!("the position has no row P{missing}")));
        }
        setup.side_to_move = mover;
        let board =
            setup.build().map_err(|cause| self.builder.fault(format!("impossible position: {cause}")));
        self.builder.start_from(board?);
        Ok(())
    }
}

/// Plays a move such as `+7776FU`.
pub fn read_move(builder: &mut GameBuilder, statement: &str) -> Result<(), LineError> {
    let board = builder.board();
    let parse = || {
        let [sign @ (b'+' | b'-'), from_file, from_rank, file, rank, code @ ..] = statement.as_bytes() else {
            return None;
        };
        let (to, kind) = (square(*file, *rank)?, kind_from_code(code)?);
        let mv = match (from_file, from_rank) {
            (b'0', b'0') => PieceKind::IN_HAND.contains(&kind).then(|| Move::drop(kind, to)),
            _ => board_move(board, square(*from_file, *from_rank)?, to, kind),
        };
        Some(mv.filter(|_| color(*sign) == board.side_to_move()))
    };
    let mv = parse().ok_or_else(|| builder.fault(format!("'{statement}' is not a move")))?;
    builder.play(mv, statement)
}
