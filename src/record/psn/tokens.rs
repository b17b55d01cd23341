//! Splitting PSN into its tags, words, comments and brackets.

use crate::platform::LineError;
use crate::record::builder::GameText;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PsnToken<'a> {
    /// A key, and its value as it stands between the quotes.
    Tag(&'a str, &'a str),
    Comment(&'a str),
    /// A move's number.
    Number(usize),
    /// A move, an ending or a result.
    Word(&'a str),
    /// The seconds that the last move took.
    Time(f64),
    /// The start of a variation.
    Open,
    Close,
    /// Shogidokoro's `Variation:3`, with the number of the first move below it, or 0 if that cannot be read.
    Block(usize),
}

/// A place in a game's text.
#[derive(Clone, Copy)]
pub struct PsnTokens<'a> {
    rest: &'a str,
    /// The line that `rest` starts on.
    next_line: usize,
    /// The line that the last token started on.
    pub line: usize,
}

/// The tag that `text` starts with, as its key and its value, and the rest.
pub fn split_tag(text: &str) -> Option<(&str, &str, &str)> {
    let inside = text.strip_prefix('[')?.trim_start();
    let after_key = inside.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '_');
    let key = Some(&inside[..inside.len() - after_key.len()]).filter(|key| !key.is_empty())?;
    let quoted = after_key.trim_start_matches([' ', '\t']).strip_prefix('"')?;
    // Few programs escape a quote within a value, so only one before the bracket ends it.
    let mut quotes = quoted.match_indices(['"', '\n']).take_while(|&(_, found)| found == "\"");
    quotes.find_map(|(at, _)| {
        Some((key, &quoted[..at], quoted[at + 1..].trim_start_matches([' ', '\t']).strip_prefix(']')?))
    })
}

/// The move's seconds in the `00:01 / 00:00:40)` that `text` starts with, and the rest.
fn split_time(text: &str) -> Option<(f64, &str)> {
    let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || " :/.".contains(letter));
    let clock = text[..text.len() - rest.len()].split('/').next().filter(|clock| clock.contains(':'))?;
    let seconds =
        clock.split(':').try_fold(0.0, |total, part| Some(60.0 * total + part.trim().parse::<f64>().ok()?));
    Some((seconds?, rest.strip_prefix(')')?))
}

/// The token that `text` starts with, and the rest.
fn split_token(text: &str) -> Result<(PsnToken<'_>, &str), &'static str> {
    let after_digits = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let number = text[..text.len() - after_digits.len()].parse().ok();
    if let Some(number) = number.filter(|_| after_digits.starts_with(['.', ' ', '\t'])) {
        return Ok((PsnToken::Number(number), after_digits.trim_start_matches('.')));
    }
    if let Some((word, rest)) = text.split_at_checked("variation:".len())
        && word.eq_ignore_ascii_case("variation:")
    {
        let digits = rest.trim_start_matches([' ', '\t']);
        let rest = digits.trim_start_matches(|letter: char| letter.is_ascii_digit());
        return Ok((PsnToken::Block(digits[..digits.len() - rest.len()].parse().unwrap_or(0)), rest));
    }
    for ending in ["illegal move", "time up"] {
        if let Some((words, rest)) = text.split_at_checked(ending.len())
            && words.eq_ignore_ascii_case(ending)
        {
            return Ok((PsnToken::Word(words), rest));
        }
    }
    let mut letters = text.chars();
    let (first, inside) = (letters.next(), letters.as_str());
    Ok(match first {
        Some('[') => {
            let (key, value, rest) = split_tag(text).ok_or("a tag is not of the form [Key \"value\"]")?;
            (PsnToken::Tag(key, value), rest)
        }
        Some('{') => {
            let (comment, rest) = inside.split_once('}').ok_or("a comment has no closing '}'")?;
            (PsnToken::Comment(comment), rest)
        }
        Some(';') => {
            let (comment, rest) = inside.split_once('\n').unwrap_or((inside, ""));
            (PsnToken::Comment(comment), rest)
        }
        Some('(') => {
            split_time(inside).map_or((PsnToken::Open, inside), |(time, rest)| (PsnToken::Time(time), rest))
        }
        Some(')') => (PsnToken::Close, inside),
        _ => {
            let rest =
                inside.trim_start_matches(|letter: char| !letter.is_whitespace() && !"{();".contains(letter));
            (PsnToken::Word(&text[..text.len() - rest.len()]), rest)
        }
    })
}

impl<'a> PsnTokens<'a> {
    pub fn new(text: GameText<'a>) -> Self {
        Self { rest: text.text, next_line: text.first_line, line: text.first_line }
    }

    fn advance_to(&mut self, rest: &'a str) {
        self.next_line += self.rest[..self.rest.len() - rest.len()].matches('\n').count();
        self.rest = rest;
    }

    /// Whether the last token ends the text, with not even a space after it.
    pub fn is_at_end(&self) -> bool {
        self.rest.bytes().all(|byte| byte == b'\n')
    }

    pub fn take(&mut self) -> Result<Option<PsnToken<'a>>, LineError> {
        self.advance_to(self.rest.trim_start());
        if self.rest.is_empty() {
            return Ok(None);
        }
        self.line = self.next_line;
        let (token, rest) = split_token(self.rest).map_err(|cause| LineError::new(self.line, cause))?;
        self.advance_to(rest);
        Ok(Some(token))
    }
}
