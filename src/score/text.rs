//! Text files in whatever encoding they were saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A byte-order mark counts first, then the zero bytes of UTF-16, then what the file declares.
/// Anything else that is not UTF-8 is most often Windows-1252.
pub(super) fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    let encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => declared.unwrap_or_else(|| str::from_utf8(bytes).map_or(WINDOWS_1252, |_| UTF_8)),
    };
    let mut text = encoding.decode(bytes).0.into_owned();
    // XML and TOML forbid these, but they reach files from lyrics, titles and old editors.
    let is_forbidden = |byte: u8| byte < b' ' && !b"\t\n\r".contains(&byte);
    if text.bytes().any(is_forbidden) {
        text.retain(|c| !u8::try_from(c).is_ok_and(is_forbidden));
    }
    text
}
