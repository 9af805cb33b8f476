//! A recording, kept as the notes that are heard in it: about 2 MB an hour.

use super::{Alignment, onsets};
use crate::follow::retrace;
use crate::score::Score;
use crate::signal::{DOUBTFUL_TUNING, Framer, HOP, Listener, Notes, Strike, UnsupportedRate};
use crate::time::Seconds;

/// Frames of silence that let the last notes settle.
const RUN_OUT: usize = 12;
const LEAST_NOTES: usize = 8;

/// Takes mono audio as it comes, and aligns it at the end.
pub(crate) struct Recording {
    framer: Framer,
    ear: Ear,
}

struct Ear {
    listener: Listener,
    /// What undoes the listener's renaming of all notes as the tuning passes half-way.
    renamed: i8,
    heard: Heard,
}

/// All that an alignment needs of a recording.
#[derive(Clone, Default)]
pub(crate) struct Heard {
    strikes: Vec<Strike>,
    /// How many semitones sharp `strikes` are.
    sharp: f32,
    length: Seconds,
}

impl Recording {
    pub fn new(sample_rate: u32) -> Result<Self, UnsupportedRate> {
        Ok(Self {
            framer: Framer::new(sample_rate)?,
            ear: Ear { listener: Listener::new(), renamed: 0, heard: Heard::default() },
        })
    }

    pub fn push(&mut self, mono: &[f32]) {
        self.push_and_share(mono, |_| {});
    }

    /// Also hands each resampled hop to `each`.
    pub fn push_and_share(&mut self, mono: &[f32], mut each: impl FnMut(&[f32; HOP])) {
        self.framer.push(mono, |hop, _| {
            self.ear.hear(hop);
            each(hop);
        });
    }

    /// What has been heard so far.
    pub fn heard(&self) -> &Heard {
        &self.ear.heard
    }

    /// All that was heard. Nothing may be pushed after this.
    pub fn finish(&mut self) -> Heard {
        let length = self.ear.heard.length;
        (0..RUN_OUT).for_each(|_| self.ear.hear(&[0.0; HOP]));
        // The cut itself can sound like notes.
        self.ear.heard.strikes.retain(|strike| strike.time.0 < length.0 - 0.02);
        Heard { length, ..std::mem::take(&mut self.ear.heard) }
    }
}

impl Ear {
    fn hear(&mut self, hop: &[f32; HOP]) {
        let Notes { now, settled, sharp, renaming, .. } = self.listener.hear(hop);
        self.heard.strikes.extend(settled.iter().map(|strike| strike.transposed(self.renamed)));
        self.renamed = self.renamed.saturating_add(renaming);
        (self.heard.sharp, self.heard.length) = (sharp - f32::from(self.renamed), now);
    }
}

impl Heard {
    pub fn length(&self) -> Seconds {
        self.length
    }

    /// Whether there are enough clear notes for it to be worth keeping.
    pub fn has_music(&self) -> bool {
        self.strikes.iter().filter(|strike| strike.chance() > 0.9).nth(LEAST_NOTES).is_some()
    }

    pub fn first_note(&self) -> Option<Seconds> {
        self.strikes.iter().find(|strike| strike.chance() > 0.9).map(|strike| strike.time)
    }

    /// Makes the recording start later.
    pub fn skip(&mut self, time: Seconds) {
        self.strikes.retain(|strike| strike.time >= time);
        self.strikes.iter_mut().for_each(|strike| strike.time = strike.time - time);
        self.length = self.length - time;
    }

    /// `transpose` is the semitones by which the instrument sounds above the score.
    pub fn align(&self, score: &Score, transpose: i8) -> Alignment {
        let other = (self.sharp.abs() > DOUBTFUL_TUNING).then(|| self.sharp.signum() as i8);
        let attempt = |shift: i8| {
            let shifted = |strike: &Strike| strike.transposed(shift.saturating_sub(transpose));
            let strikes: Vec<Strike> = self.strikes.iter().map(shifted).collect();
            (retrace(score, &strikes), strikes)
        };
        let attempts = other.into_iter().chain([0]).map(attempt);
        let best =
            attempts.max_by_key(|(passages, _)| passages.iter().map(Vec::len).sum::<usize>());
        let (passages, strikes) = best.unwrap_or_default();
        let onsets = onsets::place(score, &strikes, &passages);
        Alignment { onsets, length: self.length, pairings: Vec::new() }
    }
}
