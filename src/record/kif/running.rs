//! Moves that run on along a line, as in KI2 and in articles: `▲７六歩△３四歩（第１図）` or `７六歩 ３四歩`.

use super::words::{MARKS, marked_side, result_in, split_number};
use crate::record::Ending;
use crate::record::notation::{Hint, split_kind, split_square};
use crate::shogi::Color;

const OPENING_BRACKETS: [char; 10] = ['<', '〈', '《', '(', '（', '[', '［', '【', '〔', '＜'];
const CLOSING_BRACKETS: [char; 10] = ['>', '〉', '》', ')', '）', ']', '］', '】', '〕', '＞'];
const LONGEST_CAPTION: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunItem<'a> {
    /// A move, after the side that its mark gives.
    Move(Option<Color>, &'a str),
    Ending(&'a str),
    /// Words in brackets, or a caption such as 第１図以下の指し手.
    Note(&'a str),
    /// The rest of the line, which states the result.
    Result(&'a str),
    /// The rest of the line, which is none of those.
    Other(&'a str),
}

fn is_separator(letter: char) -> bool {
    letter.is_whitespace() || "、，,。．.・･…→:：;；/／=＝!?！？".contains(letter)
}

fn ends_word(letter: char) -> bool {
    is_separator(letter) || MARKS.contains(&letter) || OPENING_BRACKETS.contains(&letter)
}

/// What follows the move that `text` starts with.
fn after_move(text: &str) -> Option<&str> {
    let rest = split_square(text).map_or(text, |(_, rest)| rest);
    let rest = rest.strip_prefix(['同', '仝']).or((rest.len() < text.len()).then_some(rest))?;
    let (_, rest) = split_kind(rest.trim_start())?;
    let is_mark = |letter: char| {
        "成不生".contains(letter) || (!letter.is_ascii() && Hint::from_letter(letter).is_some())
    };
    // After a space, 上 or 入 may just as well start a word.
    let spaced = rest.trim_start().trim_start_matches(is_mark);
    let has_spaced_marks =
        rest.trim_start().starts_with(is_mark) && spaced.chars().next().is_none_or(ends_word);
    let rest = if has_spaced_marks { spaced } else { rest.trim_start_matches(is_mark) };
    let after_origin = rest.trim_start().strip_prefix(['(', '（']).and_then(|origin| {
        origin.strip_prefix("00").or(split_square(origin).map(|(_, rest)| rest))?.strip_prefix([')', '）'])
    });
    Some(after_origin.unwrap_or(rest))
}

pub fn mentions_move(text: &str) -> bool {
    text.char_indices().any(|(at, _)| after_move(&text[at..]).is_some())
}

/// What follows the longest caption that `text` starts with: 第１図, 初手から, 途中図以下の指し手.
fn after_caption(text: &str) -> Option<&str> {
    const ENDS: [&str; 7] = ["図", "から", "より", "以下", "指し手", "指手", "手順"];
    let word = text.char_indices().take(LONGEST_CAPTION);
    let word = word.take_while(|&(at, letter)| !ends_word(letter) && after_move(&text[at..]).is_none());
    let ends = word.map(|(at, letter)| at + letter.len_utf8());
    let is_caption = |&end: &usize| {
        let caption = &text[..end];
        ENDS.iter().any(|word| caption.ends_with(word))
            && (caption.contains('図')
                || ["初手", "以下", "から", "より", "指し手"].iter().any(|word| caption.starts_with(word)))
    };
    ends.filter(is_caption).last().map(|end| &text[end..])
}

/// The item that `text` starts with, and the rest.
fn split_item(text: &str) -> (RunItem<'_>, &str) {
    let before = |text: &'_ str, rest: &str| text.len() - rest.len();
    let number =
        split_number(text).and_then(|(_, rest)| rest.strip_prefix(['.', '．']).or(rest.strip_prefix("手目")));
    let marked = number.map_or(text, str::trim_start);
    let unmarked = marked.strip_prefix(MARKS).unwrap_or(marked).trim_start();
    if let Some(rest) = after_move(unmarked) {
        return (RunItem::Move(marked_side(marked), &unmarked[..before(unmarked, rest)]), rest);
    }
    if let Some((note, rest)) =
        text.strip_prefix(OPENING_BRACKETS).and_then(|inside| inside.split_once(CLOSING_BRACKETS))
    {
        return (RunItem::Note(note.trim()), rest);
    }
    if let Some(result) = result_in(text) {
        return (RunItem::Result(result), "");
    }
    if let Some(rest) = after_caption(text) {
        return (RunItem::Note(&text[..before(text, rest)]), rest);
    }
    let (word, rest) = unmarked.split_at(unmarked.find(ends_word).unwrap_or(unmarked.len()));
    if Ending::from_word(word, Color::Black).is_some() {
        (RunItem::Ending(word), rest)
    } else {
        (RunItem::Other(text), "")
    }
}

/// A line's items, each with the text after it.
pub fn items(mut text: &str) -> impl Iterator<Item = (RunItem<'_>, &str)> {
    std::iter::from_fn(move || {
        let (item, rest) =
            split_item(Some(text.trim_start_matches(is_separator)).filter(|text| !text.is_empty())?);
        text = rest;
        Some((item, rest))
    })
}

/// Whether text is Japanese prose, and not moves with a slip in them.
pub fn is_sentence(text: &str) -> bool {
    let is_kana = |letter: &char| ('ぁ'..='ん').contains(letter) && *letter != 'と';
    text.chars().filter(is_kana).nth(if text.contains('。') { 0 } else { 2 }).is_some() || tells_of_play(text)
}

fn tells_of_play(text: &str) -> bool {
    ["と進ん", "と進み", "と進行"].iter().any(|words| text.starts_with(words))
}

/// What a line holds, if it is not a header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RunKind {
    /// Moves that were played.
    Moves,
    /// A caption, or a sentence that starts with a move and may well be about one that was not played.
    Prose,
}

pub fn kind_of(line: &str) -> Option<RunKind> {
    if line.is_ascii() {
        return None;
    }
    let (mut has_moves, mut after_figure) = (false, false);
    for (item, _) in items(line) {
        match item {
            RunItem::Move(..) => (has_moves, after_figure) = (true, false),
            RunItem::Note(note) => after_figure = note.ends_with('図') && !note.contains(['参', '変']),
            RunItem::Other(rest)
                if has_moves && is_sentence(rest) && !after_figure && !tells_of_play(rest) =>
            {
                return Some(RunKind::Prose);
            }
            _ => return (has_moves || line.starts_with(MARKS)).then_some(RunKind::Moves),
        }
    }
    if has_moves { Some(RunKind::Moves) } else { items(line).next().map(|_| RunKind::Prose) }
}
