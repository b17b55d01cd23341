//! Errors that point at a line of a text file.

use super::terminal::printable;

/// What is wrong at some line of a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct LineError {
    line: usize,
    pub cause: String,
}

impl LineError {
    /// The cause is made fit for a terminal, however long or strange the text that it quotes.
    pub fn new(line: usize, cause: &str) -> Self {
        const KEPT: usize = 80;
        let mut letters: Vec<char> = printable(cause).chars().collect();
        if letters.len() > 2 * KEPT {
            letters.splice(KEPT..letters.len() - KEPT, ['.'; 3]);
        }
        Self { line, cause: letters.into_iter().collect() }
    }
}
