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

fn first_lanes(tiles: u8) -> impl Iterator<Item = usize> {
    (0..LANES).step_by(TILE_LANES).filter(move |lane| tiles >> (lane / TILE_LANES) & 1 != 0)
}

/// One lane of two neighbouring rows, or the weights for those.
pub type Pair = [i16; 2];
type Outputs<'a> = [&'a mut [Pair; LANES]; GROUP / 2];

/// Makes each output a weighted sum of the rows that begin at `starts`, no lower than `floor`.
///
/// `weights` holds, for one group of outputs after another, an entry for each start. Only the
/// tiles with a bit in `tiles` are computed; the others keep what they hold.
pub fn weigh<'a>(
    values: &[Pair],
    starts: &[usize],
    weights: &[[Pair; GROUP]],
    floor: i16,
    tiles: u8,
    mut outputs: impl Iterator<Item = &'a mut [Pair; LANES]>,
) {
    for weights in weights.chunks_exact(starts.len()) {
        let rows = std::array::from_fn(|_| outputs.next().expect("a row for two outputs"));
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            unsafe { avx2::weigh_group(values, starts, weights, floor, tiles, rows) };
            continue;
        }
        weigh_group(values, starts, weights, floor, tiles, rows);
    }
}

/// Written so that the compiler can make vector code of it for any processor.
fn weigh_group(
    values: &[Pair],
    starts: &[usize],
    weights: &[[Pair; GROUP]],
    floor: i16,
    tiles: u8,
    mut rows: Outputs,
) {
    let narrow = |sum: i32| (sum >> WEIGHT_BITS).clamp(floor.into(), i16::MAX.into()) as i16;
    for lane in first_lanes(tiles) {
        let mut sums = [[HALF; TILE_LANES]; GROUP];
        for (&start, weights) in starts.iter().zip(weights) {
            for (sums, weight) in sums.iter_mut().zip(weights) {
                for (sum, value) in sums.iter_mut().zip(&values[start + lane..][..TILE_LANES]) {
                    let [a, b] =
                        [0, 1].map(|half| i32::from(value[half]) * i32::from(weight[half]));
                    *sum = sum.wrapping_add(a.wrapping_add(b));
                }
            }
        }
        for (row, [first, second]) in rows.iter_mut().zip(sums.as_chunks().0) {
            for (pair, (&first, &second)) in row[lane..].iter_mut().zip(first.iter().zip(second)) {
                *pair = [narrow(first), narrow(second)];
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{GROUP, HALF, LANES, Outputs, Pair, TILE_LANES, WEIGHT_BITS, first_lanes};
    use std::arch::x86_64::*;

    /// Pairs in a vector.
    const WIDTH: usize = 8;
    /// Vectors of lanes that are computed together, so that all sums stay in registers.
    const TILE: usize = TILE_LANES / WIDTH;

    #[target_feature(enable = "avx2")]
    pub fn weigh_group(
        values: &[Pair],
        starts: &[usize],
        weights: &[[Pair; GROUP]],
        floor: i16,
        tiles: u8,
        rows: Outputs,
    ) {
        assert!(
            starts.iter().fold(0, |last, &start| last.max(start))
                <= values.len().saturating_sub(LANES)
                && values.len() >= LANES
        );
        for lane in first_lanes(tiles) {
            let mut sums = [[_mm256_set1_epi32(HALF); TILE]; GROUP];
            for (&start, weights) in starts.iter().zip(weights) {
                // SAFETY: a tile lies within its row, and every row within `values`, as asserted.
                let tile: [__m256i; TILE] = unsafe {
                    values.as_ptr().add(start + lane).cast::<[__m256i; TILE]>().read_unaligned()
                };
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
            for row in 0..GROUP / 2 {
                for (i, (&first, &second)) in
                    sums[2 * row].iter().zip(&sums[2 * row + 1]).enumerate()
                {
                    let first = _mm256_srai_epi32::<WEIGHT_BITS>(first);
                    let second = _mm256_srai_epi32::<WEIGHT_BITS>(second);
                    let pairs = _mm256_packs_epi32(
                        _mm256_unpacklo_epi32(first, second),
                        _mm256_unpackhi_epi32(first, second),
                    );
                    let pairs = _mm256_max_epi16(pairs, _mm256_set1_epi16(floor));
                    let cells = &mut rows[row][lane + i * WIDTH..][..WIDTH];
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
            weigh(&values, &starts, &weights, floor, 0b10_1101, fastest.iter_mut());
            weigh_group(&values, &starts, &weights, floor, 0b10_1101, portable.each_mut());
            assert_eq!(fastest, portable);
            assert!(portable[0].iter().any(|pair| pair.contains(&i16::MAX)), "no sum saturates");
        }
    }
}
