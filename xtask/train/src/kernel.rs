//! The inner loop of training, in the widest vector instructions that the processor has.

use crate::layers::GROUP;
use crate::spectrum::LANES;
use fearless_simd::{Level, Simd, dispatch, prelude::*};

/// Vectors of lanes that are computed together. With [`GROUP`], the sums fill twelve registers.
const TILE: usize = 3;

/// Makes each output row a weighted sum of the rows that begin at `starts`, no lower than `floor`.
///
/// `weights` holds, for one group of outputs after another, an entry for each start.
pub fn weigh<'a>(
    level: Level,
    values: &[f32],
    starts: &[usize],
    weights: &[[f32; GROUP]],
    floor: f32,
    mut outputs: impl Iterator<Item = &'a mut [f32; LANES]>,
) {
    for weights in weights.chunks_exact(starts.len()) {
        let rows = std::array::from_fn(|_| outputs.next().expect("a row for each output"));
        dispatch!(level, simd => weigh_group(simd, values, starts, weights, floor, rows));
    }
}

#[inline(always)]
fn weigh_group<S: Simd>(
    simd: S,
    values: &[f32],
    starts: &[usize],
    weights: &[[f32; GROUP]],
    floor: f32,
    rows: [&mut [f32; LANES]; GROUP],
) {
    let width = S::f32s::LEN;
    for lane in (0..LANES).step_by(TILE * width) {
        let zero = S::f32s::splat(simd, 0.0);
        let mut sums = [[zero; TILE]; GROUP];
        for (&start, weight) in starts.iter().zip(weights) {
            let input = &values[start + lane..][..TILE * width];
            let mut vectors = [zero; TILE];
            for (i, vector) in vectors.iter_mut().enumerate() {
                *vector = S::f32s::from_slice(simd, &input[i * width..][..width]);
            }
            for output in 0..GROUP {
                let weight = S::f32s::splat(simd, weight[output]);
                for i in 0..TILE {
                    sums[output][i] = vectors[i].mul_add(weight, sums[output][i]);
                }
            }
        }
        for output in 0..GROUP {
            for (i, sum) in sums[output].iter().enumerate() {
                let cells = &mut rows[output][lane + i * width..][..width];
                sum.max(S::f32s::splat(simd, floor)).store_slice(cells);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_plain_loops() {
        let values: Vec<f32> = (0..400).map(|i| (i as f32 * 0.37).sin()).collect();
        let starts = [0, 7, 150, 304, 33];
        let weights: Vec<[f32; GROUP]> =
            (0..10).map(|k| std::array::from_fn(|o| ((k * 4 + o) as f32).cos())).collect();
        for level in [Level::new(), Level::baseline()] {
            let mut rows = [[0.0; LANES]; 8];
            weigh(level, &values, &starts, &weights, 0.0, rows.iter_mut());
            for (output, row) in rows.iter().enumerate() {
                for (lane, cell) in row.iter().enumerate() {
                    let weight = |k: usize| weights[output / 4 * 5 + k][output % 4];
                    let sum: f32 = (0..5).map(|k| weight(k) * values[starts[k] + lane]).sum();
                    assert!((cell - sum.max(0.0)).abs() < 1e-5);
                }
            }
        }
    }
}
