//! A layer's recent outputs, laid out so that a shift in time or pitch is only another start.

use super::LANES;

/// Zeros on either side of a row: the farthest that a tap may reach in pitch.
const MARGIN: usize = 48;
/// In values.
const CACHE_LINE: usize = 16;
const STRIDE: usize = MARGIN + LANES;
/// Fixed rows that every layer also reads: a bias, and three curves that tell it the register.
pub const CONSTANTS: usize = 4;

/// Rows of [`LANES`] values for each of a ring of frames.
pub struct Tape {
    pub values: Vec<f32>,
    pub rows: usize,
    frames: usize,
    /// Where the first row starts: on a cache line, so that most loads touch only one.
    origin: usize,
}

impl Tape {
    pub fn new(rows: usize, frames: usize) -> Self {
        let values = vec![0.0; (CONSTANTS + rows * frames) * STRIDE + MARGIN + CACHE_LINE];
        let origin = MARGIN + values.as_ptr().align_offset(4 * CACHE_LINE) % CACHE_LINE;
        let mut tape = Self { values, rows, frames, origin };
        for (constant, start) in tape.constants().enumerate() {
            for lane in 0..LANES {
                let angle = std::f32::consts::PI * (constant * lane) as f32 / LANES as f32;
                tape.values[start + lane] = 0.5 * angle.cos();
            }
        }
        tape
    }

    /// Where in `values` each constant row starts.
    pub fn constants(&self) -> impl Iterator<Item = usize> + use<> {
        let origin = self.origin;
        (0..CONSTANTS).map(move |row| origin + row * STRIDE)
    }

    /// Where in `values` each row of a frame starts, moved up by `shift` semitones.
    pub fn starts(&self, frame: isize, shift: isize) -> impl Iterator<Item = usize> + use<> {
        let first = CONSTANTS + frame.rem_euclid(self.frames as isize) as usize * self.rows;
        let origin = self.origin.wrapping_add_signed(shift);
        (first..first + self.rows).map(move |row| origin + row * STRIDE)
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
