//! How far a score or a take has been loaded.

use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loading {
    /// The file's name.
    pub name: String,
    pub step: Step,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Reading,
    /// To a take, of which this many per cent have been heard.
    Listening(u8),
    /// A take to the score.
    Aligning,
    /// The score's bytes to notes as played.
    Parsing,
}

impl Step {
    pub(super) fn of_take(share: f64) -> Self {
        match share {
            ..=0.0 => Self::Reading,
            1.0.. => Self::Aligning,
            _ => Self::Listening((share * 100.0) as u8),
        }
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}
