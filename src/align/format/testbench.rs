//! The formats of Lee's quantitative testbench: a note a line, with times in milliseconds.

use super::Document;
use crate::align::Onset;
use crate::align::alignment::{Pairing, TimedNote};
use crate::time::Seconds;

fn ms(time: Seconds) -> String {
    format!("{:.3}", time.0 * 1000.0)
}

/// When a note is thought to have sounded, when that was known, and its time as written.
pub(crate) fn mirex_line(
    estimated: Seconds,
    detected: Seconds,
    written: Seconds,
    pitch: u8,
) -> String {
    format!("{} {} {} {pitch}\n", ms(estimated), ms(detected), ms(written))
}

/// Note by note. A note that was not heard has its chord's time, if any of the chord was.
fn pairings(Document { score, alignment, .. }: &Document) -> Vec<Pairing> {
    if !alignment.pairings.is_empty() {
        return alignment.pairings.clone();
    }
    let of_onset = |onset: &Onset| {
        let (written, chord) =
            (score.tempo.seconds_at(onset.quarter), (onset.confidence > 0.0).then_some(onset.time));
        let pairings = onset.notes.iter().map(move |note| Pairing {
            played: note.time.or(chord).map(|time| TimedNote { time, pitch: note.pitch }),
            written: Some(TimedNote { time: written, pitch: note.pitch }),
        });
        pairings.collect::<Vec<_>>()
    };
    alignment.onsets.iter().flat_map(of_onset).collect()
}

pub(super) fn result(document: &Document) -> String {
    let line = |pairing: Pairing| {
        let (played, written) =
            pairing.played.zip(pairing.written).filter(|(a, b)| a.pitch == b.pitch)?;
        Some(mirex_line(played.time, played.time, written.time, written.pitch))
    };
    pairings(document).into_iter().filter_map(line).collect()
}

pub(super) fn reference(document: &Document) -> String {
    let side = |note: Option<TimedNote>| {
        note.map_or("GAP".into(), |note| format!("{} {}", ms(note.time), note.pitch))
    };
    let line = |Pairing { played, written }| match played.zip(written) {
        Some((played, written)) if played.pitch == written.pitch => {
            format!("{} {} {}\n", ms(played.time), ms(written.time), written.pitch)
        }
        Some(_) => format!("// MISMATCH: {} - {}\n", side(played), side(written)),
        None => format!("// GAP: {} - {}\n", side(played), side(written)),
    };
    pairings(document).into_iter().map(line).collect()
}
