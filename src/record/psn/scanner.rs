//! Finding where a PSN game starts and ends.

use super::moves::PsnMove;
use super::tokens::split_tag;

/// Whether a game that starts with this line is in PSN: it is a tag, or a move with or without its number.
pub fn opens(line: &str) -> bool {
    let unnumbered = line.trim_start_matches(|letter: char| letter.is_ascii_digit() || ". ".contains(letter));
    let first_word = unnumbered.split([' ', '\t', '{', '(', '!', '?']).next();
    split_tag(line).is_some() || first_word.and_then(PsnMove::parse).is_some()
}

/// What has been seen of a game's text.
#[derive(Default)]
pub struct PsnScanner {
    first_key: Option<String>,
    has_moves: bool,
    in_comment: bool,
}

impl PsnScanner {
    /// Takes a line, and says whether it is the top of the next game.
    pub fn starts_next_game(&mut self, line: &str) -> bool {
        let mut rest = line.trim();
        while let Some((key, _, after)) = split_tag(rest).filter(|_| !self.in_comment) {
            // After a game with no moves, the same tags start again.
            let is_repeated = self.first_key.as_ref().is_some_and(|first| first.eq_ignore_ascii_case(key));
            if (self.has_moves || is_repeated) && rest.len() == line.trim().len() {
                return true;
            }
            self.first_key.get_or_insert_with(|| key.to_owned());
            rest = after.trim_start();
        }
        for letter in rest.chars() {
            match letter {
                '{' | '}' => self.in_comment = letter == '{',
                _ if self.in_comment => {}
                // A comment to the end of the line, or a broken tag.
                ';' | '[' => break,
                _ => self.has_moves |= !letter.is_whitespace(),
            }
        }
        false
    }
}
