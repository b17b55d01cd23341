//! Finding where a CSA game ends, also in files that have been joined with no separator.

/// What has been seen of a game's text.
#[derive(Default)]
pub struct CsaScanner {
    has_moves: bool,
    /// Where the `$` lines after the moves start. They are the next game's, if it has no version line above them.
    headers: Option<usize>,
}

impl CsaScanner {
    /// Takes the line that is `at` bytes into the game. If it shows that another has started, returns where.
    pub fn next_game(&mut self, at: usize, line: &str) -> Option<usize> {
        let line = line.trim();
        match line.as_bytes() {
            b"/" => return Some(at),
            [b'+' | b'-', ..] => (self.has_moves, self.headers) = (true, None),
            _ if !self.has_moves => {}
            [b'V', b'0'..=b'9', ..] | b"'Shogi Quest" => return Some(at),
            [b'N' | b'P', b'+' | b'-', ..] | [b'P', b'I' | b'1', ..] => return self.headers.or(Some(at)),
            [b'$', ..] if !line.starts_with("$END_TIME") => _ = self.headers.get_or_insert(at),
            [b'%', ..] => self.headers = None,
            _ => {}
        }
        None
    }
}
