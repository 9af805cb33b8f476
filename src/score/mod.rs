//! The score as played and as printed, and the readers that make it.

mod error;
mod example;
mod file;
mod kind;
mod label;
mod limits;
mod metre;
mod midi;
mod model;
mod musicxml;
mod pedal;
mod tempo;
mod unfold;
mod warnings;

pub use error::ScoreError;
pub(crate) use example::example;
pub(crate) use file::ScoreFile;
pub use model::Score;
pub(crate) use model::{Bar, Manner, Note, Place};
pub(crate) use tempo::TempoMap;
