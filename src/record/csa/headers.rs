//! CSA's `$` lines, to and from the headers of KIF.

use std::fmt::{self, Write};

use super::time_control::{TimeControl, narrow};
use crate::record::Game;
use crate::record::builder::GameBuilder;
use crate::record::game::{EVENT, NOTE};

/// The keys that have a name in KIF. Where one has several rows, the first is written.
const KEYS: [(&str, &str); 14] = [
    ("EVENT", EVENT),
    ("SITE", "場所"),
    ("START_TIME", "開始日時"),
    ("END_TIME", "終了日時"),
    ("TIME", "持ち時間"),
    ("TIME_LIMIT", "持ち時間"),
    ("TIME+", "先手持ち時間"),
    ("TIME+", "下手持ち時間"),
    ("TIME-", "後手持ち時間"),
    ("TIME-", "上手持ち時間"),
    ("OPENING", "戦型"),
    ("MAX_MOVES", "最大手数"),
    ("JISHOGI", "持将棋"),
    ("NOTE", NOTE),
];

pub fn read(builder: &mut GameBuilder, key: &str, value: &str) {
    match KEYS.iter().find(|row| row.0.eq_ignore_ascii_case(key)).map_or(key, |row| row.1) {
        NOTE => {
            let mut note = String::new();
            for part in value.split(r"\\") {
                note.push_str(&part.replace(r"\n", "\n"));
                note.push('\\');
            }
            builder.header(NOTE, &note[..note.len() - 1]);
        }
        key => builder.header(key, value),
    }
}

/// The key and the value that CSA has for a header other than a note.
fn translate<'a>(game: &Game, name: &'a str, value: &str) -> (&'a str, String) {
    let key = KEYS.iter().find(|row| row.1 == name).map_or(name, |row| row.0);
    match key {
        "TIME" | "TIME+" | "TIME-" => {
            let control = TimeControl::from_numbers(value)
                .or_else(|| TimeControl::from_words(value, game.header("秒読み")));
            match control {
                Some(control) if key != "TIME" || !value.contains(':') => (key, control.to_string()),
                // V2's hours and minutes keep V2's key, which is also the one that readers take any text under.
                _ => (if key == "TIME" { "TIME_LIMIT" } else { name }, value.to_owned()),
            }
        }
        "MAX_MOVES" | "JISHOGI" => {
            let number = narrow(value).trim_end_matches(['手', '点', '法']).parse::<u32>();
            number.map_or_else(|_| (name, value.to_owned()), |number| (key, number.to_string()))
        }
        _ => (key, value.to_owned()),
    }
}

pub fn write(out: &mut String, game: &Game) -> fmt::Result {
    let notes = game.headers.iter().filter(|(key, _)| key == NOTE);
    let mut note = Some(notes.map(|(_, line)| line.replace('\\', r"\\")).collect::<Vec<_>>().join(r"\n"));
    for (name, value) in &game.headers {
        if name != NOTE {
            let (key, value) = translate(game, name, value);
            writeln!(out, "${}:{value}", key.replace(':', "："))?;
        } else if let Some(note) = note.take() {
            writeln!(out, "$NOTE:{note}")?;
        }
    }
    Ok(())
}
