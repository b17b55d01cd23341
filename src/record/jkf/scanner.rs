//! Finding where a JKF game ends, even one whose brackets or quotes do not match.

use crate::platform::LineError;
use crate::record::builder::{DEEPEST_NESTING, GameText, MOST_ENTRIES, MOST_NOTES, too_deep, too_many_notes};

/// What has been seen of a game's text.
#[derive(Default)]
pub struct JkfScanner {
    seen: usize,
    depth: usize,
    deepest: usize,
    /// The entries and variations, and the squares of a diagram.
    items: usize,
    in_string: bool,
    is_escaped: bool,
    /// Whether the brackets can no longer be trusted.
    is_broken: bool,
    /// The last byte that is not a space.
    last: u8,
    /// Where the last brace is, and whether it opens the value of a key on its own line.
    brace: (usize, bool),
}

impl JkfScanner {
    /// Where the next game starts, if `text` shows it.
    pub fn end_in(&mut self, text: &str) -> Option<usize> {
        for (at, &byte) in (self.seen..).zip(&text.as_bytes()[self.seen..]) {
            if byte == b'\n' && self.in_string {
                (self.in_string, self.is_escaped, self.is_broken) = (false, false, true);
            }
            if byte.is_ascii_whitespace() {
                continue;
            }
            if at > 0 && self.depth == 0 && !self.is_broken {
                if !b",:]}\"".contains(&byte) {
                    return Some(at);
                }
                self.is_broken = true;
            }
            if byte == b'{' && at > 0 {
                let opens_line = text.as_bytes()[at - 1] == b'\n';
                if opens_line && !b"[,:".contains(&self.last) {
                    return Some(at);
                }
                self.brace = (at, self.last == b':' && !opens_line);
            } else if byte == b'"' && self.last == b'{' && self.opens_record(&text[at + 1..]) {
                return Some(self.brace.0);
            }
            self.take(byte);
        }
        self.seen = text.len();
        None
    }

    /// Whether the last brace opens another record, going by its first key. No string can hold such text unescaped.
    fn opens_record(&self, key: &str) -> bool {
        let (at, is_value) = self.brace;
        // A header may have any key.
        let keys = &["header\"", "initial\"", "moves\""][..if is_value { 1 } else { 3 }];
        at > 0 && keys.iter().any(|known| key.starts_with(known))
    }

    fn take(&mut self, byte: u8) {
        match byte {
            _ if self.is_escaped => self.is_escaped = false,
            b'\\' => self.is_escaped = self.in_string,
            b'"' => self.in_string = !self.in_string,
            b'{' | b'[' if !self.in_string => {
                self.depth += 1;
                self.items += usize::from(b"[,".contains(&self.last));
            }
            b'}' | b']' if !self.in_string => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        (self.last, self.deepest) = (byte, self.deepest.max(self.depth));
    }

    /// Refuses a game that is plainly beyond a limit, before any of it is parsed.
    pub fn refuse_excess(&self, text: GameText) -> Result<(), LineError> {
        // Each variation is three levels of JSON.
        if self.deepest > 3 * (DEEPEST_NESTING + 3) {
            return Err(too_deep(text.first_line));
        }
        if self.items > MOST_ENTRIES + MOST_NOTES { Err(too_many_notes(text.first_line)) } else { Ok(()) }
    }
}
