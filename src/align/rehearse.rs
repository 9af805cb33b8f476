//! Makes an earlier take into the reference of the warping methods.

use super::Recording;
use crate::follow::{Rehearsal, RehearsalMaker};
use crate::score::{Score, ScoreFile};
use crate::signal::{AudioFile, Framer};
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use std::path::Path;

/// A project holds its features, about a megabyte a minute.
const LONGEST_S: f64 = 3600.0;

/// With a score, the take is aligned to it. The error names the file.
pub(crate) fn rehearse(
    path: &Path,
    score: Option<&Score>,
    transpose: i8,
) -> Result<Rehearsal, String> {
    let fault = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
    let mut audio = AudioFile::open(path).map_err(|error| error.to_string())?;
    let rate = audio.sample_rate();
    let (mut framer, mut recording) = Framer::new(rate)
        .and_then(|framer| Ok((framer, Recording::new(rate)?)))
        .map_err(|cause| fault(&cause))?;
    let mut maker = RehearsalMaker::new();
    while let Some(block) = audio.next_block().map_err(|error| error.to_string())? {
        framer.push(block, |hop, _| maker.push(hop));
        recording.push(block);
        if recording.heard().length().0 > LONGEST_S {
            return Err(fault(&"a reference recording may last an hour"));
        }
    }
    let heard = recording.finish();
    let pins: Vec<(f64, f64)> = match score {
        Some(score) => heard
            .align(score, transpose)
            .onsets
            .iter()
            .map(|onset| (onset.time.0, onset.quarter.0))
            .collect(),
        None => heard
            .first_note()
            .into_iter()
            .chain([heard.length()])
            .map(|time| (time.0, time.0))
            .collect(),
    };
    if pins.len() < 2 {
        return Err(fault(&if score.is_some() {
            "nothing of the score is in it"
        } else {
            "it has no music"
        }));
    }
    Ok(maker.finish(path.file_name().unwrap_or_default().to_string_lossy().into(), pins))
}

/// What stands in for the score of a take that has none: a quarter is a second of it.
pub(crate) fn clock_score(take: &Rehearsal) -> ScoreFile {
    let tempo = TrackEventKind::Meta(MetaMessage::Tempo(1_000_000.into()));
    let (mut track, mut now) = (vec![TrackEvent { delta: 0.into(), kind: tempo }], 0);
    // A note at either end of the music.
    for &(time_s, _) in &take.pins {
        let tick = ((time_s * 1000.0) as u32).max(now);
        for (tick, force) in [(tick, 64), (tick + 1, 0)] {
            let message = MidiMessage::NoteOn { key: 60.into(), vel: force.into() };
            let delta = (tick - std::mem::replace(&mut now, tick)).into();
            track.push(TrackEvent {
                delta,
                kind: TrackEventKind::Midi { channel: 0.into(), message },
            });
        }
    }
    track.push(TrackEvent { delta: 0.into(), kind: TrackEventKind::Meta(MetaMessage::EndOfTrack) });
    let (header, mut bytes) =
        (Header::new(Format::SingleTrack, Timing::Metrical(1000.into())), Vec::new());
    Smf { header, tracks: vec![track] }
        .write_std(&mut bytes)
        .expect("writing to memory cannot fail");
    ScoreFile::new(&take.name, bytes)
}
