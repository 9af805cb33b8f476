//! Spectra on a scale of semitones: what the listener's network sees of each frame.

mod bands;
mod power;

use bands::Bands;
use power::PowerSpectrum;
use rustfft::FftPlanner;
use std::f32::consts::PI;

/// Samples a second of the audio that is analysed.
pub const RATE: usize = 16_000;
/// Samples from one frame to the next.
pub const HOP: usize = 160;
/// Semitones in a row of features.
pub const LANES: usize = 96;
/// MIDI number of the first lane: the piano's lowest A.
pub const LOWEST_PITCH: u8 = 21;
/// Rows of features: the bands of each window, and a slow average.
pub const ROWS: usize = 8;
/// Size of the longest window's transform.
pub const LONGEST: usize = 2048;

/// Each window rises slowly and falls fast, so that new sound counts at once.
struct Shape {
    rise: usize,
    fall: usize,
    transform: usize,
    /// Where in a semitone its bands lie.
    bands: &'static [f32],
}

const THIRDS: &[f32] = &[-1.0 / 3.0, 0.0, 1.0 / 3.0];
/// A long window parts the notes of the bass; a short one times an attack.
const SHAPES: [Shape; 3] = [
    Shape { rise: 1792, fall: 256, transform: LONGEST, bands: THIRDS },
    Shape { rise: 640, fall: 128, transform: 1024, bands: THIRDS },
    Shape { rise: 208, fall: 48, transform: 256, bands: &[0.0] },
];
/// What is left of the loudest band's power after a frame: 2.6 dB less each second.
const LEVEL_DECAY: f32 = 0.994;
/// The power below which nothing is amplified: a tone at -100 dBFS.
const LEVEL_FLOOR: f32 = 1e-10;
/// Power, over that of the loudest band, below which detail fades out: -54 dB.
const KNEE: f32 = 4e-6;
/// How fast the slow average moves, a frame.
const BACKGROUND_RATE: f32 = 0.04;

/// One frame's features, from 0 for silence to about 2 for the loudest sound of late.
pub type Features = [[f32; LANES]; ROWS];

/// Turns audio at [`RATE`] into [`Features`], whatever its level.
pub struct Spectrum {
    recent: Vec<f32>,
    windows: Vec<Window>,
    level: f32,
    features: Features,
}

struct Window {
    shape: &'static Shape,
    taper: Vec<f32>,
    spectrum: PowerSpectrum,
    bands: Bands,
}

impl Spectrum {
    pub fn new() -> Self {
        let mut planner = FftPlanner::new();
        Self {
            recent: vec![0.0; LONGEST],
            windows: SHAPES.iter().map(|shape| Window::new(shape, &mut planner)).collect(),
            level: LEVEL_FLOOR,
            features: [[0.0; LANES]; ROWS],
        }
    }

    /// Moves the bands to an instrument that is this many semitones sharp.
    pub fn tune(&mut self, semitones: f32) {
        self.windows.iter_mut().for_each(|window| window.tune(semitones));
    }

    /// The last frame's power in each bin of the longest window.
    pub fn power(&self) -> &[f32] {
        &self.windows[0].spectrum.power
    }

    pub fn push(&mut self, hop: &[f32; HOP]) -> &Features {
        self.recent.copy_within(HOP.., 0);
        self.recent[LONGEST - HOP..].copy_from_slice(hop);
        let [bands @ .., background] = &mut self.features;
        let mut row = 0;
        for Window { shape, taper, spectrum, bands: own } in &mut self.windows {
            spectrum.measure(&self.recent[LONGEST - taper.len()..], taper);
            own.sum(&spectrum.power, bands[row..].as_flattened_mut());
            row += shape.bands.len();
        }

        let mut loudest = [LEVEL_FLOOR.max(self.level * LEVEL_DECAY); 8];
        for eight in bands.as_flattened().as_chunks::<8>().0 {
            loudest =
                std::array::from_fn(|i| if eight[i] > loudest[i] { eight[i] } else { loudest[i] });
        }
        self.level = loudest.into_iter().fold(0.0, f32::max);
        let gain = 1.0 / (self.level * KNEE);
        for cell in bands.as_flattened_mut() {
            *cell = rough_log2(1.0 + *cell * gain) / 9.0;
        }
        for (slow, now) in background.iter_mut().zip(&bands[1]) {
            // The offset keeps silence from decaying into subnormal numbers.
            *slow += BACKGROUND_RATE * (now + 1e-9 - *slow);
        }
        &self.features
    }
}

