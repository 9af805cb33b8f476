//! Finds the marks that lie beside a score.

use super::{BaseFile, Marks};
use crate::score::error::{Cause, ScoreError};
use crate::score::limits::{Limit, MAX_MARKS_BYTES};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// In order of precedence. Some editors add `.txt` unseen, and some users keep the score's own
/// extension.
const TOML_ENDINGS: [&str; 2] = [".volti.toml", ".volti.toml.txt"];
const BASE_ENDING: &str = ".base";
/// A Base File only if its content says so.
const TEXT_ENDING: &str = ".txt";

/// A file's name and bytes.
pub(in crate::score) enum Beside {
    Toml(String, Vec<u8>),
    Base(String, Vec<u8>),
}

pub(in crate::score) fn beside(score: &Path) -> Result<Option<Beside>, ScoreError> {
    let find = |ending: &str| {
        [score.file_name(), score.file_stem()]
            .into_iter()
            .find_map(|start| sibling(score, &start?.to_string_lossy(), ending))
    };
    if let Some(path) = TOML_ENDINGS.into_iter().find_map(find) {
        return read(&path).map(|(name, bytes)| Some(Beside::Toml(name, bytes)));
    }
    let text = || find(TEXT_ENDING).and_then(|path| read(&path).ok());
    let base = find(BASE_ENDING).map(|path| read(&path)).transpose()?;
    let base = base.or_else(|| text().filter(|(_, bytes)| BaseFile::is_one(bytes)));
    Ok(base.map(|(name, bytes)| Beside::Base(name, bytes)))
}

impl Marks {
    /// Reads a TOML file of marks, wherever it lies.
    pub fn read(path: &Path) -> Result<Self, ScoreError> {
        let (name, bytes) = read(path)?;
        Self::from_toml(&name, &bytes)
    }
}

/// The file whose name is `start` and then `ending` in any letter case.
fn sibling(score: &Path, start: &str, ending: &str) -> Option<PathBuf> {
    let exact = score.with_file_name(format!("{start}{ending}"));
    if exact.is_file() {
        return Some(exact);
    }
    let folder = score.parent().filter(|folder| *folder != Path::new("")).unwrap_or(".".as_ref());
    let entries = fs::read_dir(folder).ok()?.flatten().filter(|entry| {
        let name = entry.file_name();
        name.to_string_lossy().strip_prefix(start).is_some_and(|e| e.eq_ignore_ascii_case(ending))
    });
    entries.map(|entry| entry.path()).filter(|path| path.is_file()).min()
}

fn read(path: &Path) -> Result<(String, Vec<u8>), ScoreError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut bytes = Vec::new();
    let limit = MAX_MARKS_BYTES as u64 + 1;
    match File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
        Ok(0) => Err(ScoreError::new(&name, Cause::Empty)),
        Ok(length) if length <= MAX_MARKS_BYTES => Ok((name, bytes)),
        Ok(_) => Err(ScoreError::new(&name, Limit::MarksBytes.into())),
        Err(error) => Err(ScoreError::new(&name, Cause::from(error))),
    }
}
