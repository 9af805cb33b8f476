//! A small causal network that tells, for each key, whether it was just struck and when.

mod kernel;
mod layers;
mod tape;

use super::spectrum::{Features, LANES, ROWS};
use fearless_simd::Level;
use kernel::GROUP;
use layers::{AGE_ROW, LAYERS, RECENT_S, STRUCK_ROW};
use tape::Tape;

/// Little-endian floats, layer after layer, as `xtask/train` writes them.
const WEIGHTS: &[u8] = include_bytes!("../../../assets/listener.bin");

/// What the network makes of one frame, for each lane.
pub(crate) struct Keys {
    /// That the key was struck in the last 100 ms.
    pub log_odds: [f32; LANES],
    /// How long ago, if it was.
    pub age_s: [f32; LANES],
}

pub(crate) struct Network {
    level: Level,
    weights: Vec<Vec<[f32; GROUP]>>,
    tapes: Vec<Tape>,
    frame: isize,
    starts: Vec<usize>,
}

impl Network {
    pub fn new() -> Self {
        let mut values = WEIGHTS.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
        let mut next = || values.next().expect("the weights fit the layers");
        let (mut weights, mut tapes, mut rows) = (Vec::new(), Vec::new(), ROWS);
        for layer in &LAYERS {
            let count = layer.inputs(rows) * layer.outputs / GROUP;
            weights.push((0..count).map(|_| std::array::from_fn(|_| next())).collect());
            tapes.push(Tape::new(rows, layer.reach() + 1));
            rows = layer.outputs;
        }
        tapes.push(Tape::new(rows, 1));
        Self { level: Level::new(), weights, tapes, frame: 0, starts: Vec::new() }
    }

    pub fn push(&mut self, features: &Features) -> Keys {
        self.frame += 1;
        self.tapes[0].rows_mut(self.frame).zip(features).for_each(|(row, new)| *row = *new);
        layers::forward(self.level, &self.weights, &mut self.tapes, self.frame, &mut self.starts);
        let row = |row| self.tapes[LAYERS.len()].rows(self.frame).nth(row).expect("an output row");
        Keys {
            log_odds: *row(STRUCK_ROW),
            age_s: row(AGE_ROW).map(|age| (age.clamp(-1.0, 1.2) + 1.0) * 0.5 * RECENT_S),
        }
    }
}
