//! Text encodings.

use std::borrow::Cow;

/// Reads a line as UTF-8 if it is valid as that, and otherwise as CP932, the Shift JIS of Japanese Windows.
/// A byte-order mark is dropped.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::SHIFT_JIS.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}
