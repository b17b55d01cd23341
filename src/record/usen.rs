//! USEN, in which Shogi Playground and `ShogiHome` fit a game into a link: `START~0.MOVES.END~PLIES.MOVES.END`.

use super::builder::{GameBuilder, GameText};
use super::{Ending, Game};
use crate::platform::LineError;
use crate::shogi::{Board, EnteringKingRule, Move, PieceKind, Square};

/// The origins from 90 on.
const DROPS: [PieceKind; 7] = {
    use PieceKind::*;
    [Gold, Pawn, Lance, Knight, Silver, Bishop, Rook]
};

/// The line that a variation leaves, if its moves are legal in both. The text does not say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum UsenParent {
    /// As in Shogi Playground.
    MainLine,
    /// As in `ShogiHome`.
    LastLine,
}

/// The main line or a variation.
struct UsenLine<'a> {
    /// The moves before it.
    plies: usize,
    moves: &'a str,
    /// None if even the dot before it is missing.
    ending: Option<&'a str>,
}

pub(super) fn opens(line: &str) -> bool {
    let Some((start, lines)) = line.split_once('~') else { return false };
    let is_start = start.is_empty() || (start.matches('_').count() >= 6 && !start.contains([':', '：', ' ']));
    is_start && UsenLine::parse(lines).is_ok()
}

pub(super) fn read(text: GameText) -> Result<Game, LineError> {
    let mut builder = GameBuilder::new();
    builder.line = text.first_line;
    read_lines(&mut builder, text.text.trim(), UsenParent::LastLine)?;
    builder.finish()
}

pub(super) fn read_lines(builder: &mut GameBuilder, text: &str, parent: UsenParent) -> Result<(), LineError> {
    let mut parts = text.split('~');
    if let Some(start) = parts.next().filter(|start| !start.is_empty()) {
        let sfen = start.replace('_', "/").replace('.', " ").replace('z', "+");
        builder.start_from(sfen.parse().map_err(|cause| builder.fault(cause))?);
    }
    let mut boards = vec![builder.board().clone()];
    let main_line = UsenLine::parse(parts.next().unwrap_or("")).map_err(|cause| builder.fault(cause))?;
    builder.first_number = main_line.plies + 1;
    main_line.read(builder)?;
    for mv in main_line.moves().filter_map(decode).take(builder.plies()) {
        boards.push(boards[boards.len() - 1].after(mv));
    }
    for part in parts {
        let line = match UsenLine::parse(part) {
            Ok(line) => line,
            Err(cause) => {
                builder.skip_variation(0, cause)?;
                continue;
            }
        };
        let on_main_line = line.plies.checked_sub(main_line.plies).and_then(|plies| boards.get(plies));
        let fits_main_line = on_main_line.is_some_and(|board| line.is_legal_from(board));
        (line.branch(builder, fits_main_line, parent).and_then(|()| line.read(builder)))
            .or_else(|fault| builder.drop_variation(fault))?;
    }
    Ok(())
}

/// A move is three digits in base 36.
fn decode(digits: &str) -> Option<Move> {
    let is_whole = digits.len() == 3 && !digits.starts_with('+');
    let code = usize::from_str_radix(digits, 36).ok().filter(|_| is_whole)?;
    let square = |index: usize| Square::at((index % 9) as i32, (index / 9) as i32);
    let (origin, to, promote) = (code / 162, square(code / 2 % 81)?, code % 2 == 1);
    match square(origin) {
        Some(from) => (from != to).then(|| Move::new(from, to, promote)),
        None => DROPS.get(origin.checked_sub(90)?).filter(|_| !promote).map(|&kind| Move::drop(kind, to)),
    }
}

impl<'a> UsenLine<'a> {
    fn parse(text: &'a str) -> Result<Self, &'static str> {
        let mut fields = text.splitn(3, '.');
        match (fields.next().map(str::parse::<u32>), fields.next()) {
            (Some(Ok(plies)), Some(moves)) if moves.is_ascii() => {
                Ok(Self { plies: plies as usize, moves, ending: fields.next() })
            }
            _ => Err("a line of USEN is not of the form ~NUMBER.MOVES.END"),
        }
    }

    fn moves(&self) -> impl Iterator<Item = &'a str> {
        let moves = self.moves;
        (0..moves.len()).step_by(3).map(move |at| &moves[at..moves.len().min(at + 3)])
    }

    fn is_legal_from(&self, board: &Board) -> bool {
        let play = |board: Board, digits| Some(board.after(decode(digits).filter(|&mv| board.is_legal(mv))?));
        self.moves().try_fold(board.clone(), play).is_some()
    }

    fn branch(
        &self,
        builder: &mut GameBuilder,
        fits_main_line: bool,
        parent: UsenParent,
    ) -> Result<(), LineError> {
        if !fits_main_line || parent == UsenParent::LastLine {
            builder.branch(self.plies + 1)?;
            if !fits_main_line || self.is_legal_from(builder.board()) {
                return Ok(());
            }
        }
        builder.branch_from_main_line(self.plies + 1)
    }

    fn read(&self, builder: &mut GameBuilder) -> Result<(), LineError> {
        for digits in self.moves() {
            let mv =
                decode(digits).ok_or_else(|| builder.fault(format!("'{digits}' is not a move in USEN")))?;
            builder.play(Some(mv), &mv.to_string())?;
        }
        match self.ending {
            None => builder.warn("the USEN stops among its moves, so it may be cut off"),
            Some("") => {}
            Some("r") => builder.end(Ending::Resignation)?,
            Some("t") => builder.end(Ending::TimeUp)?,
            Some("p") => builder.end(Ending::Interruption)?,
            // Shogi Playground means a declared win by it, and ShogiHome any draw.
            Some("j") if EnteringKingRule::Points27.win(builder.board()).is_some() => {
                builder.end(Ending::Declaration)?;
            }
            Some("j") => builder.end(Ending::Impasse)?,
            Some(ending) => {
                let foul = ending.strip_prefix('i').and_then(decode);
                let foul =
                    foul.ok_or_else(|| builder.fault(format!("'{ending}' is not an ending in USEN")))?;
                builder.play(None, &foul.to_string())?;
                builder.end(Ending::FoulLoss)?;
            }
        }
        builder.close_line()
    }
}
