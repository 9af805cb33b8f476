//! The loss over a clip, and its slope for every weight.

use crate::kernel;
use crate::layers::{self, AGE_ROW, GROUP, LAYERS, RECENT_S, STRUCK_ROW};
use crate::spectrum::{Features, LANES, ROWS};
use crate::tape::Tape;
use fearless_simd::{Level, Simd, dispatch, prelude::*};

/// For each layer, in the order that the kernel reads them.
pub type Weights = Vec<Vec<[f32; GROUP]>>;

/// Frames at the start of a clip that the network needs to see before it can answer.
pub const RUN_UP: usize = 23;
/// Next to either end of "just struck" the answer is a matter of chance, and is not asked for.
const BLIND_S: f32 = 0.006;
const BLURRED_S: f32 = 0.025;
/// What a wrong age costs, next to a wrong note.
const AGE_WEIGHT: f32 = 1.0;

pub fn zeros() -> Weights {
    let rows = std::iter::once(ROWS).chain(LAYERS.iter().map(|layer| layer.outputs));
    let sizes =
        LAYERS.iter().zip(rows).map(|(layer, rows)| layer.inputs(rows) * layer.outputs / GROUP);
    sizes.map(|size| vec![[0.0; GROUP]; size]).collect()
}

/// Room for one clip's values and their slopes.
pub struct Bench {
    level: Level,
    values: Vec<Tape<f32>>,
    slopes: Vec<Tape<f32>>,
}

impl Bench {
    pub fn new(frames: usize) -> Self {
        // Frames beyond the clip stay zero, so a tap that wraps round the ring reads silence.
        let tapes = || {
            let rows = std::iter::once(ROWS).chain(LAYERS.iter().map(|layer| layer.outputs));
            rows.map(|rows| Tape::new(rows, frames + RUN_UP, &layers::constants())).collect()
        };
        Self { level: Level::new(), values: tapes(), slopes: tapes() }
    }

    /// Returns the clip's losses for notes and for ages, and adds their slopes to `gradient`.
    pub fn study(
        &mut self,
        weights: &Weights,
        features: &[Features],
        ages: &[[f32; LANES]],
        gradient: &mut Weights,
    ) -> [f32; 2] {
        let mut starts = Vec::new();
        let mut loss = [0.0; 2];
        for (frame, (features, ages)) in (0..).zip(features.iter().zip(ages)) {
            self.values[0].rows_mut(frame).zip(features).for_each(|(row, new)| *row = *new);
            self.forward(weights, frame, &mut starts);
            if frame >= RUN_UP as isize {
                self.grade(frame, ages, &mut loss);
            }
        }
        let frames = features.len() as isize;
        for index in (0..LAYERS.len()).rev() {
            self.blame_weights(index, frames, &mut gradient[index]);
            if index > 0 {
                self.blame_inputs(index, frames, &weights[index]);
            }
        }
        loss
    }

    /// Computes one frame of every tape but the first, which holds the features.
    fn forward(&mut self, weights: &Weights, frame: isize, starts: &mut Vec<usize>) {
        for (index, (layer, weights)) in LAYERS.iter().zip(weights).enumerate() {
            let (before, after) = self.values.split_at_mut(index + 1);
            layer.gather(&before[index], frame, starts);
            let outputs = after[0].rows_mut(frame);
            kernel::weigh(self.level, &before[index].values, starts, weights, layer.floor, outputs);
        }
    }

    fn grade(&mut self, frame: isize, ages: &[f32; LANES], loss: &mut [f32; 2]) {
        let answers: Vec<_> = self.values[LAYERS.len()].rows(frame).collect();
        let mut slopes: Vec<_> = self.slopes[LAYERS.len()].rows_mut(frame).collect();
        for (lane, &age) in ages.iter().enumerate() {
            let chance = 1.0 / (1.0 + (-answers[STRUCK_ROW][lane].clamp(-20.0, 15.0)).exp());
            let (mut struck, mut timing) = (0.0, 0.0);
            if (BLIND_S..RECENT_S).contains(&age) {
                let error = answers[AGE_ROW][lane] - (2.0 * age / RECENT_S - 1.0);
                let softened = error.hypot(0.05);
                (struck, timing) = (chance - 1.0, AGE_WEIGHT * error / softened);
                *loss = [loss[0] - chance.ln(), loss[1] + AGE_WEIGHT * softened];
            } else if age > RECENT_S + BLURRED_S {
                struck = chance;
                loss[0] += if chance < 0.01 { chance } else { -(1.0 - chance).ln() };
            }
            slopes[STRUCK_ROW][lane] = struck;
            slopes[AGE_ROW][lane] = timing;
        }
    }

