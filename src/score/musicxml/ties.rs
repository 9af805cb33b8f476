//! Joins tied notes, in playing order, so that a tie follows a repeat or an ending.

use super::measure::{WrittenNote, snap};
use crate::score::model::{Manner, Note};
use crate::time::Quarters;
use std::collections::BTreeMap;

/// The notes of a broken chord are tied to the held chord across a gap of up to this.
const LONGEST_GAP: f64 = 4.0;
/// Notes this close touch.
const TOUCHING: f64 = 0.03;

#[derive(Default)]
pub(super) struct Ties {
    notes: Vec<Note>,
    /// Indices of the notes that wait for their tie's other end, by part, pitch and voice.
    open: BTreeMap<(u16, u8, u8), usize>,
}

impl Ties {
    /// Adds a note of the bar that starts at `bar_start`.
    pub fn add(&mut self, written: &WrittenNote, bar_start: Quarters) {
        let start = snap(bar_start + written.note.start);
        let note = Note { start, length: snap(written.note.length), ..written.note };
        let index = match self.take_open(&note, written) {
            Some(index) => {
                let held = &mut self.notes[index];
                held.length.0 = snap(note.start + note.length - held.start).0.max(held.length.0);
                held.fermata |= note.fermata;
                if held.manner == Manner::Grace || note.manner == Manner::Trill {
                    held.manner = note.manner;
                }
                index
            }
            None => {
                self.notes.push(note);
                self.notes.len() - 1
            }
        };
        if written.starts_tie {
            self.open.insert((note.part, note.pitch, written.voice), index);
        }
    }

    /// The notes by start and pitch. Two voices of one part in unison are one note.
    pub fn into_notes(mut self) -> Vec<Note> {
        let key = |note: &Note| (note.pitch, note.part, note.manner != Manner::Grace);
        self.notes.sort_by(|a, b| a.start.0.total_cmp(&b.start.0).then(key(a).cmp(&key(b))));
        self.notes.dedup_by(|note, kept| {
            let is_unison = note.start == kept.start && key(note) == key(kept);
            if is_unison {
                kept.length.0 = kept.length.0.max(note.length.0);
                kept.fermata |= note.fermata;
                if kept.manner == Manner::Plain {
                    kept.manner = note.manner;
                }
            }
            is_unison
        });
        self.notes
    }

    /// A tie may change voice, and some files leave out its stop.
    fn take_open(&mut self, note: &Note, written: &WrittenNote) -> Option<usize> {
        let key = |voice| (note.part, note.pitch, voice);
        let gap =
            |index: usize| (note.start - self.notes[index].start - self.notes[index].length).0;
        let is_other_end = |&(&(_, _, voice), &index): &(&(u16, u8, u8), &usize)| {
            if written.stops_tie {
                (-TOUCHING..=LONGEST_GAP).contains(&gap(index))
            } else {
                voice == written.voice
                    && gap(index).abs() < TOUCHING
                    && note.manner != Manner::Grace
            }
        };
        let candidates = self.open.range(key(0)..=key(u8::MAX)).filter(is_other_end);
        let (&found, _) = candidates.min_by_key(|&(&(_, _, voice), _)| voice != written.voice)?;
        self.open.remove(&found)
    }
}
