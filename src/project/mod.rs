//! What a host keeps of the plugin, and the window edits: the parameters and the saved state.

mod inputs;
mod state;

pub(crate) use inputs::{Inputs, ModeChoice};
pub(crate) use state::{FIELD, Saved};
