//! Making other people's text safe to show.

/// Whether a terminal would obey `letter` and not show it. That includes the marks that reverse the text after them.
pub fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` as one line that a terminal will only show.
pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, "?")
}

/// The same for a text of several lines.
pub fn printable_lines(text: &str) -> String {
    text.replace(|letter| is_unprintable(letter) && !matches!(letter, '\n' | '\t'), "?")
}
