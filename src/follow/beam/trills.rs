//! Trills that a score spells out note by note, as every MIDI file must. Nobody plays those exactly.

use crate::score::{Manner, Note, Score};
use crate::time::Quarters;

/// A trill's notes are no longer than a thirty-second, or else this short at the written tempo.
const STEP_QUARTERS: f64 = 0.13;
const STEP_S: f64 = 0.07;
/// Fewer notes are a mordent or a turn, which is played as written.
const LEAST_NOTES: usize = 6;
/// How many notes further on the next one of a trill is sought.
const REACH: usize = 16;

/// The score's notes, with each such trill as one note.
pub(crate) fn fold(score: &Score) -> Vec<Note> {
    let mut is_folded = vec![false; score.notes.len()];
    let mut notes = Vec::with_capacity(score.notes.len());
    for (index, &note) in score.notes.iter().enumerate() {
        if is_folded[index] {
            continue;
        }
        let run = |to: u8| alternation(score, index, to);
        let neighbours = [-2, -1, 1, 2].map(|step| note.pitch.saturating_add_signed(step));
        match neighbours.into_iter().find(|&to| run(to).nth(LEAST_NOTES - 1).is_some()) {
            Some(to) => {
                let last = run(to).inspect(|&index| is_folded[index] = true).last();
                let last = score.notes[last.unwrap_or(index)];
                let length = last.start + last.length - note.start;
                notes.push(Note { length, manner: Manner::Trill, ..note });
            }
            None => notes.push(note),
        }
    }
    notes
}

/// The notes that go quickly to and fro between the one at `first` and another pitch.
fn alternation(score: &Score, first: usize, other: u8) -> impl Iterator<Item = usize> {
    let own = score.notes[first].pitch;
    std::iter::successors(Some(first), move |&index| {
        let note = &score.notes[index];
        let wanted = if note.pitch == own { other } else { own };
        let step = Quarters(STEP_QUARTERS.max(STEP_S * score.tempo.bpm_at(note.start) / 60.0));
        (index + 1..score.notes.len())
            .take(REACH)
            .take_while(|&next| score.notes[next].start <= note.start + step)
            .find(|&next| score.notes[next].pitch == wanted && score.notes[next].start > note.start)
    })
}
