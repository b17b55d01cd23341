//! Games as the arguments of USI's `position` command, one to a line.

use std::fmt::{self, Write};

use super::builder::{GameBuilder, GameText};
use super::{Ending, Game};
use crate::platform::LineError;
use crate::shogi::{Board, Move};

/// Whether a line is a game: a `position` command, its arguments, a bare SFEN, or moves from the even start.
pub(super) fn opens(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or("");
    matches!(first, "position" | "startpos" | "sfen" | "moves")
        || (first.is_ascii() && first.matches('/').count() >= 6 && !first.contains("://"))
        || first.parse::<Move>().is_ok()
}

/// What has been seen of a game, which a paste may have spread over several lines.
#[derive(Default)]
pub(super) struct UsiScanner {
    /// Whether the first line is a row of moves and nothing else. None before that line.
    is_bare: Option<bool>,
    has_moves: bool,
}

impl UsiScanner {
    /// Takes a line, and says whether it is beyond the game.
    pub fn starts_next_game(&mut self, line: &str) -> bool {
        let mut words = line.split_whitespace();
        let (first, is_row) = (words.next(), words.next().is_some());
        let first_move = first.and_then(|word| word.parse::<Move>().ok());
        let goes_on = match (self.is_bare, first_move) {
            (None, _) => true,
            (Some(is_bare), Some(mv)) => !(is_bare && is_row && Board::start().is_legal(mv)),
            (Some(_), None) => !self.has_moves && matches!(first, None | Some("moves")),
        };
        self.is_bare.get_or_insert(first_move.is_some() && is_row);
        self.has_moves =
            self.has_moves || (goes_on && line.split_whitespace().any(|word| word.parse::<Move>().is_ok()));
        !goes_on
    }
}

pub(super) fn read(text: GameText) -> Result<Game, LineError> {
    let mut builder = GameBuilder::new();
    builder.line = text.first_line;
    let mut lines = text.lines();
    read_position(&mut builder, lines.next().map_or("", |(_, line)| line))?;
    for (number, line) in lines {
        builder.line = number;
        read_moves(&mut builder, line.split_whitespace())?;
    }
    if text.is_open_ended {
        builder.doubt_last_move(text.last_word());
    }
    builder.finish()
}

/// Reads a start and any moves after it.
pub(super) fn read_position(builder: &mut GameBuilder, text: &str) -> Result<(), LineError> {
    let mut words = text.split_whitespace().peekable();
    words.next_if_eq(&"position");
    words.next_if_eq(&"sfen");
    let has_no_board = words.peek().is_some_and(|&word| word == "moves" || word.parse::<Move>().is_ok());
    if !has_no_board && words.next_if_eq(&"startpos").is_none() {
        let mut fields: Vec<&str> = words.by_ref().take(3).collect();
        fields.extend(words.next_if(|number| number.parse::<i128>().is_ok()));
        builder.start_from(fields.join(" ").parse::<Board>().map_err(|cause| builder.fault(cause))?);
    }
    read_moves(builder, words)
}

pub(super) fn read_moves<'a>(
    builder: &mut GameBuilder,
    words: impl Iterator<Item = &'a str>,
) -> Result<(), LineError> {
    for word in words.skip_while(|&word| word == "moves") {
        match word.parse() {
            Ok(mv) => builder.play(Some(mv), word)?,
            Err(cause) => {
                let ending = Ending::from_word(word, builder.board().side_to_move());
                builder.end(ending.ok_or_else(|| builder.fault(cause))?)?;
            }
        }
    }
    Ok(())
}

pub(super) fn write(out: &mut String, game: &Game) -> fmt::Result {
    write!(out, "position sfen {}", game.start)?;
    for (index, mv) in game.moves().enumerate() {
        write!(out, "{} {mv}", if index == 0 { " moves" } else { "" })?;
    }
    writeln!(out)
}
