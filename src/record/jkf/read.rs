//! Reading JKF.

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Number, Value};

use super::schema::{Initial, JkfBoard, JkfCoordinates, JkfMove};
use super::unparsed::{UnparsedEntry, UnparsedList, UnparsedRecord};
use crate::platform::LineError;
use crate::record::builder::{GameBuilder, GameText};
use crate::record::csa::kind_from_code;
use crate::record::notation::{Hint, Spelling};
use crate::record::{Ending, Game, starts};
use crate::shogi::{Board, Color, Move, Piece, PieceKind, Setup, Square};

/// The caller has limited how deeply `text` nests.
pub fn read(text: GameText) -> Result<Game, LineError> {
    let (mut builder, whole) = (GameBuilder::new(), text.text.trim_end());
    builder.line = text.first_line;
    let record: UnparsedRecord = parse(&builder, whole, whole)?;
    let [header, initial] = [record.header, record.initial].map(|part| part.map_or("null", RawValue::get));
    // Each of these signs may cost a hundred bytes once it is parsed.
    builder.count_notes([header, initial].iter().map(|part| part.matches([',', '[', '{']).count()).sum())?;
    let header: Option<Map<String, Value>> = parse(&builder, whole, header)?;
    let initial: Option<Initial> = parse(&builder, whole, initial)?;
    let mut handicap = "HIRATE";
    for (key, value) in header.iter().flatten() {
        match value {
            Value::String(name) if key == "手合割" => handicap = name,
            Value::String(value) => builder.header(key, value),
            Value::Null => {}
            other => builder.header(key, &other.to_string()),
        }
    }
    let start = match initial.as_ref().map(|initial| (&initial.preset, &initial.data)) {
        Some((_, Some(diagram))) => read_diagram(diagram),
        Some((preset, None)) => starts::named(preset),
        None => starts::named(handicap),
    };
    builder.start_from(start.map_err(|cause| builder.fault(cause))?);
    read_line(&mut builder, whole, record.moves)?;
    builder.finish()
}

/// Parses a `part` of the game's `whole` text.
fn parse<'a, T: Deserialize<'a>>(builder: &GameBuilder, whole: &str, part: &'a str) -> Result<T, LineError> {
    serde_json::from_str(part).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        // Any number of variations may be broken, and counting the lines above each would take too long.
        if builder.is_in_variation() {
            return builder.fault(cause);
        }
        let above = whole[..part.as_ptr().addr() - whole.as_ptr().addr()].matches('\n').count();
        let hint = if error.is_eof() { "; the game is cut off" } else { "" };
        LineError::new(
            builder.line + above + error.line().saturating_sub(1),
            &format!("bad JKF: {cause}{hint}"),
        )
    })
}

fn kind(code: &str) -> Result<PieceKind, String> {
    kind_from_code(code.as_bytes()).ok_or_else(|| format!("'{code}' is not a piece"))
}

fn color(side: usize) -> Result<Color, String> {
    Color::ALL.get(side).copied().ok_or_else(|| format!("{side} is not a colour"))
}

fn square(JkfCoordinates { x, y }: JkfCoordinates) -> Result<Square, String> {
    Square::at(i32::from(x) - 1, i32::from(y) - 1).ok_or_else(|| format!("({x}, {y}) is not a square"))
}

fn read_diagram(diagram: &JkfBoard) -> Result<Board, String> {
    let mut setup = Setup::default();
    setup.side_to_move = color(diagram.color)?;
    for (square, cell) in Square::all().zip(diagram.board.as_flattened()) {
        if let Some(code) = &cell.kind {
            let owner = color(cell.color.ok_or("a piece has no colour")?)?;
            setup.put(square, Some(Piece::new(owner, kind(code)?)));
        }
    }
    for (owner, hand) in Color::ALL.into_iter().zip(&diagram.hands) {
        for (code, count) in hand.iter().filter(|(_, count)| count.as_u64() != Some(0)) {
            match (kind(code)?, count.as_u64()) {
                (kind, Some(count)) if PieceKind::IN_HAND.contains(&kind) => {
                    setup.give(owner, kind, count.min(99) as u32);
                }
                _ => return Err(format!("{count} {code} cannot be in hand")),
            }
        }
    }
    setup.build().map_err(|cause| format!("impossible position: {cause}"))
}

/// The move that is meant, legal or not. None if no piece fits.
fn resolve(builder: &GameBuilder, played: &JkfMove) -> Result<Option<Move>, String> {
    let board = builder.board();
    let to = played.to.map(square).transpose()?.or(builder.last_square()).ok_or("it has no destination")?;
    let from = played.from.map(square).transpose()?;
    let standing = from.and_then(|from| board.piece_on(from)).map(Piece::kind);
    let Some(kind) = played.piece.as_deref().map(kind).transpose()?.or(standing) else { return Ok(None) };
    let mut hints: Vec<Hint> =
        played.relative.iter().flat_map(|letters| letters.chars()).filter_map(Hint::from_letter).collect();
    let promote = played.promote == Some(true);
    let may_drop = !promote && PieceKind::IN_HAND.contains(&kind);
    if hints.is_empty() && may_drop && board.is_legal(Move::drop(kind, to)) {
        hints.push(Hint::Drop);
    }
    // Files made from CSA name the piece as it is after the move.
    let kind = standing
        .filter(|standing| standing.promoted() == Some(kind))
        .map_or((kind, promote), |standing| (standing, true));
    let is_movers = played.color.map(color).transpose()?.is_none_or(|color| color == board.side_to_move());
    Ok(Spelling { to, kind: kind.0, from, hints, promote: kind.1 }.resolve(board)?.filter(|_| is_movers))
}

fn read_line(builder: &mut GameBuilder, whole: &str, entries: UnparsedList) -> Result<(), LineError> {
    let mut forks = Vec::new();
    entries.for_each(|entry| {
        let entry: UnparsedEntry = parse(builder, whole, entry)?;
        let plies = builder.plies();
        let fault =
            |builder: &GameBuilder, cause: String| builder.fault(format!("move {}: {cause}", plies + 1));
        if let Some(played) = &entry.mv {
            let mv = resolve(builder, played).map_err(|cause| fault(builder, cause))?;
            let text = mv.map_or_else(|| played.piece.clone().unwrap_or_default(), |mv| mv.to_string());
            builder.play(mv, &text)?;
        } else if let Some(word) = &entry.special {
            let ending = Ending::from_word(word, builder.board().side_to_move());
            builder.end(ending.ok_or_else(|| fault(builder, format!("'{word}' is not an ending")))?)?;
        }
        builder.count_notes(usize::from(entry.mv.is_none()))?;
        if let Some(times) = &entry.time {
            let parts = [&times.now.h, &times.now.m, &times.now.s]
                .map(|part| part.as_ref().and_then(Number::as_f64).unwrap_or(0.0));
            builder.time(parts.into_iter().fold(0.0, |total, part| 60.0 * total + part));
        }
        if let Some(comments) = entry.comments {
            comments.for_each(|comment| {
                builder.comment(&parse::<String>(builder, whole, comment)?);
                builder.refuse_excess()
            })?;
        }
        forks.extend(entry.forks.map(|lines| (plies, lines)));
        Ok(())
    })?;
    builder.close_line()?;
    for (plies, lines) in forks.into_iter().rev() {
        lines.for_each(|line| {
            (builder.branch(plies + 1).and_then(|()| parse(builder, whole, line)))
                .and_then(|entries| read_line(builder, whole, entries))
                .or_else(|fault| builder.drop_variation(fault))
        })?;
    }
    Ok(())
}
