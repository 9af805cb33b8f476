//! Sound, from files or a host, down to the notes that are heard in it.

mod decode;
mod downmix;
pub(crate) mod example;
mod features;
mod listener;
mod net;
mod resample;
mod spectrum;
mod strikes;
mod synth;
mod tuning;

pub use decode::{AudioError, AudioFile};
pub(crate) use downmix::Downmix;
pub(crate) use features::{CHROMA, Extractor, Feature, ONSET_BINS, normalise};
pub(crate) use listener::{Listener, Notes};
pub(crate) use resample::Framer;
pub use resample::UnsupportedRate;
pub(crate) use spectrum::{HOP, RATE};
pub(crate) use strikes::Strike;
pub(crate) use synth::Instrument;
pub(crate) use tuning::DOUBTFUL_TUNING;
