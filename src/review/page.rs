//! Reviews as one self-contained web page.
//!
//! The page is a fixed document and script, and a block of JSON. The script sets all text as text.

use serde_json::{Value, json};

use super::findings::Review;
use crate::record::Game;
use crate::record::game::Cursor;
use crate::record::notation::{ki2_move, western_move};
use crate::shogi::Move;

const DOCUMENT: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPT: &str = concat!(
    include_str!("page/words.js"),
    include_str!("page/board.js"),
    include_str!("page/graph.js"),
    include_str!("page/page.js"),
);

#[derive(Clone, Copy, Debug, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Ja,
    En,
}

#[derive(Default)]
pub struct Page {
    games: Vec<Value>,
}

impl Page {
    pub fn add(&mut self, game: &Game, review: &Review) {
        let mut at = Cursor::new(&game.start);
        let mut steps = Vec::new();
        for (entry, ply) in game.main_line.iter().zip(&review.plies) {
            let spell = |moves: &[Move]| {
                let english = at.spell(moves, |board, mv, _| western_move(board, mv));
                json!({ "ja": at.spell(moves, ki2_move), "en": english })
            };
            let (played, better) =
                (spell(&[ply.mv]), spell(ply.missed_mate.as_ref().unwrap_or(&ply.best_line)));
            let hope = ply.gambit.map(|gambit| spell(&[ply.mv, gambit.reply]));
            at.play(ply.mv);
            steps.push(json!({
                "sfen": at.board.to_string(), "played": played, "better": better, "hope": hope,
                "comments": entry.comments,
            }));
        }
        self.games.push(json!({ "review": review, "comments": game.comments, "steps": steps }));
    }

    /// With no `language`, the page takes the reader's.
    pub fn html(&self, language: Option<Language>) -> String {
        // These letters can only be inside strings, where the escapes mean the same and end no element.
        let data = json!({ "language": language, "games": self.games }).to_string();
        let data = data.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026");
        // The data goes in last, so that nothing in it is taken for a place to fill.
        DOCUMENT
            .replace("/* style */", STYLE)
            .replace("/* script */", SCRIPT)
            .replace("\"data\":null", &format!("\"data\":{data}"))
    }
}
