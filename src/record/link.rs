//! Links that hold a game, such as those of KENTO, shogidb2 and Shogi Playground. Nothing is fetched.

use percent_encoding::percent_decode_str;

use super::builder::{GameBuilder, GameText};
use super::usen::UsenParent;
use super::{Game, csa, usen, usi_line};
use crate::platform::LineError;

struct Link<'a> {
    query: &'a str,
    fragment: &'a str,
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// Text in which `+` stands for a space, unless its spaces are written another way. Then it marks a promotion.
fn decoded_words(text: &str) -> String {
    if text.contains("%20") || text.contains(' ') { decoded(text) } else { decoded(&text.replace('+', " ")) }
}

impl<'a> Link<'a> {
    /// The link that `line` ends with. A few words may come before it, but no header's key or comment's mark.
    fn in_line(line: &'a str) -> Option<Self> {
        let (before, link) = line.split_once("://").or_else(|| line.split_once("www."))?;
        if before.contains([':', '：']) || before.starts_with(['*', '&']) {
            return None;
        }
        let link = link.trim_end_matches(['>', '"', ')', '）', '」', '。']);
        let (address, fragment) = link.split_once('#').unwrap_or((link, ""));
        Some(Self { query: address.split_once('?').map_or("", |(_, query)| query), fragment })
    }

    /// A field as it is written, unless it is empty.
    fn field(&self, key: &str) -> Option<&'a str> {
        let mut fields =
            self.query.split('&').filter_map(|field| field.trim_start_matches("amp;").split_once('='));
        fields.find(|&(name, value)| name == key && !value.is_empty()).map(|(_, value)| value)
    }

    fn usen(&self) -> Option<String> {
        self.field("u").map(decoded).filter(|text| usen::opens(text))
    }

    fn position(&self) -> Option<String> {
        self.field("initpos").or(self.field("sfen")).map(decoded_words)
    }

    /// The position that a link to one of shogidb2's games shows.
    fn shown_position(&self) -> Option<String> {
        Some(decoded_words(self.fragment)).filter(|text| text.matches('/').count() == 8)
    }
}

/// Whether a line is a link that holds a game.
pub(super) fn opens(line: &str) -> bool {
    Link::in_line(line).is_some_and(|link| {
        let has_moves = link.field("moves").or(link.field("branchFrom")).is_some();
        has_moves || link.usen().or_else(|| link.position()).or_else(|| link.shown_position()).is_some()
    })
}

pub(super) fn read(text: GameText) -> Result<Game, LineError> {
    let mut builder = GameBuilder::new();
    builder.line = text.first_line;
    let link = Link::in_line(text.text.trim()).ok_or_else(|| builder.fault("this is not a link"))?;
    for (key, side) in [("bn", "先手"), ("wn", "後手")] {
        builder.header(side, &decoded_words(link.field(key).unwrap_or("")));
    }
    if let Some(usen) = link.usen() {
        usen::read_lines(&mut builder, &usen, UsenParent::MainLine)?;
        return builder.finish();
    }
    if let Some(position) = link.position() {
        usi_line::read_position(&mut builder, &position)?;
    } else if let Some(position) = link.shown_position() {
        usi_line::read_position(&mut builder, &position)?;
        builder.warn("the link holds one position and not the game's moves; nothing is fetched");
    }
    read_moves(&mut builder, link.field("moves").unwrap_or(""))?;
    if let Some(branch) = link.field("branch") {
        let plies = link.field("branchFrom").and_then(|plies| plies.parse::<u32>().ok());
        match plies {
            Some(plies) => {
                (builder.branch(plies as usize + 1).and_then(|()| read_moves(&mut builder, branch)))
                    .or_else(|fault| builder.drop_variation(fault))?;
            }
            None => builder.warn("the link's variation has no branchFrom, and is left out"),
        }
    }
    // Messages and posts shorten long links, and end the line all the same.
    builder.doubt_last_move(text.last_word().rsplit(['.', '=']).next().unwrap_or(""));
    builder.finish()
}

/// Reads KENTO's `7g7f.3c3d` or shogidb2's `+7776FU-3334FU`.
fn read_moves(builder: &mut GameBuilder, field: &str) -> Result<(), LineError> {
    let moves = decoded(field);
    if moves.starts_with(['+', '-']) {
        for statement in moves.as_bytes().chunks(7) {
            csa::read_move(builder, &String::from_utf8_lossy(statement))?;
        }
    } else {
        usi_line::read_moves(builder, moves.split(['.', ',', ' ']).filter(|word| !word.is_empty()))?;
    }
    builder.close_line()
}
