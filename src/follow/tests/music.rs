//! Made-up pieces in four-four, and takes of them.

use super::sounds::{self, Stroke};
use crate::score::{Bar, Note, Score, TempoMap};
use crate::time::Quarters;
use fastrand::Rng;
use std::ops::Range;

pub const RIGHT_HAND: u16 = 0;
pub const LEFT_HAND: u16 = 1;
/// The length of a quarter at the written tempo.
pub const QUARTER_S: f64 = 0.6;

pub fn note(start: f64, length: f64, pitch: u8, part: u16) -> Note {
    Note { start: Quarters(start), length: Quarters(length), pitch, part, ..Note::default() }
}

/// A tune over a bass in C major, from the start of a bar. The same seed gives the same bar.
fn bar(seed: u64) -> Vec<Note> {
    const RHYTHMS: [&[f64]; 4] = [
        &[0.5; 8],
        &[1.0, 0.5, 0.5, 1.0, 1.0],
        &[0.5, 0.5, 1.0, 0.5, 0.5, 1.0],
        &[1.5, 0.5, 1.0, 1.0],
    ];
    let pitch = |degree: usize| (degree / 7 * 12) as u8 + [0, 2, 4, 5, 7, 9, 11][degree % 7];
    let mut dice = Rng::with_seed(seed);
    let (mut notes, mut start) = (Vec::new(), 0.0);
    for &length in RHYTHMS[dice.usize(..RHYTHMS.len())] {
        notes.push(note(start, length, pitch(dice.usize(37..49)), RIGHT_HAND));
        start += length;
    }
    notes.extend((0..4).map(|beat| note(beat.into(), 1.0, pitch(dice.usize(25..35)), LEFT_HAND)));
    notes
}

/// A piece with a bar for each seed.
pub fn piece(seeds: impl IntoIterator<Item = u64>) -> Score {
    let (mut notes, mut bars) = (Vec::new(), Vec::new());
    for (index, seed) in seeds.into_iter().enumerate() {
        let start = Quarters(4.0 * index as f64);
        notes.extend(bar(seed).into_iter().map(|note| Note { start: note.start + start, ..note }));
        bars.push(Bar {
            start,
            length: Quarters(4.0),
            printed_index: index,
            number: index as u32 + 1,
            page: 1,
            beat_length: Quarters(1.0),
            lead: Quarters(0.0),
        });
    }
    let mut score = Score::blank(notes, bars, TempoMap::new([(Quarters(0.0), 60.0 / QUARTER_S)]));
    sort(&mut score);
    score
}

/// A piece in which equal seeds are passes through one printed bar, numbered by its seed.
pub fn piece_with_repeats(seeds: &[u64]) -> Score {
    let mut score = piece(seeds.iter().copied());
    for (bar, &seed) in score.bars.iter_mut().zip(seeds) {
        (bar.printed_index, bar.number) = (seed as usize, seed as u32);
    }
    score
}

/// Puts other notes in the place of those that start in a stretch.
pub fn rewrite(score: &mut Score, quarters: Range<f64>, notes: impl IntoIterator<Item = Note>) {
    score.notes.retain(|note| !quarters.contains(&note.start.0));
    score.notes.extend(notes);
    sort(score);
}

fn sort(score: &mut Score) {
    score.notes.sort_by(|a, b| a.start.0.total_cmp(&b.start.0).then(a.pitch.cmp(&b.pitch)));
}

/// A performance under way.
pub struct Take {
    pub strokes: Vec<Stroke>,
    /// Seconds and quarters.
    pub onsets: Vec<(f64, f64)>,
    pub now_s: f64,
    pub quarter_s: f64,
    dice: Rng,
}

impl Take {
    pub fn new() -> Self {
        let (strokes, onsets) = Default::default();
        Self { strokes, onsets, now_s: 1.0, quarter_s: QUARTER_S, dice: Rng::with_seed(1) }
    }

    pub fn of(score: &Score) -> Self {
        let mut take = Self::new();
        take.play(score, 0.0..score.length().0);
        take
    }

    /// Plays a stretch as written, a little unevenly, and returns when it began.
    pub fn play(&mut self, score: &Score, quarters: Range<f64>) -> f64 {
        let began_s = self.now_s;
        for note in score.notes.iter().filter(|note| quarters.contains(&note.start.0)) {
            let time_s = began_s + (note.start.0 - quarters.start) * self.quarter_s;
            if self.onsets.last() != Some(&(time_s, note.start.0)) {
                self.onsets.push((time_s, note.start.0));
            }
            self.strike(time_s, note.length.0 * self.quarter_s, note.pitch);
        }
        self.now_s += (quarters.end - quarters.start) * self.quarter_s;
        began_s
    }

    pub fn strike(&mut self, time_s: f64, length_s: f64, pitch: u8) {
        self.strokes.push(Stroke {
            start_s: time_s + 0.03 * (self.dice.f64() - 0.5),
            length_s,
            pitch: pitch.into(),
            force: 0.5 + 0.5 * self.dice.f32(),
        });
    }

    /// Plays nothing for a while, and returns when that began.
    pub fn wait(&mut self, seconds: f64) -> f64 {
        self.now_s += seconds;
        self.now_s - seconds
    }

    pub fn sound(&self) -> Vec<f32> {
        sounds::piano(&self.strokes, self.now_s + 1.0)
    }
}
