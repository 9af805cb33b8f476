//! Volti follows a player through a score.

mod follow;
mod score;
mod signal;
mod time;

pub use follow::{Position, State, Tracker};
pub use score::{Score, ScoreError};
pub use signal::{AudioError, AudioFile, UnsupportedRate};
pub use time::{Quarters, Seconds};
