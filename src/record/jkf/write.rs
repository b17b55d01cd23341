//! Writing JKF, a game to a line.

use std::fmt::{self, Write};

use serde_json::{Map, Value};

use super::schema::{
    Initial, JkfBoard, JkfCoordinates, JkfEntry, JkfMove, JkfRecord, JkfSquare, Time, Times,
};
use crate::record::csa::kind_code;
use crate::record::game::{Action, Cursor, GameEntry, NOTE};
use crate::record::notation::{Hint, declines_promotion, hints};
use crate::record::{Game, starts};
use crate::shogi::{Board, Color, Move, Origin, PieceKind, Square};

pub fn write(out: &mut String, game: &Game) -> fmt::Result {
    let names = Color::ALL
        .into_iter()
        .filter_map(|color| Some((game.side_names()[color], game.names[color].as_ref()?)));
    let mut header = Map::new();
    for (key, value) in names.chain(game.headers.iter().map(|(key, value)| (key.as_str(), value))) {
        if let Some(Value::String(earlier)) = header.get_mut(key) {
            earlier.push(if key == NOTE { '\n' } else { ' ' });
            earlier.push_str(value);
        } else {
            header.insert(key.to_owned(), value.as_str().into());
        }
    }
    let initial = match starts::names(&game.start) {
        Some((_, preset)) => Initial { preset: preset.to_owned(), data: None },
        None => Initial { preset: "OTHER".to_owned(), data: Some(diagram(&game.start)) },
    };
    let mut moves = jkf_entries(Cursor::new(&game.start), &game.main_line);
    moves.insert(0, JkfEntry { comments: game.comments.clone(), ..JkfEntry::default() });
    let record = JkfRecord { header, initial: Some(initial), moves };
    writeln!(out, "{}", serde_json::to_string(&record).map_err(|_| fmt::Error)?)
}

fn diagram(board: &Board) -> JkfBoard {
    let cell = |file: usize, rank: usize| {
        let piece = Square::at(file as i32, rank as i32).and_then(|square| board.piece_on(square));
        JkfSquare {
            color: piece.map(|piece| piece.color().index()),
            kind: piece.map(|piece| kind_code(piece.kind()).to_owned()),
        }
    };
    let hand = |color| {
        PieceKind::IN_HAND.map(|kind| (kind_code(kind).to_owned(), board.hand(color).count(kind).into()))
    };
    JkfBoard {
        color: board.side_to_move().index(),
        board: std::array::from_fn(|file| std::array::from_fn(|rank| cell(file, rank))),
        hands: Color::ALL.map(|color| hand(color).into_iter().collect()),
    }
}

fn played(at: &Cursor, mv: Move) -> JkfMove {
    let board = &at.board;
    let place = |square: Square| JkfCoordinates { x: square.file() as u8 + 1, y: square.rank() as u8 + 1 };
    JkfMove {
        color: Some(board.side_to_move().index()),
        from: if let Origin::Board(from) = mv.origin() { Some(place(from)) } else { None },
        to: Some(place(mv.to())),
        piece: Some(kind_code(board.moving_piece(mv).kind()).to_owned()),
        same: (at.last == Some(mv.to())).then_some(true),
        promote: (mv.is_promotion() || declines_promotion(board, mv)).then(|| mv.is_promotion()),
        capture: board.captured(mv).map(|piece| kind_code(piece.kind()).to_owned()),
        relative: Some(hints(board, mv).into_iter().map(Hint::jkf_letter).collect::<String>())
            .filter(|text| !text.is_empty()),
    }
}

fn jkf_entries(mut at: Cursor, entries: &[GameEntry]) -> Vec<JkfEntry> {
    let convert = |entry: &GameEntry| {
        let (mv, special) = match entry.action {
            Action::Play(mv) => (Some(played(&at, mv)), None),
            Action::End(ending) => (None, Some(ending.csa_word(at.board.side_to_move()).to_owned())),
        };
        let number = |count: u64| Some(count.into());
        let time =
            entry.time.map(|now| (now.as_secs(), at.used_after(entry).as_secs())).map(|(now, total)| Times {
                now: Time { h: None, m: number(now / 60), s: number(now % 60) },
                total: Time { h: number(total / 3600), m: number(total / 60 % 60), s: number(total % 60) },
            });
        let forks = entry.forks.iter().map(|line| jkf_entries(at.clone(), line)).collect();
        at.advance(entry);
        JkfEntry { mv, special, time, comments: entry.csa_comments(), forks }
    };
    entries.iter().map(convert).collect()
}
