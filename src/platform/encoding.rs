//! Text encodings and line endings.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::SHIFT_JIS;
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Reads a line as UTF-8 if it is valid as that, and otherwise as CP932, the Shift JIS of Japanese Windows.
/// A byte-order mark is dropped.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    str::from_utf8(bytes).map_or_else(|_| SHIFT_JIS.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The lines of a text in UTF-8, CP932 or marked UTF-16, with any system's line endings.
pub struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    bytes: Vec<u8>,
    after_return: bool,
    is_shift_jis: bool,
    is_open_ended: bool,
}

impl<'a> Lines<'a> {
    pub fn new(input: impl Read + 'a) -> io::Result<Self> {
        // Only a byte-order mark of UTF-16 makes this decode anything.
        let (mut decoded, mut start) =
            (DecodeReaderBytesBuilder::new().utf8_passthru(true).build(input), Vec::new());
        decoded.by_ref().take(256).read_to_end(&mut start)?;
        if start.iter().filter(|&&byte| byte == 0).nth(2).is_some() {
            return Err(io::Error::other(
                "it is not text, or is UTF-16 with no byte-order mark; save it as UTF-8",
            ));
        }
        let input = Box::new(BufReader::with_capacity(1 << 16, io::Cursor::new(start).chain(decoded)));
        Ok(Self { input, bytes: Vec::new(), after_return: false, is_shift_jis: false, is_open_ended: false })
    }

    /// Whether the last line read had no line break, as in a file that is cut off.
    pub fn is_open_ended(&self) -> bool {
        self.is_open_ended
    }

    /// Replaces `line` with the next one, or with its start if it has more than `longest` bytes.
    /// Returns false at the end.
    pub fn read(&mut self, line: &mut String, longest: usize) -> io::Result<bool> {
        self.bytes.clear();
        while self.bytes.len() <= longest {
            let buffer = self.input.fill_buf()?;
            if std::mem::take(&mut self.after_return) && buffer.starts_with(b"\n") {
                self.input.consume(1);
                continue;
            }
            if buffer.is_empty() && self.bytes.is_empty() {
                return Ok(false);
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            self.bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            self.is_open_ended = end.is_none();
            if end.is_some() || used == 0 {
                break;
            }
        }
        line.clear();
        match decode_line(&self.bytes) {
            // A few half-width kana happen to be valid UTF-8, but never spell Japanese in it.
            Cow::Borrowed(text) if self.is_shift_jis && text.chars().all(|letter| letter.len_utf8() < 3) => {
                line.push_str(&SHIFT_JIS.decode_without_bom_handling(text.as_bytes()).0);
            }
            // UTF-8 that is cut off within a letter.
            Cow::Owned(_)
                if self.is_open_ended
                    && !self.is_shift_jis
                    && str::from_utf8(&self.bytes).is_err_and(|error| error.error_len().is_none()) =>
            {
                line.push_str(&String::from_utf8_lossy(&self.bytes));
            }
            text => {
                self.is_shift_jis |= matches!(text, Cow::Owned(_));
                line.push_str(&text);
            }
        }
        // DOS ends a file with a control character.
        line.truncate(line.trim_end_matches(['\x1a', '\0']).len());
        Ok(true)
    }
}

/// An encoding to write in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    ShiftJis,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        if self == Self::Utf8 { "UTF-8" } else { "Shift_JIS" }
    }

    /// The bytes of `text`, and the first letter that had to be replaced, if any did.
    pub fn encode(self, text: String) -> (Vec<u8>, Option<char>) {
        if self == Self::Utf8 {
            return (text.into_bytes(), None);
        }
        let lacks = |letter: char| !letter.is_ascii() && SHIFT_JIS.encode(letter.encode_utf8(&mut [0; 4])).2;
        let stand_in = |letter| match letter {
            '☗' => '▲',
            '☖' => '△',
            '〜' => '～',
            _ if lacks(letter) => '？',
            _ => letter,
        };
        // Only Windows programs want Shift JIS, and they want its line endings too.
        let fitting = text.chars().map(stand_in).collect::<String>().replace('\n', "\r\n");
        (SHIFT_JIS.encode(&fitting).0.into_owned(), text.chars().find(|&letter| lacks(letter)))
    }
}
