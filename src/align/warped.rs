//! An alignment by classical time warping, which takes the whole score to have been played once.

use super::{Alignment, Onset, PlayedNote};
use crate::follow::Classical;
use crate::score::{Note, Score};
use crate::time::Seconds;

pub(crate) fn align_warped(score: &Score, warping: &Classical, length: Seconds) -> Alignment {
    let chords = || score.notes.chunk_by(|a, b| a.start == b.start);
    let times = warping.times(&chords().map(|chord| chord[0].start).collect::<Vec<_>>());
    let onset = |(chord, (time, confidence)): (&[Note], (Seconds, f64))| {
        let mut notes: Vec<_> =
            chord.iter().map(|note| PlayedNote { pitch: note.pitch, time: None }).collect();
        notes.dedup();
        Onset { time, quarter: chord[0].start, notes, confidence, passage: 0 }
    };
    Alignment {
        onsets: chords().zip(times.unwrap_or_default()).map(onset).collect(),
        length,
        pairings: Vec::new(),
    }
}
