//! Audio and a score in, positions out.

mod beam;
mod follower;
mod position;
mod settings;
#[cfg(test)]
mod tests;
mod tracker;

pub(crate) use beam::{Match, retrace};
pub use position::{Position, State};
pub(crate) use settings::{Mode, Settings};
pub use tracker::Tracker;
