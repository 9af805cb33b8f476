//! Sound, from files or a host, down to the notes that are heard in it.

mod decode;
mod downmix;

pub use decode::{AudioError, AudioFile};
pub(crate) use downmix::Downmix;
