//! Volti follows a player through a score.

mod align;
mod cli;
mod editor;
mod engine;
mod eval;
mod follow;
mod output;
mod plugin;
mod score;
mod show;
mod signal;
mod time;

pub use cli::run_command;
pub use follow::{Position, State, Tracker};
pub use score::{Score, ScoreError};
pub use signal::{AudioError, AudioFile, UnsupportedRate};
pub use time::{Quarters, Seconds};
