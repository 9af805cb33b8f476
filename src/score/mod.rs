//! The score as played and as printed, and the readers that make it.

mod model;
mod tempo;

pub use model::Score;
pub(crate) use model::{Bar, Manner, Note, Place};
pub(crate) use tempo::TempoMap;
