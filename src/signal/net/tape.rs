//! A layer's recent outputs, laid out so that a shift in time or pitch is only another start.

use super::LANES;

/// Zeros on either side of a row: the farthest that a tap may reach in pitch.
const MARGIN: usize = 48;
const STRIDE: usize = MARGIN + LANES;
/// Fixed rows that every layer also reads: a bias, and three curves that tell it the register.
pub const CONSTANTS: usize = 4;

/// Rows of [`LANES`] values for each of a ring of frames.
pub struct Tape {
    pub values: Vec<f32>,
    pub rows: usize,
    pub frames: usize,
}

impl Tape {
    pub fn new(rows: usize, frames: usize) -> Self {
        let mut values = vec![0.0; (CONSTANTS + rows * frames) * STRIDE + MARGIN];
        for constant in 0..CONSTANTS {
            for lane in 0..LANES {
                let angle = std::f32::consts::PI * (constant * lane) as f32 / LANES as f32;
                values[Self::constant(constant) + lane] = 0.5 * angle.cos();
            }
        }
        Self { values, rows, frames }
    }

    /// Where in `values` a constant row starts.
    pub fn constant(row: usize) -> usize {
        row * STRIDE + MARGIN
    }

    /// Where in `values` each row of a frame starts, moved up by `shift` semitones.
    pub fn starts(&self, frame: isize, shift: isize) -> impl Iterator<Item = usize> + use<> {
        let first = CONSTANTS + frame.rem_euclid(self.frames as isize) as usize * self.rows;
        (first..first + self.rows)
            .map(move |row| (row * STRIDE + MARGIN).wrapping_add_signed(shift))
    }

    pub fn rows(&self, frame: isize) -> impl Iterator<Item = &[f32; LANES]> {
        self.starts(frame, 0).filter_map(|start| self.values[start..].first_chunk())
    }

    pub fn rows_mut(&mut self, frame: isize) -> impl Iterator<Item = &mut [f32; LANES]> {
        let first = self.starts(frame, 0).next().unwrap_or_default();
        self.values[first..]
            .chunks_mut(STRIDE)
            .take(self.rows)
            .filter_map(|row| row.first_chunk_mut())
    }
}
