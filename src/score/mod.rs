//! The score as played and as printed, and the readers that make it.

mod error;
mod file;
mod kind;
mod label;
mod limits;
mod metre;
mod midi;
mod model;
mod pedal;
mod tempo;
mod warnings;

pub use error::ScoreError;
pub(crate) use file::ScoreFile;
pub use model::Score;
pub(crate) use model::{Bar, Manner, Note, Place};
pub(crate) use tempo::TempoMap;
