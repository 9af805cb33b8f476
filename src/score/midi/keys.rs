//! Pairs the note-ons and note-offs of one track.

use std::collections::BTreeMap;

/// A note in ticks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    pub start: u64,
    /// `None` if the key is never released.
    pub end: Option<u64>,
    pub channel: u8,
    pub pitch: u8,
    pub is_drum: bool,
}

/// A key sounds once at a time: striking it again ends the note before, and the new note lasts
/// until the last note-off that is owed. So one missing note-off spoils no other note.
#[derive(Default)]
pub(super) struct Keys {
    pub strokes: Vec<Stroke>,
    /// The latest stroke of each key, by channel and pitch.
    held: BTreeMap<(u8, u8), Held>,
}

struct Held {
    stroke: usize,
    offs_owed: u32,
}

impl Keys {
    pub fn press(&mut self, tick: u64, channel: u8, pitch: u8, is_drum: bool) {
        let next = self.strokes.len();
        let held = self.held.entry((channel, pitch)).or_insert(Held { stroke: next, offs_owed: 0 });
        held.offs_owed += 1;
        if let Some(earlier) = self.strokes.get_mut(held.stroke) {
            if earlier.start == tick {
                // Two voices in unison, of which the first may have been released at once.
                earlier.end = None;
                return;
            }
            earlier.end.get_or_insert(tick);
        }
        held.stroke = next;
        self.strokes.push(Stroke { start: tick, end: None, channel, pitch, is_drum });
    }

    pub fn release(&mut self, tick: u64, channel: u8, pitch: u8) {
        let Some(held) = self.held.get_mut(&(channel, pitch)).filter(|held| held.offs_owed > 0)
        else {
            return;
        };
        self.strokes[held.stroke].end = Some(tick);
        held.offs_owed -= 1;
    }

    /// "All notes off".
    pub fn release_channel(&mut self, tick: u64, channel: u8) {
        for (_, held) in self.held.extract_if((channel, 0)..=(channel, u8::MAX), |_, _| true) {
            self.strokes[held.stroke].end.get_or_insert(tick);
        }
    }
}
