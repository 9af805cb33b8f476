//! Offline alignment, and the files that it is written to.

mod alignment;
mod files;
mod format;
mod notes;
mod onsets;
mod recording;
#[cfg(test)]
mod tests;

pub(crate) use alignment::{Alignment, Onset, PlayedNote};
pub(crate) use files::{replace_file, write_new_files};
pub(crate) use format::{Document, Format, mirex_line};
pub(crate) use notes::{POST_ALIGN_MS, align_midi};
pub(crate) use recording::{Heard, Recording};
