//! Audio and a score in, positions out.

mod beam;
mod conductor;
mod follower;
mod method;
mod position;
mod settings;
#[cfg(test)]
mod tests;
mod tracker;
mod warp;

pub(crate) use beam::{Match, retrace};
pub(crate) use method::{Method, Recipe};
pub use position::{Position, State};
pub(crate) use settings::{Mode, Settings};
pub use tracker::Tracker;
pub(crate) use warp::{Classical, Refinements, Rehearsal, RehearsalMaker};
