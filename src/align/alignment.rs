//! When each place of a score was played.

use crate::time::{Quarters, Seconds};

/// A performance against its score.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Alignment {
    /// In time order. What was not played is not here.
    pub onsets: Vec<Onset>,
    /// Of the whole performance.
    pub length: Seconds,
    /// Every note of both sides, in order, if the performance is a MIDI file.
    pub pairings: Vec<Pairing>,
}

/// A note that was played and the written one that it stands for. At most one of them is missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pairing {
    pub played: Option<TimedNote>,
    /// With its time at the written tempo.
    pub written: Option<TimedNote>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimedNote {
    pub time: Seconds,
    pub pitch: u8,
}

impl Alignment {
    pub fn passages(&self) -> impl Iterator<Item = &[Onset]> {
        self.onsets.chunk_by(|a, b| a.passage == b.passage)
    }
}

/// When a passage was at `quarter`, if it got there.
pub(super) fn time_in(passage: &[Onset], quarter: Quarters) -> Option<Seconds> {
    const ROUNDING: f64 = 1e-6;
    let index = passage.partition_point(|onset| onset.quarter.0 < quarter.0 - ROUNDING);
    let after = passage.get(index)?;
    if after.quarter.0 < quarter.0 + ROUNDING {
        return Some(after.time);
    }
    let before = passage.get(index.checked_sub(1)?)?;
    let share = (quarter - before.quarter).0 / (after.quarter - before.quarter).0;
    Some(before.time + (after.time - before.time) * share)
}

/// The notes of the score that start at one place, on one occasion.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Onset {
    /// The mean of the notes that were heard.
    pub time: Seconds,
    pub quarter: Quarters,
    /// In the order of their pitches.
    pub notes: Vec<PlayedNote>,
    /// From 0 to 1. At 0 nothing was heard, and the time is only what the neighbours suggest.
    pub confidence: f64,
    /// Counts up at each jump or restart. Within a passage the quarters rise.
    pub passage: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlayedNote {
    pub pitch: u8,
    /// `None` if it was not heard.
    pub time: Option<Seconds>,
}
