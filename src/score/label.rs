//! Titles, names and marks, made fit to show.

const MAX_CHARS: usize = 200;

/// `text` on one line of bounded length, with single spaces and no control characters.
pub(super) fn label(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty());
    words.flat_map(|word| " ".chars().chain(word.chars())).skip(1).take(MAX_CHARS).collect()
}
