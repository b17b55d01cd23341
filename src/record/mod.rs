//! Files of games and positions. `docs/records.md` describes them.

pub mod book;
mod builder;
mod csa;
pub mod encoding;
mod ending;
pub mod fitted;
mod format;
pub mod game;
mod jkf;
mod kif;
pub mod notation;
pub mod packed;
mod player;
mod reader;
mod score_sheet;
mod starts;
mod usi_line;

pub use encoding::Encoding;
pub use ending::Ending;
pub use format::{Format, Omission};
pub use game::Game;
pub use player::plain_name;
pub use reader::Reader;
pub use score_sheet::ScoreSheet;

/// What is wrong at some line of a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Fault {
    line: usize,
    cause: String,
}

impl Fault {
    /// The cause is made fit for a terminal, however long or strange the text that it quotes.
    fn new(line: usize, cause: &str) -> Self {
        const KEPT: usize = 80;
        let mut letters: Vec<char> =
            cause.chars().map(|letter| if letter.is_control() { '?' } else { letter }).collect();
        if letters.len() > 2 * KEPT {
            letters.splice(KEPT..letters.len() - KEPT, ['.'; 3]);
        }
        Self { line, cause: letters.into_iter().collect() }
    }
}

/// One game's text, and where in its file it starts.
#[derive(Clone, Copy)]
struct Text<'a> {
    text: &'a str,
    first_line: usize,
}

impl<'a> Text<'a> {
    fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        (self.first_line..).zip(self.text.lines())
    }
}
