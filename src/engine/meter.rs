//! The input's peak level, from the audio thread to the window.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// Holds the bits of a magnitude, which are ordered as the magnitudes are; 0 while no audio comes.
#[derive(Default)]
pub(super) struct Meter(AtomicU32);

impl Meter {
    pub fn hear(&self, samples: &[f32]) {
        let peak = samples.iter().fold(1, |peak, sample| sample.abs().to_bits().max(peak));
        self.0.fetch_max(peak, Relaxed);
    }

    /// The peak since the last call, at most 1, if there has been any audio.
    pub fn take(&self) -> Option<f32> {
        let bits = self.0.swap(0, Relaxed);
        (bits > 0).then(|| f32::from_bits(bits).min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_no_audio_from_silence_and_keeps_the_peak_until_it_is_read() {
        let meter = Meter::default();
        meter.hear(&[0.0]);
        assert!(meter.take().unwrap() < 1e-30);
        meter.hear(&[0.1, -0.5]);
        meter.hear(&[0.2]);
        assert_eq!([meter.take(), meter.take()], [Some(0.5), None]);
        meter.hear(&[f32::NAN]);
        assert_eq!(meter.take(), Some(1.0));
    }
}