impl Window {
    fn new(shape: &'static Shape, planner: &mut FftPlanner<f32>) -> Self {
        let slope = |i: usize, of: usize| 0.5 - 0.5 * (PI * (i as f32 + 0.5) / of as f32).cos();
        let rising = (0..shape.rise).map(|i| slope(i, shape.rise));
        let falling = (0..shape.fall).rev().map(|i| slope(i, shape.fall));
        let scale = 4.0 / (shape.rise + shape.fall) as f32;
        let mut window = Self {
            shape,
            taper: rising.chain(falling).map(|height| height * scale).collect(),
            spectrum: PowerSpectrum::new(shape.transform, planner),
            bands: Bands::default(),
        };
        window.tune(0.0);
        window
    }

    /// Lays out triangular bands, none narrower than a bin.
    fn tune(&mut self, semitones: f32) {
        let bin_hz = RATE as f32 / self.shape.transform as f32;
        let spacing = (1.0 / 12.0 / self.shape.bands.len() as f32).exp2() - 1.0;
        let band = |part: f32, lane: usize| {
            let pitch = f32::from(LOWEST_PITCH) + lane as f32 + part + semitones;
            let centre = 440.0 * ((pitch - 69.0) / 12.0).exp2() / bin_hz;
            (centre, (centre * spacing).max(1.0))
        };
        let row = |&part: &f32| (0..LANES).map(move |lane| band(part, lane));
        self.bands = Bands::new(&self.shape.bands.iter().flat_map(row).collect::<Vec<_>>());
    }
}

/// The base-2 logarithm to 0.01, in arithmetic that compiles to vector code.
#[inline]
fn rough_log2(x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(x.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    exponent as f32 + fraction * (1.0 + 0.3466 * (1.0 - fraction))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features_of_tone(hz: f32, amplitude: f32, tuning: f32) -> Features {
        let mut spectrum = Spectrum::new();
        spectrum.tune(tuning);
        let sample = |i: usize| amplitude * (2.0 * PI * hz * i as f32 / RATE as f32).sin();
        let frames = (0..30).map(|n| *spectrum.push(&std::array::from_fn(|i| sample(n * HOP + i))));
        frames.last().unwrap()
    }

    /// The row and MIDI pitch of the longest window's strongest band.
    fn strongest(features: &Features) -> (usize, usize) {
        let cells = features[..3].as_flattened().iter().enumerate();
        let cell = cells.max_by(|a, b| a.1.total_cmp(b.1)).unwrap().0;
        (cell / LANES, cell % LANES + usize::from(LOWEST_PITCH))
    }

    #[test]
    fn a_tone_lands_in_the_middle_of_its_semitone_once_tuned() {
        assert_eq!(strongest(&features_of_tone(880.0, 0.5, 0.0)), (1, 81));
        assert_eq!(strongest(&features_of_tone(860.0, 0.5, 0.0)), (0, 81));
        assert_eq!(strongest(&features_of_tone(860.0, 0.5, -0.4)), (1, 81));
    }

    #[test]
    fn level_makes_no_difference() {
        let (loud, quiet) =
            (features_of_tone(440.0, 1.0, 0.0), features_of_tone(440.0, 0.002, 0.0));
        for (a, b) in loud.as_flattened().iter().zip(quiet.as_flattened()) {
            assert!((a - b).abs() < 0.01);
        }
    }

    #[test]
    fn the_rough_logarithm_is_close() {
        for x in (0..2000).map(|i| 1.01_f32.powi(i)) {
            assert!((rough_log2(x) - x.log2()).abs() < 0.01, "{x}");
        }
    }
}
