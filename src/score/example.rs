//! The piece that is built in.

use super::ScoreFile;

/// Petzold's Minuet in G major, which `assets/example.ogg` performs.
pub(crate) fn example() -> ScoreFile {
    let bytes = include_bytes!("../../assets/example.musicxml");
    ScoreFile::new("example.musicxml", bytes.to_vec())
}
