//! Reviews as one self-contained web page.
//!
//! The page is a fixed document and script, and a block of JSON, which `page/types.d.ts` describes. The script sets all
//! text as text. Each game is written out as it comes, so that a folder of any size takes the same memory.

use std::io;
use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};

use super::annotate::{is_figures, without_review};
use super::explanation::{Explanation, Variation, shown};
use super::findings::{Ply, Review};
use super::grade::Grade;
use super::overview::{game_facts, result, side_facts, title};
use super::player::PlayerReport;
use crate::eval::Score;
use crate::language::{Language, Text};
use crate::platform::WholeFile;
use crate::record::game::{Action, Cursor, GameEntry};
use crate::record::{Game, plain_name};
use crate::shogi::{Color, Move};

const DOCUMENT: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPT: &str = concat!(
    include_str!("page/words.js"),
    include_str!("page/state.js"),
    include_str!("page/position.js"),
    include_str!("page/rules.js"),
    include_str!("page/typing.js"),
    include_str!("page/address.js"),
    include_str!("page/board.js"),
    include_str!("page/graph.js"),
    include_str!("page/hand.js"),
    include_str!("page/exercise.js"),
    include_str!("page/stage.js"),
    include_str!("page/game.js"),
    include_str!("page/player.js"),
    include_str!("page/page.js"),
);

/// The document before the data, and after it.
fn document() -> [String; 2] {
    let (head, tail) = DOCUMENT.split_once("\"the data\"").expect("the document has a place for the data");
    [head.replace("/* style */", STYLE), tail.replace("/* script */", SCRIPT)]
}

