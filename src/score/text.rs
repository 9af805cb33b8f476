//! Text files in whatever encoding they were saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A byte-order mark counts first, then the zero bytes of UTF-16, then what the file declares.
pub(super) fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    let encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => declared.unwrap_or_else(|| guess(bytes)),
    };
    let mut text = encoding.decode(bytes).0.into_owned();
    // XML and TOML forbid these, but they reach files from lyrics, titles and old editors.
    let is_forbidden = |byte: u8| byte < b' ' && !b"\t\n\r".contains(&byte);
    if text.bytes().any(is_forbidden) {
        text.retain(|c| !u8::try_from(c).is_ok_and(is_forbidden));
    }
    text
}

/// A file that a person may have typed, as text with line feeds and plain spaces.
pub(crate) fn typed_text(bytes: &[u8]) -> String {
    let text = decode(bytes, None).replace("\r\n", "\n").replace('\r', "\n");
    text.replace('\u{a0}', " ").replace('\u{feff}', "")
}

/// Whether [`decode`] has nothing certain to go by, when no encoding is declared.
pub(super) fn is_a_guess(bytes: &[u8]) -> bool {
    let is_utf_16 = matches!(bytes, [0, _, ..] | [_, 0, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    !is_utf_16 && str::from_utf8(bytes).is_err()
}

/// UTF-8, also with a stray byte in it. Anything else is most often Windows-1252.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let (mut letters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    if letters >= strays { UTF_8 } else { WINDOWS_1252 }
}
