//! Triangular bands over the bins of a spectrum, summed four at a time.

use std::array::from_fn;

/// Four neighbouring bands, padded to the same number of bins.
struct Group {
    first_bins: [usize; 4],
    /// For every four bins on from those, each band's weights.
    weights: Vec<[[f32; 4]; 4]>,
}

#[derive(Default)]
pub struct Bands(Vec<Group>);

impl Bands {
    /// Each band is its centre and its reach to either side, in bins. They come in fours.
    pub fn new(bands: &[(f32, f32)]) -> Self {
        let group = |bands: &[(f32, f32); 4]| {
            let first_bins = bands.map(|(centre, reach)| (centre - reach).ceil() as usize);
            let width =
                |band: usize| (bands[band].0 + bands[band].1) as usize + 1 - first_bins[band];
            let weight = |band: usize, bin: usize| {
                let (centre, reach) = bands[band];
                (1.0 - ((first_bins[band] + bin) as f32 - centre).abs() / reach).max(0.0)
            };
            let steps = (0..(0..4).map(width).fold(0, usize::max)).step_by(4);
            let weights = steps.map(|bin| from_fn(|band| from_fn(|i| weight(band, bin + i))));
            Group { first_bins, weights: weights.collect() }
        };
        Self(bands.as_chunks().0.iter().map(group).collect())
    }

    pub fn sum(&self, power: &[f32], cells: &mut [f32]) {
        for (Group { first_bins, weights }, cells) in self.0.iter().zip(cells.as_chunks_mut().0) {
            let fours =
                |band: usize| &power[first_bins[band]..].as_chunks::<4>().0[..weights.len()];
            let bins = [fours(0), fours(1), fours(2), fours(3)];
            let mut sums = [[0.0; 4]; 4];
            for (step, weights) in weights.iter().enumerate() {
                for band in 0..4 {
                    sums[band] =
                        from_fn(|i| sums[band][i] + weights[band][i] * bins[band][step][i]);
                }
            }
            *cells = sums.map(|sum| (sum[0] + sum[2]) + (sum[1] + sum[3]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worked_example() {
        let (power, mut cells) = (from_fn::<f32, 20, _>(|bin| bin as f32), [0.0; 4]);
        Bands::new(&[(1.0, 1.0), (2.5, 1.0), (5.0, 2.0), (8.0, 4.0)]).sum(&power, &mut cells);
        assert_eq!(cells, [1.0, 2.5, 10.0, 32.0]);
    }
}
