//! A bin for each semitone: by the sliced constant-Q transform of Holighaus, Dörfler, Velasco and
//! Grill, as in section 11.3.2 of Lee's thesis, or gathered from a plain spectrum.

use super::transform::{Bin, taper};
use crate::signal::RATE;
use rustfft::{Fft, FftPlanner};
use std::f32::consts::PI;
use std::ops::Range;
use std::sync::Arc;

/// C3 to C8.
pub(super) const PITCHES: Range<u8> = 48..109;
pub(super) const KEYS: Range<u8> = 21..109;
/// 192 ms.
pub(super) const SLICE: usize = 3072;

/// A window on the spectrum that reaches from one semitone below a pitch to one above.
struct Band {
    first: usize,
    weights: Vec<f32>,
}

impl Band {
    fn new(pitch: u8, size: usize) -> Self {
        let centre = 440.0 * ((f32::from(pitch) - 69.0) / 12.0).exp2() * size as f32 / RATE as f32;
        let reach = (0.0578 * centre).max(1.0);
        let first = (centre - reach).ceil() as usize;
        let weight = |bin: usize| 0.5 + 0.5 * (PI * (bin as f32 - centre) / reach).cos();
        Self { first, weights: (first..=(centre + reach) as usize).map(weight).collect() }
    }

    fn of<'a>(&'a self, spectrum: &'a [Bin]) -> impl Iterator<Item = Bin> + 'a {
        spectrum[self.first..].iter().zip(&self.weights).map(|(bin, weight)| bin * weight)
    }
}

pub(super) struct Bands(Vec<Band>);

impl Bands {
    pub fn new(pitches: Range<u8>, size: usize) -> Self {
        Self(pitches.map(|pitch| Band::new(pitch, size)).collect())
    }

    pub fn compute(&self, spectrum: &[Bin], frame: &mut [f32]) {
        for (value, band) in frame.iter_mut().zip(&self.0) {
            *value = band.of(spectrum).map(|bin| bin.norm_sqr().sqrt()).sum();
        }
    }
}

pub(super) struct SliCq {
    bands: Vec<(Band, Arc<dyn Fft<f32>>)>,
    coefficients: Vec<Bin>,
}

impl SliCq {
    pub fn new() -> Self {
        let mut planner = FftPlanner::new();
        let with_inverse = |band: Band| {
            let inverse = planner.plan_fft_inverse(band.weights.len().next_power_of_two().max(8));
            (band, inverse)
        };
        Self {
            bands: Bands::new(PITCHES, SLICE).0.into_iter().map(with_inverse).collect(),
            coefficients: Vec::new(),
        }
    }

    /// Tukey's, with transitions of a quarter of the slice. The padding comes first, to save delay.
    pub fn window() -> Vec<f32> {
        let hann = taper(SLICE / 2, 0.5);
        let (rise, fall) = hann.split_at(SLICE / 4);
        [&[0.0; SLICE / 4], rise, &[1.0; SLICE / 4], fall].concat()
    }

    /// Each band goes back to time, and gives the mean magnitude of its coefficients.
    pub fn compute(&mut self, spectrum: &[Bin], frame: &mut [f32]) {
        for (value, (band, inverse)) in frame.iter_mut().zip(&self.bands) {
            self.coefficients.clear();
            self.coefficients.extend(band.of(spectrum));
            self.coefficients.resize(inverse.len(), Bin::default());
            inverse.process(&mut self.coefficients);
            *value = self.coefficients.iter().map(|bin| bin.norm_sqr().sqrt()).sum::<f32>()
                / inverse.len() as f32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_sum_that_defines_it() {
        let mut dice = fastrand::Rng::with_seed(1);
        let spectrum: Vec<Bin> =
            (0..=SLICE / 2).map(|_| Bin::new(dice.f32() - 0.5, dice.f32() - 0.5)).collect();
        let (mut slices, mut frame) = (SliCq::new(), vec![0.0; PITCHES.len()]);
        slices.compute(&spectrum, &mut frame);
        for (value, (band, inverse)) in frame.iter().zip(&slices.bands) {
            let turn = |k: usize, n: usize| {
                Bin::from_polar(1.0, 2.0 * PI * (k * n) as f32 / inverse.len() as f32)
            };
            let at = |n| {
                band.of(&spectrum).enumerate().map(|(k, bin)| bin * turn(k, n)).sum::<Bin>().norm()
            };
            let plain = (0..inverse.len()).map(at).sum::<f32>() / inverse.len() as f32;
            assert!((value / plain - 1.0).abs() < 1e-3);
        }
    }
}
