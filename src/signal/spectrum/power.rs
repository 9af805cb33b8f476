//! The power in each bin of a real sound's spectrum.
//!
//! Pairs of samples go through a complex transform of half the size. A real transform would then
//! part its bins with their phases, one at a time; only their power is wanted, which is vector code.

use rustfft::{Fft, FftPlanner, num_complex::Complex};
use std::{f64::consts::TAU, sync::Arc};

pub struct PowerSpectrum {
    fft: Arc<dyn Fft<f32>>,
    pairs: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
    /// The upper half of `power`, from the top down.
    mirrored: Vec<f32>,
    /// For each bin of the first half, the cosine and sine of its turn from one sample to the next.
    turns: [Vec<f32>; 2],
    /// From 0 Hz to just below half the sample rate.
    pub power: Vec<f32>,
}

impl PowerSpectrum {
    /// `size` is a multiple of 4.
    pub fn new(size: usize, planner: &mut FftPlanner<f32>) -> Self {
        let fft = planner.plan_fft_forward(size / 2);
        let angles = (1..=size / 4).map(|bin| TAU * bin as f64 / size as f64);
        Self {
            pairs: vec![Complex::ZERO; size / 2],
            scratch: vec![Complex::ZERO; fft.get_inplace_scratch_len()],
            fft,
            mirrored: vec![0.0; size / 4],
            turns: [f64::cos, f64::sin].map(|of| angles.clone().map(|x| of(x) as f32).collect()),
            power: vec![0.0; size / 2],
        }
    }

    /// Takes an even number of samples times a taper, with silence after them.
    pub fn measure(&mut self, samples: &[f32], taper: &[f32]) {
        let (tapered, padding) = self.pairs.split_at_mut(taper.len() / 2);
        let twos = samples.as_chunks::<2>().0.iter().zip(taper.as_chunks::<2>().0);
        for (pair, (samples, taper)) in tapered.iter_mut().zip(twos) {
            *pair = Complex::new(samples[0] * taper[0], samples[1] * taper[1]);
        }
        padding.fill(Complex::ZERO);
        self.fft.process_with_scratch(&mut self.pairs, &mut self.scratch);

        let count = self.pairs.len() / 2;
        let (low, high) = (&self.pairs[1..][..count], &self.pairs[count..][..count]);
        let [cos, sin] = self.turns.each_ref().map(|turns| &turns[..count]);
        let (zero, rest) = self.power.split_at_mut(1);
        zero[0] = (self.pairs[0].re + self.pairs[0].im).powi(2);
        let above = &mut self.mirrored[..count];
        let below = &mut rest[..count];
        for i in 0..count {
            let (a, b) = (low[i], high[count - 1 - i].conj());
            let (even, odd) = ((a + b) * 0.5, (a - b) * 0.5 * Complex::new(-sin[i], -cos[i]));
            (below[i], above[i]) = ((even + odd).norm_sqr(), (even - odd).norm_sqr());
        }
        for (power, &above) in rest[count - 1..].iter_mut().zip(above.iter().rev()) {
            *power = above;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_definition() {
        let samples: Vec<f32> = (0..48).map(|i| (i * i % 17) as f32 - 6.0).collect();
        let mut spectrum = PowerSpectrum::new(64, &mut FftPlanner::new());
        spectrum.measure(&samples, &[0.5; 48]);
        for (bin, &power) in spectrum.power.iter().enumerate() {
            let term = |(i, &sample): (usize, &f32)| {
                Complex::from_polar(0.5 * f64::from(sample), TAU * (bin * i) as f64 / 64.0)
            };
            let plain = samples.iter().enumerate().map(term).sum::<Complex<f64>>().norm_sqr();
            assert!((f64::from(power) - plain).abs() < 1e-2, "bin {bin}: {power} for {plain}");
        }
    }
}