    fn blame_weights(&self, index: usize, frames: isize, gradient: &mut [[f32; GROUP]]) {
        /// Frames that fit the processor's cache together.
        const BLOCK: isize = 6;
        let (input, slopes) = (&self.values[index], &self.slopes[index + 1]);
        for first in (0..frames).step_by(BLOCK as usize) {
            let block = (first..frames.min(first + BLOCK)).map(|frame| {
                let mut inputs = Vec::new();
                LAYERS[index].gather(input, frame, &mut inputs);
                (inputs, slopes.starts(frame, 0).collect())
            });
            let block: Vec<_> = block.collect();
            dispatch!(self.level, simd => correlate(simd, &input.values, &slopes.values, &block, gradient));
        }
    }

    /// Runs the layer backwards: the same kernel, with its taps mirrored and its weights transposed.
    fn blame_inputs(&mut self, index: usize, frames: isize, weights: &[[f32; GROUP]]) {
        let (layer, rows) = (&LAYERS[index], self.values[index].rows);
        let mut transposed = Vec::new();
        for group in (0..rows).step_by(GROUP) {
            for tap in 0..layer.taps.len() {
                for output in 0..layer.outputs {
                    let first = output / GROUP * layer.inputs(rows) + tap * rows + group;
                    transposed.push(std::array::from_fn(|i| weights[first + i][output % GROUP]));
                }
            }
        }
        let (before, after) = self.slopes.split_at_mut(index + 1);
        let mut starts = Vec::new();
        for frame in 0..frames {
            starts.clear();
            for &(back, up) in layer.taps {
                starts.extend(after[0].starts(frame + back, -up));
            }
            let outputs = before[index].rows_mut(frame);
            kernel::weigh(self.level, &after[0].values, &starts, &transposed, f32::MIN, outputs);
            for (slopes, values) in
                before[index].rows_mut(frame).zip(self.values[index].rows(frame))
            {
                *slopes =
                    std::array::from_fn(|lane| if values[lane] > 0.0 { slopes[lane] } else { 0.0 });
            }
        }
    }
}

/// Adds the product of each input row and each slope row, over a block of frames, to their weight.
#[inline(always)]
fn correlate<S: Simd>(
    simd: S,
    inputs: &[f32],
    slopes: &[f32],
    block: &[(Vec<usize>, Vec<usize>)],
    gradient: &mut [[f32; GROUP]],
) {
    let (width, count) = (S::f32s::LEN, block[0].0.len());
    let zero = S::f32s::splat(simd, 0.0);
    for (group, gradient) in gradient.chunks_exact_mut(count).enumerate() {
        for first in (0..count).step_by(GROUP) {
            let mut sums = [[zero; GROUP]; GROUP];
            for (input_starts, slope_starts) in block {
                let (mut ins, mut outs) = ([&inputs[..LANES]; GROUP], [&slopes[..LANES]; GROUP]);
                for i in 0..GROUP {
                    ins[i] = &inputs[input_starts[first + i]..][..LANES];
                    outs[i] = &slopes[slope_starts[group * GROUP + i]..][..LANES];
                }
                for lane in (0..LANES / width).map(|step| step * width) {
                    for (input, sums) in ins.iter().zip(&mut sums) {
                        let input = S::f32s::from_slice(simd, &input[lane..][..width]);
                        for (slope, sum) in outs.iter().zip(sums) {
                            *sum = S::f32s::from_slice(simd, &slope[lane..][..width])
                                .mul_add(input, *sum);
                        }
                    }
                }
            }
            for (weights, sums) in gradient[first..].iter_mut().zip(sums) {
                for (weight, sum) in weights.iter_mut().zip(sums) {
                    *weight += sum.reduce_sum();
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{dice::Dice, optimiser::initial_weights};

    #[test]
    fn the_gradient_predicts_the_change_in_loss() {
        let mut dice = Dice::new(1);
        let weights = initial_weights(&mut dice);
        let features: Vec<Features> = (0..30)
            .map(|_| [(); ROWS].map(|()| [(); LANES].map(|()| dice.between(0.0, 1.0))))
            .collect();
        let ages: Vec<_> = (0..30).map(|_| [(); LANES].map(|()| dice.between(0.0, 0.3))).collect();
        let (mut bench, mut gradient) = (Bench::new(30), zeros());
        bench.study(&weights, &features, &ages, &mut gradient);
        for (layer, slopes) in gradient.iter().enumerate() {
            let norm = slopes.as_flattened().iter().map(|slope| slope * slope).sum::<f32>().sqrt();
            let mut loss_after = |step: f32| {
                let mut moved = weights.clone();
                let pairs = moved[layer].as_flattened_mut().iter_mut().zip(slopes.as_flattened());
                pairs.for_each(|(weight, slope)| *weight += step * slope / norm);
                bench.study(&moved, &features, &ages, &mut zeros()).iter().sum::<f32>()
            };
            let measured = (loss_after(0.002) - loss_after(-0.002)) / 0.004;
            assert!((measured / norm - 1.0).abs() < 0.03, "layer {layer}: {measured} for {norm}");
        }
    }
}
