//! Frames of audio in, the network's opinion of each key out.

use super::net::{Keys, Network};
use super::spectrum::{HOP, Spectrum};
use super::tuning::Tuning;

/// Frames from one look at the tuning to the next.
const TUNING_FRAMES: u64 = 4;
/// A change of tuning, in semitones, that is worth laying out the bands again for.
const RETUNE: f32 = 0.04;

pub(crate) struct Listener {
    spectrum: Spectrum,
    tuning: Tuning,
    network: Network,
    sharp: f32,
    frames: u64,
}

impl Listener {
    pub fn new() -> Self {
        Self {
            spectrum: Spectrum::new(),
            tuning: Tuning::default(),
            network: Network::new(),
            sharp: 0.0,
            frames: 0,
        }
    }

    /// How many semitones sharp it takes the instrument to be.
    pub fn sharp(&self) -> f32 {
        self.sharp
    }

    pub fn push(&mut self, hop: &[f32; HOP]) -> Keys {
        let keys = self.network.push(self.spectrum.push(hop));
        self.frames += 1;
        if self.frames.is_multiple_of(TUNING_FRAMES) {
            let sharp = self.tuning.observe(self.spectrum.power());
            if (sharp - self.sharp).abs() > RETUNE {
                self.sharp = sharp;
                self.spectrum.tune(sharp);
            }
        }
        keys
    }
}
