//! The arguments that name a score and the parts to listen for.

use super::{Failure, warn};
use crate::score::{Score, ScoreFile};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Source {
    /// A MusicXML or MIDI file; marks are read from NAME.volti.toml beside it
    #[arg(value_name = "SCORE")]
    pub path: PathBuf,
    /// Listen only for this part or track, by its number or name; may be given several times
    #[arg(long = "part", value_name = "PART")]
    parts: Vec<String>,
}

impl Source {
    /// Reads the score and prints its warnings.
    pub fn open(&self) -> Result<(ScoreFile, Score), Failure> {
        let file = ScoreFile { parts: self.parts.clone(), ..ScoreFile::read(&self.path)? };
        let score = file.parse()?;
        warn(&self.path, score.warnings());
        Ok((file, score))
    }
}
