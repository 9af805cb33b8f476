//! Descent along orthogonalised momentum, which trains a network this small in minutes.

use crate::dice::Dice;
use crate::gradient::{Weights, zeros};
use crate::layers::{CONSTANTS, GROUP, LAYERS, STRUCK_ROW};

const MOMENTUM: f32 = 0.95;
const WEIGHT_DECAY: f32 = 0.01;

pub fn initial_weights(dice: &mut Dice) -> Weights {
    let mut weights = zeros();
    for (layer, weights) in LAYERS.iter().zip(&mut weights) {
        let inputs = weights.len() * GROUP / layer.outputs;
        weights.as_flattened_mut().fill_with(|| dice.normal((1.5 / inputs as f32).sqrt()));
    }
    // Most keys are at rest: start from long odds.
    let last = &mut weights[LAYERS.len() - 1];
    let bias = last.len() - CONSTANTS;
    last[bias][STRUCK_ROW] = -8.0;
    weights
}

pub struct Optimiser {
    momentum: Weights,
}

impl Optimiser {
    pub fn new() -> Self {
        Self { momentum: zeros() }
    }

    pub fn step(&mut self, weights: &mut Weights, gradient: &Weights, rate: f32) {
        for (index, layer) in LAYERS.iter().enumerate() {
            let (momentum, gradient) = (&mut self.momentum[index], &gradient[index]);
            let inputs = gradient.len() * GROUP / layer.outputs;
            let cell =
                |output: usize, input: usize| (output / GROUP * inputs + input, output % GROUP);
            let mut direction = vec![vec![0.0; inputs]; layer.outputs];
            for (output, row) in direction.iter_mut().enumerate() {
                for (input, value) in row.iter_mut().enumerate() {
                    let (i, j) = cell(output, input);
                    momentum[i][j] = MOMENTUM * momentum[i][j] + gradient[i][j];
                    // A unit that has fallen silent must not decay into subnormal numbers.
                    momentum[i][j] *= f32::from(momentum[i][j].abs() > 1e-9);
                    *value = gradient[i][j] + MOMENTUM * momentum[i][j];
                }
            }
            orthogonalise(&mut direction);
            for (output, row) in direction.iter().enumerate() {
                for (input, value) in row.iter().enumerate() {
                    let (i, j) = cell(output, input);
                    weights[index][i][j] -= rate * (value + WEIGHT_DECAY * weights[index][i][j]);
                }
            }
        }
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 4];
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    sums.iter().sum()
}

/// Brings every singular value near 1 by a cubic Newton-Schulz iteration.
fn orthogonalise(rows: &mut Vec<Vec<f32>>) {
    let norm = rows.iter().map(|row| dot(row, row)).sum::<f32>().sqrt() + 1e-12;
    rows.iter_mut().flatten().for_each(|value| *value /= norm);
    // The early steps overshoot on purpose, which lifts small values sooner.
    for boost in [1.6, 1.6, 1.6, 1.5, 1.4, 1.2, 1.0] {
        let next = rows.iter().map(|row| {
            let mut next: Vec<f32> = row.iter().map(|value| 1.5 * boost * value).collect();
            for other in rows.iter() {
                let share = 0.5 * boost * boost * boost * dot(row, other);
                next.iter_mut().zip(other).for_each(|(value, other)| *value -= share * other);
            }
            next
        });
        *rows = next.collect();
    }
}
