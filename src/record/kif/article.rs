//! The words that an article has among its moves. They are kept as comments.

use std::collections::HashMap;

use super::running::{RunItem, items, mentions_move};
use crate::platform::LineError;
use crate::record::builder::GameBuilder;

#[derive(Default)]
pub struct Article<'a> {
    /// Whether any such words have come.
    pub has_words: bool,
    /// The moves before each figure, by what its name has before 図.
    figures: HashMap<&'a str, usize>,
    /// The figure that the next move is said to go on from.
    onward_from: Option<&'a str>,
}

impl<'a> Article<'a> {
    /// Takes a line that has no moves to play.
    pub fn prose(&mut self, builder: &mut GameBuilder, line: &'a str) {
        let notes =
            || items(line).map(|(item, _)| if let RunItem::Note(note) = item { Some(note) } else { None });
        if notes().all(|note| note.is_some()) {
            notes().flatten().for_each(|note| self.note(builder, note, false));
        } else {
            self.commentary(builder, line);
        }
    }

    /// Takes a caption, or words in brackets. Only those `among_moves` say where a figure stands.
    pub fn note(&mut self, builder: &mut GameBuilder, text: &'a str, among_moves: bool) {
        let Some((name, rest)) = text.split_once('図') else { return self.commentary(builder, text) };
        let name = name.trim_start_matches("再掲").trim_start_matches('第');
        if among_moves && rest.is_empty() && name.ends_with(char::is_numeric) {
            self.figures.insert(name, builder.plies());
        } else if ["以下", "から", "より"].iter().any(|word| rest.starts_with(word)) {
            self.onward_from = Some(name);
        }
        self.has_words = true;
        builder.comment(text);
    }

    pub fn commentary(&mut self, builder: &mut GameBuilder, text: &str) {
        if mentions_move(text) {
            builder.warn(format!("the moves in '{text}' are taken for commentary, and are not played"));
        }
        self.has_words = true;
        builder.comment(text);
    }

    /// To be called before a move, which might be legal in a position that it was not meant for.
    pub fn refuse_going_back(&mut self, builder: &GameBuilder) -> Result<(), LineError> {
        match self.onward_from.take().and_then(|name| self.figures.get_key_value(name)) {
            Some((name, &plies)) if plies != builder.plies() => Err(builder.fault(format!(
                "the moves go back to 第{name}図; put 変化：{}手 above them to make them a variation",
                builder.first_number.saturating_add(plies)
            ))),
            _ => Ok(()),
        }
    }
}
