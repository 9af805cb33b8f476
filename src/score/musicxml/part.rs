//! Reads one part's share of one measure.

use super::attributes::Attributes;
use super::measure::{Direction, Measure, WrittenNote, snap};
use super::note::{self, Marks};
use super::xml::Element;
use super::{barline, direction};
use crate::score::error::Cause;
use crate::score::model::{Manner, Note};
use crate::score::warnings::Warnings;
use crate::time::Quarters;
use roxmltree::Node;

/// No bar is this long, and sums of such lengths stay exact.
const LONGEST: Quarters = Quarters(1e6);

/// One instrument's way through the file.
#[derive(Debug, Default)]
pub(super) struct Part {
    index: u16,
    /// With no other part to quote, a note of cue size is a small note that is played.
    is_alone: bool,
    attributes: Attributes,
    has_warned_of_cues: bool,
}

impl Part {
    pub fn new(index: u16, is_alone: bool) -> Self {
        Self { index, is_alone, ..Self::default() }
    }

    /// Adds the children of `music` to `measure`. `bar` names it in messages.
    pub fn read(
        &mut self,
        music: Node,
        bar: &str,
        measure: &mut Measure,
        warnings: &mut Warnings,
    ) -> Result<(), Cause> {
        let chord = Chord { first_note: measure.notes.len(), ..Chord::default() };
        let cursor = Quarters(0.0);
        let mut reader =
            Reader { part: self, bar, measure, warnings, cursor, chord, chord_before: chord };
        music.children().try_for_each(|element| reader.element(element))?;
        reader.finish_chord();
        measure.metre = measure.metre.or(self.attributes.metre);
        Ok(())
    }
}

struct Reader<'a> {
    part: &'a mut Part,
    bar: &'a str,
    measure: &'a mut Measure,
    warnings: &'a mut Warnings,
    cursor: Quarters,
    chord: Chord,
    chord_before: Chord,
}

/// Notes on one stem. A mark on one of them often holds for all.
#[derive(Clone, Copy, Default)]
struct Chord {
    /// Index into the measure's notes.
    first_note: usize,
    start: Quarters,
    stops_tremolo: bool,
}

impl Reader<'_> {
    fn element(&mut self, element: Node) -> Result<(), Cause> {
        match element.name() {
            "note" => self.note(element)?,
            "forward" => {
                self.cursor += self.duration(element)?;
                self.fill();
            }
            "backup" => {
                self.cursor = self.cursor - self.duration(element)?;
                self.cursor.0 = self.cursor.0.max(0.0);
            }
            "attributes" => {
                self.part.attributes.update(element);
                let rest = element.all("measure-style").find_map(|s| s.number_of("multiple-rest"));
                self.measure.rest_bars = rest.map_or(self.measure.rest_bars, |bars| bars as u32);
            }
            "direction" | "sound" => {
                direction::read(element, snap(self.cursor), &self.part.attributes, self.measure);
            }
            "barline" => barline::read(element, snap(self.cursor), self.measure),
            "print" => {
                let number = element.attribute("page-number").and_then(|page| page.parse().ok());
                self.measure.starts_page |= element.says_yes("new-page");
                self.measure.page_number = self.measure.page_number.or(number);
            }
            _ => {}
        }
        Ok(())
    }

    fn note(&mut self, note: Node) -> Result<(), Cause> {
        let marks = Marks::of(note);
        let length =
            if marks.manner == Manner::Grace { Quarters(0.0) } else { self.duration(note)? };
        if !note.has("chord") {
            self.finish_chord();
            self.chord.start = self.cursor;
            self.cursor += length;
            if note.child("rest").is_some_and(|rest| rest.says_yes("measure")) {
                self.measure.whole_bar_rest.0 = self.measure.whole_bar_rest.0.max(length.0);
            } else {
                self.fill();
            }
        }
        self.chord.stops_tremolo |= marks.stops_tremolo;
        let start = snap(self.chord.start);
        if let Some(pitch) = self.sounding_pitch(note) {
            let Marks { manner, fermata, starts_tie, stops_tie, .. } = marks;
            self.measure.notes.push(WrittenNote {
                note: Note { start, length, pitch, part: self.part.index, manner, fermata },
                voice: note.number_of("voice").unwrap_or(1.0) as u8,
                starts_tie,
                stops_tie,
            });
        } else if marks.fermata {
            self.measure.directions.push((start + length, Direction::Pause));
        }
        Ok(())
    }

    /// `None` for a rest, a drum or a cue note.
    fn sounding_pitch(&mut self, note: Node) -> Option<u8> {
        let written = note::written_pitch(note.child("pitch")?);
        if note.has("cue") && note.attribute("print-object") == Some("no") {
            // It spells out an ornament for playback, beside the note that carries the sign.
            return None;
        } else if note.has("cue") && !self.part.is_alone {
            if !std::mem::replace(&mut self.part.has_warned_of_cues, true) {
                self.warn("cue notes, here and later in this part, are not listened for");
            }
            return None;
        }
        let pitch = written.map(|pitch| (pitch + self.part.attributes.transposition(note)).round());
        let pitch = pitch.filter(|pitch| (0.0..=127.0).contains(pitch));
        if pitch.is_none() {
            self.warn("a note has no pitch that can be played; it is left out");
        }
        pitch.map(|pitch| pitch as u8)
    }

    fn duration(&self, element: Node) -> Result<Quarters, Cause> {
        let drawn = || note::drawn_length(element);
        let given = element.number_of("duration").map(|units| self.part.attributes.quarters(units));
        let length = match given {
            Some(_) if self.part.attributes.divisions.is_none() => drawn().or(given),
            _ => given.or_else(drawn),
        };
        length.filter(|length| (0.0..LONGEST.0).contains(&length.0)).ok_or_else(|| {
            Cause::Malformed(format!(
                "bar {}: a <{}> has no usable duration",
                self.bar,
                element.name()
            ))
        })
    }

    fn fill(&mut self) {
        self.measure.filled.0 = self.measure.filled.0.max(self.cursor.0);
    }

    fn finish_chord(&mut self) {
        let notes = &mut self.measure.notes[self.chord.first_note..];
        let has = |manner: &Manner| notes.iter().any(|written| written.note.manner == *manner);
        let shared = [Manner::Tremolo, Manner::Rolled].into_iter().find(has);
        let fermata = notes.iter().any(|written| written.note.fermata);
        for WrittenNote { note, .. } in notes {
            note.fermata = fermata;
            if note.manner == Manner::Plain {
                note.manner = shared.unwrap_or_default();
            }
        }
        if self.chord.stops_tremolo {
            let start = snap(self.chord_before.start);
            let pair = &mut self.measure.notes[self.chord_before.first_note..];
            let end = pair.iter().map(|w| (w.note.start + w.note.length).0).fold(start.0, f64::max);
            for WrittenNote { note, .. } in pair {
                (note.start, note.length) = (start, Quarters(end) - start);
            }
        }
        self.chord_before = self.chord;
        self.chord = Chord { first_note: self.measure.notes.len(), ..Chord::default() };
    }

    fn warn(&mut self, what: &str) {
        self.warnings.add(format!("bar {}: {what}", self.bar));
    }
}
