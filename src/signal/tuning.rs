//! How far the instrument is from A = 440 Hz, within a semitone.

use super::spectrum::{LONGEST, RATE};
use realfft::num_complex::Complex;
use std::{f32::consts::TAU, ops::Range};

/// 190 to 1400 Hz: fine enough to measure, and below the partials that a piano stretches most.
const BINS: Range<usize> = 24..180;
/// What is left of the evidence after each look: a memory of about 15 s at a look every 40 ms.
const MEMORY: f32 = 0.997;
/// Peaks that agree less than this are noise or speech, and leave the estimate alone.
const AGREEMENT: f32 = 0.4;
/// The estimate may pass the half-way point by this much before it names the other semitone.
const FARTHEST: f32 = 0.55;
/// From this many semitones off, the other semitone may be the one that is meant.
pub(crate) const DOUBTFUL_TUNING: f32 = 0.35;

/// Averages where the spectrum's peaks lie between two semitones.
#[derive(Default)]
pub(crate) struct Tuning {
    direction: Complex<f32>,
    weight: f32,
    semitones: f32,
}

impl Tuning {
    /// Takes the power in each bin of the longest window; returns how sharp the instrument is.
    pub fn observe(&mut self, power: &[f32]) -> f32 {
        let loudest = power[BINS].iter().fold(1e-12, |a: f32, &b| a.max(b));
        for bin in BINS {
            let [below, peak, above] = [power[bin - 1], power[bin], power[bin + 1]];
            if peak > 0.02 * loudest && peak > below && peak > above && loudest > 1e-11 {
                let [below, above] = [below, above].map(|side| (side / peak).max(1e-6).ln());
                let exact = bin as f32 + 0.5 * (below - above) / (below + above - 1e-9);
                let semitones = 12.0 * (exact * RATE as f32 / LONGEST as f32 / 440.0).log2();
                self.direction += Complex::from_polar(peak.sqrt(), TAU * semitones);
                self.weight += peak.sqrt();
            }
        }
        if self.weight > 1e-9 {
            self.direction *= MEMORY;
            self.weight *= MEMORY;
        }
        if self.direction.norm() > AGREEMENT * self.weight {
            let found = self.direction.arg() / TAU;
            let nearest = found + (self.semitones - found).round();
            self.semitones = if nearest.abs() < FARTHEST { nearest } else { found };
        }
        self.semitones
    }
}

#[cfg(test)]
mod tests {
    use super::super::spectrum::{HOP, Spectrum};
    use super::*;

    #[test]
    fn finds_the_tuning_of_a_chord_to_three_cents() {
        for cents in [-45.0, -20.0, 0.0, 30.0] {
            let (mut spectrum, mut tuning, mut found) = (Spectrum::new(), Tuning::default(), 0.0);
            let hz =
                [-9.0_f32, -2.0, 7.0].map(|step| 440.0 * ((step + cents / 100.0) / 12.0).exp2());
            let sample =
                |i: usize| hz.iter().map(|hz| (TAU * hz * i as f32 / RATE as f32).sin()).sum();
            for frame in 0..100 {
                spectrum.push(&std::array::from_fn(|i| sample(frame * HOP + i)));
                found = tuning.observe(spectrum.power());
            }
            assert!((found * 100.0 - cents).abs() < 3.0, "{found} for {cents}");
        }
    }
}
