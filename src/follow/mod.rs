//! Audio and a score in, positions out.

mod position;

pub use position::{Position, State};
