//! The spectrum of the last stretch of audio.

use realfft::{RealFftPlanner, RealToComplex, num_complex::Complex};
use std::f32::consts::TAU;
use std::sync::Arc;

pub(super) type Bin = Complex<f32>;

/// A raised cosine: Hann's window with a `mean` of 0.5, and Hamming's with 0.54.
pub(super) fn taper(size: usize, mean: f32) -> Vec<f32> {
    (0..size).map(|i| mean - (1.0 - mean) * (TAU * (i as f32 + 0.5) / size as f32).cos()).collect()
}

pub(super) struct Transform {
    window: Vec<f32>,
    recent: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    output: Vec<Bin>,
}

impl Transform {
    pub fn new(window: Vec<f32>) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(window.len());
        Self {
            recent: fft.make_input_vec(),
            input: fft.make_input_vec(),
            output: fft.make_output_vec(),
            fft,
            window,
        }
    }

    pub fn push(&mut self, samples: &[f32]) {
        self.recent.drain(..samples.len());
        self.recent.extend(samples);
    }

    pub fn spectrum(&mut self) -> &[Bin] {
        for ((out, sample), height) in self.input.iter_mut().zip(&self.recent).zip(&self.window) {
            *out = sample * height;
        }
        self.fft
            .process(&mut self.input, &mut self.output)
            .expect("the transform made its own buffers");
        &self.output
    }
}