/// JSON that is safe in a script element. These letters can only be inside strings, where the escapes mean the same.
fn inert(value: &impl Serialize) -> String {
    json!(value).to_string().replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026")
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

/// Each move in USI, in Japanese and in English.
fn line(at: &Cursor, moves: &[Move]) -> Vec<Value> {
    moves
        .iter()
        .zip(at.names(moves))
        .map(|(mv, text)| json!({ "usi": mv, "ja": text.ja, "en": text.en }))
        .collect()
}

/// Every legal move in place of an error, the best first: its grade, its loss and its line. There are so many that a
/// move is one string.
fn exercise(at: &Cursor, ply: &Ply) -> Option<Vec<Value>> {
    let answer = |moves: &[Move], grade: Grade, loss: f64| {
        let names = moves.iter().zip(at.names(&shown(moves)));
        let line: Vec<String> = names.map(|(mv, Text { ja, en })| format!("{mv} {ja} {en}")).collect();
        json!([grade, (100.0 * loss).round() as u8, line])
    };
    let played = answer(&[&[ply.mv], ply.refutation.as_deref()?].concat(), ply.grade, ply.win_rate_loss);
    let others = ply.alternatives.as_ref()?.scored.iter();
    Some(others.map(|other| answer(&other.line, other.grade, other.win_rate_loss)).chain([played]).collect())
}

fn remarks(comments: &[String]) -> Vec<&String> {
    comments.iter().filter(|comment| !is_figures(comment)).collect()
}

/// A move or an ending, with the record's own comments on it and variations in its place.
fn recorded(at: &Cursor, entry: &GameEntry) -> Value {
    let fork = |entries: &Vec<GameEntry>| {
        let mut at = at.clone();
        let next = |entry| (recorded(&at, entry), at.advance(entry)).0;
        Value::Array(entries.iter().map(next).collect())
    };
    let mut value = match entry.action {
        Action::Play(mv) => line(at, &[mv]).swap_remove(0),
        Action::End(ending) => json!({ "usi": "", "ja": ending.kif_word(), "en": ending.kif_word() }),
    };
    value["comments"] = json!(remarks(&entry.comments));
    value["forks"] = entry.forks.iter().map(fork).collect();
    value
}

fn step(review: &Review, ply: &Ply, at: &Cursor, entry: &GameEntry) -> Value {
    let Explanation { sentences, variations } = Explanation::of(review, ply, at);
    let variation = |Variation { phrase, moves, follows_game }: &Variation| json!({ "label": phrase.text(), "line": line(at, moves), "followsGame": follows_game });
    let marks = [
        ("threat", ply.threatens_mate),
        ("missed", ply.missed_mate.is_some()),
        ("allowed", ply.allows_mate),
        ("gambit", ply.gambit.is_some()),
    ];
    json!({
        "side": ply.side,
        "move": recorded(at, entry),
        "grade": ply.grade,
        "marks": marks.iter().filter(|mark| mark.1).map(|mark| mark.0).collect::<Vec<_>>(),
        "sentences": sentences,
        "variations": variations.iter().map(variation).collect::<Vec<_>>(),
        "exercise": exercise(at, ply),
        "score": ply.score.graphed(),
        "leafScore": ply.filtered_leaf_score.round(),
        "velocity": ply.velocity.round(),
        "correlation": ply.local_correlation.map(rounded),
        "branching": rounded(ply.branching),
    })
}

/// All but the steps.
fn game_data(game: &Game, review: &Review) -> Value {
    let [black, white] = Color::ALL.map(|side| {
        let (name, facts) = (review.name(side), side_facts(review, side));
        json!({ "name": name, "player": name.map(plain_name), "role": review.side_name(side), "facts": facts })
    });
    json!({
        "title": title(review),
        "event": review.event,
        "result": result(review),
        "facts": game_facts(review),
        "sides": { "black": black, "white": white },
        "start": review.start,
        "firstNumber": review.first_number,
        "date": game.date(),
        "comments": remarks(&game.comments),
        "hardest": review.hardest.iter().map(|moment| moment.ply).collect::<Vec<_>>(),
        "measures": { "percentile": review.percentile, "correlation": review.correlation, "speed": review.rms_speed },
    })
}

pub struct Page {
    file: WholeFile,
    games: usize,
}

impl Page {
    /// With no `language`, the page takes the reader's. Nothing is at `path` until the file is finished.
    pub fn create(path: &Path, language: Option<Language>) -> io::Result<Self> {
        let (mut file, [head, _]) = (WholeFile::create(path)?, document());
        let grades: serde_json::Map<_, _> = Grade::ALL
            .map(|grade| (format!("{grade:?}").to_lowercase(), json!(grade.name())))
            .into_iter()
            .collect();
        let (language, grades, temperature) = (inert(&language), inert(&grades), Score::TEMPERATURE);
        write!(
            file.out(),
            r#"{head}{{"language":{language},"grades":{grades},"temperature":{temperature},"games":["#
        )?;
        Ok(Self { file, games: 0 })
    }

    pub fn add(&mut self, game: &Game, review: &Review) -> io::Result<()> {
        let separator = if self.games > 0 { ",\n" } else { "" };
        self.games += 1;
        let game = &without_review(game);
        let (out, data) = (self.file.out(), inert(&game_data(game, review)));
        // The steps go out one by one, since the exercises of a long game would not fit in memory together.
        write!(out, r#"{separator}{},"steps":["#, &data[..data.len() - 1])?;
        let mut at = Cursor::new(&game.start);
        for (entry, ply) in game.main_line.iter().zip(&review.plies) {
            let comma = if ply.number > 1 { "," } else { "" };
            write!(out, "{comma}{}", inert(&step(review, ply, &at, entry)))?;
            at.play(ply.mv);
        }
        let ending = game.main_line.get(review.plies.len()).map(|entry| recorded(&at, entry));
        write!(out, r#"],"ending":{}}}"#, inert(&ending))
    }

    /// The file that is still to be put in place, unless no game was added.
    pub fn finish(mut self, player: Option<&PlayerReport>) -> io::Result<Option<WholeFile>> {
        if self.games == 0 {
            return Ok(None);
        }
        let [_, tail] = document();
        write!(self.file.out(), r#"],"player":{}}}{tail}"#, inert(&player))?;
        Ok(Some(self.file))
    }
}
