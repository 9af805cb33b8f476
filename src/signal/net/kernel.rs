//! The network's one inner loop, in 16-bit fixed point: twice as fast as floats, and the same on
//! every processor.

use super::LANES;
use super::layers::GROUP;

/// Binary places of a value and of a weight, which therefore reach 128 and 16.
pub const VALUE_BITS: i32 = 8;
pub const WEIGHT_BITS: i32 = 11;
/// Makes the shift at the end of a sum round to the nearest.
const HALF: i32 = 1 << (WEIGHT_BITS - 1);

/// Lanes that are computed together.
pub const TILE_LANES: usize = 16;
pub const ALL_TILES: u8 = (1 << (LANES / TILE_LANES)) - 1;

/// The first lane of each tile that has a bit in `tiles`.
pub fn first_lanes(tiles: u8) -> impl Iterator<Item = usize> {
    (0..LANES).step_by(TILE_LANES).filter(move |lane| tiles >> (lane / TILE_LANES) & 1 != 0)
}

/// One lane of two neighbouring rows, or the weights for those.
pub type Pair = [i16; 2];

/// A layer for one frame: each output is a weighted sum of rows, no lower than a floor.
pub struct Sums<'a> {
    values: &'a [Pair],
    /// Where each row begins. All of it lies within `values`.
    starts: &'a [usize],
    weights: &'a [[Pair; GROUP]],
    floor: i16,
}

impl<'a> Sums<'a> {
    /// `weights` holds, for one group of outputs after another, an entry for each start.
    pub fn new(
        values: &'a [Pair],
        starts: &'a [usize],
        weights: &'a [[Pair; GROUP]],
        floor: i16,
    ) -> Self {
        let last = values.len().checked_sub(LANES).expect("room for a row");
        assert!(starts.iter().all(|&start| start <= last));
        Self { values, starts, weights, floor }
    }

    /// Computes the tile from `lane` on, for all outputs, so that its inputs stay in the cache.
    pub fn tile<'o>(&self, lane: usize, outputs: impl Iterator<Item = &'o mut [Pair; LANES]>) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::tile(self, lane, outputs) };
        }
        self.portable_tile(lane, outputs);
    }

    /// Written so that the compiler can make vector code of it for any processor.
    fn portable_tile<'o>(
        &self,
        lane: usize,
        mut outputs: impl Iterator<Item = &'o mut [Pair; LANES]>,
    ) {
        let narrow =
            |sum: i32| (sum >> WEIGHT_BITS).clamp(self.floor.into(), i16::MAX.into()) as i16;
        for weights in self.weights.chunks_exact(self.starts.len()) {
            let mut sums = [[HALF; TILE_LANES]; GROUP];
            for (&start, weights) in self.starts.iter().zip(weights) {
                let values = &self.values[start + lane..][..TILE_LANES];
                for (sums, weight) in sums.iter_mut().zip(weights) {
                    for (sum, value) in sums.iter_mut().zip(values) {
                        let [a, b] =
                            [0, 1].map(|half| i32::from(value[half]) * i32::from(weight[half]));
                        *sum = sum.wrapping_add(a.wrapping_add(b));
                    }
                }
            }
            for ([first, second], row) in sums.as_chunks().0.iter().zip(&mut outputs) {
                for (pair, (&first, &second)) in
                    row[lane..].iter_mut().zip(first.iter().zip(second))
                {
                    *pair = [narrow(first), narrow(second)];
                }
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{GROUP, HALF, LANES, Pair, Sums, TILE_LANES, WEIGHT_BITS};
    use std::arch::x86_64::*;

    /// Pairs in a vector.
    const WIDTH: usize = 8;
    /// Vectors of lanes that are computed together, so that all sums stay in registers.
    const TILE: usize = TILE_LANES / WIDTH;

    #[target_feature(enable = "avx2")]
    pub fn tile<'o>(
        layer: &Sums,
        lane: usize,
        mut outputs: impl Iterator<Item = &'o mut [Pair; LANES]>,
    ) {
        assert!(lane <= LANES - TILE_LANES);
        let values = layer.values[lane..].as_ptr();
        for weights in layer.weights.chunks_exact(layer.starts.len()) {
            let mut sums = [[_mm256_set1_epi32(HALF); TILE]; GROUP];
            for (&start, weights) in layer.starts.iter().zip(weights) {
                // SAFETY: the tile lies within its row, and `Sums::new` has checked the rows.
                let tile = unsafe { values.add(start).cast::<[__m256i; TILE]>().read_unaligned() };
                for output in 0..GROUP {
                    // SAFETY: both types are four bytes, of which every pattern is valid.
                    let weight = _mm256_set1_epi32(unsafe {
                        std::mem::transmute::<Pair, i32>(weights[output])
                    });
                    for i in 0..TILE {
                        sums[output][i] =
                            _mm256_add_epi32(sums[output][i], _mm256_madd_epi16(tile[i], weight));
                    }
                }
            }
            for pair in 0..GROUP / 2 {
                let row = outputs.next().expect("a row for two outputs");
                for i in 0..TILE {
                    let first = _mm256_srai_epi32::<WEIGHT_BITS>(sums[2 * pair][i]);
                    let second = _mm256_srai_epi32::<WEIGHT_BITS>(sums[2 * pair + 1][i]);
                    let pairs = _mm256_packs_epi32(
                        _mm256_unpacklo_epi32(first, second),
                        _mm256_unpackhi_epi32(first, second),
                    );
                    let pairs = _mm256_max_epi16(pairs, _mm256_set1_epi16(layer.floor));
                    let cells = &mut row[lane + i * WIDTH..][..WIDTH];
                    // SAFETY: `cells` is as long as a vector.
                    unsafe { _mm256_storeu_si256(cells.as_mut_ptr().cast(), pairs) };
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fastest_version_agrees_with_the_portable_one() {
        let mut dice = fastrand::Rng::with_seed(1);
        let mut pair = || [dice.i16(-9000..9000), dice.i16(-9000..9000)];
        let values: Vec<Pair> = (0..400).map(|_| pair()).collect();
        let weights: [[Pair; GROUP]; 5] = std::array::from_fn(|_| [(); GROUP].map(|()| pair()));
        let starts = [0, 7, 150, 304, 33];
        for floor in [0, i16::MIN] {
            let [mut fastest, mut portable] = [[[[0; 2]; LANES]; GROUP / 2]; 2];
            let sums = Sums::new(&values, &starts, &weights, floor);
            for lane in first_lanes(0b10_1101) {
                sums.tile(lane, fastest.iter_mut());
                sums.portable_tile(lane, portable.iter_mut());
            }
            assert_eq!(fastest, portable);
            assert!(portable[0].iter().any(|pair| pair.contains(&i16::MAX)), "no sum saturates");
        }
    }
}
