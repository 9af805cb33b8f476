//! A score's own bytes, as a project saves them.

use super::error::{Cause, ScoreError};
use super::kind::Kind;
use super::limits::{Limit, MAX_BYTES, MAX_HOURS, MAX_NOTES};
use super::{Score, midi, musicxml};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A score file that has been read but not yet understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ScoreFile {
    /// The file's name without its folder.
    pub name: String,
    pub bytes: Vec<u8>,
}

impl ScoreFile {
    pub fn read(path: &Path) -> Result<Self, ScoreError> {
        let bytes = File::open(path)
            .map_err(Cause::from)
            .and_then(read_within_limit)
            .map_err(|cause| ScoreError::new(&path.to_string_lossy(), cause))?;
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        Ok(Self { name, bytes })
    }

    /// The content decides which kind of file this is; the extension plays no part.
    pub fn parse(&self) -> Result<Score, ScoreError> {
        self.interpret().map_err(|cause| ScoreError::new(&self.name, cause))
    }

    fn interpret(&self) -> Result<Score, Cause> {
        if self.bytes.len() > MAX_BYTES {
            return Err(Limit::Bytes.into());
        }
        let mut score = match Kind::of(&self.bytes)? {
            Kind::Midi => midi::read(&self.bytes)?,
            Kind::Xml => musicxml::read(&self.bytes)?,
            Kind::Archive => musicxml::read(&musicxml::unpack(&self.bytes)?)?,
        };
        if score.notes.is_empty() {
            return Err(Cause::NoNotes);
        } else if score.notes.len() > MAX_NOTES {
            return Err(Limit::Notes.into());
        } else if score.tempo.seconds_at(score.length()).0 > MAX_HOURS * 3600.0 {
            return Err(Limit::Hours.into());
        }
        score.notes.sort_by(|a, b| a.start.0.total_cmp(&b.start.0).then(a.pitch.cmp(&b.pitch)));
        if score.title.is_empty() {
            let stem = Path::new(&self.name).file_stem().unwrap_or_default();
            score.title = stem.to_string_lossy().into_owned();
        }
        Ok(score)
    }
}

impl Score {
    /// Reads a MIDI or MusicXML file, whatever its extension.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ScoreError> {
        ScoreFile::read(path.as_ref())?.parse()
    }
}

/// Reads to the end, but never much more than a score may hold.
pub(super) fn read_within_limit(source: impl Read) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES {
        // A long recording chosen by mistake is better told so than told that it is too large.
        Kind::of(&bytes)?;
        return Err(Limit::Bytes.into());
    }
    Ok(bytes)
}
