//! The score as it was played, as a MIDI file whose tempo map fits the recording.

use super::Document;
use crate::align::Onset;
use crate::score::{Bar, Score};
use crate::time::Quarters;
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

const TICKS: u16 = 960;
const QUARTER: f64 = TICKS as f64;
/// Microseconds a quarter: DAWs take no more than about 960 BPM, and the format no less than 3.6.
const QUARTER_US: [f64; 2] = [65_000.0, 16_777_215.0];
/// The lead-in and the gaps between passages are rests at about this many seconds a quarter.
const REST_QUARTER_S: f64 = 0.5;
const GRACE: Quarters = Quarters(0.125);
const VELOCITY: u8 = 72;

type Events<'a> = Vec<(u64, TrackEventKind<'a>)>;

pub(super) fn file(Document { score, alignment, .. }: &Document) -> Vec<u8> {
    let title = (0, TrackEventKind::Meta(MetaMessage::TrackName(score.title().as_bytes())));
    let (mut conductor, mut notes) = (vec![title], Events::new());
    // Ticks and seconds that must coincide.
    let mut pins = vec![(0, 0.0)];
    for passage in alignment.passages() {
        let (last_tick, last_s) = pins[pins.len() - 1];
        let sixteenths = (4.0 * (passage[0].time.0 - last_s) / REST_QUARTER_S).ceil();
        let start = last_tick + (sixteenths * QUARTER / 4.0) as u64;
        if last_tick == 0 && start > 0 {
            conductor.push((0, signature(Quarters(sixteenths / 4.0), false)));
        }
        let tick =
            |quarter: Quarters| start + ((quarter - passage[0].quarter).0 * QUARTER).round() as u64;
        pins.extend(passage.iter().map(|onset| (tick(onset.quarter), onset.time.0)));
        lay_out(score, passage, tick, &mut conductor, &mut notes);
    }
    conductor.extend(tempo_map(&pins));
    write_midi(TICKS, vec![conductor, notes])
}

/// A file of tracks whose events are given with their ticks, in any order.
pub(in crate::align) fn write_midi(ticks_a_quarter: u16, tracks: Vec<Events>) -> Vec<u8> {
    let header = Header::new(Format::Parallel, Timing::Metrical(ticks_a_quarter.into()));
    let mut bytes = Vec::new();
    let smf = Smf { header, tracks: tracks.into_iter().map(track).collect() };
    smf.write_std(&mut bytes).expect("writing to memory cannot fail");
    bytes
}

fn lay_out<'a>(
    score: &'a Score,
    passage: &[Onset],
    tick: impl Fn(Quarters) -> u64,
    conductor: &mut Events<'a>,
    notes: &mut Events<'a>,
) {
    let played = passage[0].quarter..=passage[passage.len() - 1].quarter;
    let bars = &score.bars[score.bar_index_at(*played.start())..=score.bar_index_at(*played.end())];
    let of_bar = |&Bar { start, length, beat_length, .. }: &Bar| {
        let from = Quarters(start.0.max(played.start().0));
        (tick(from), signature(start + length - from, beat_length.0.fract() != 0.0))
    };
    let mut signatures: Events = bars.iter().map(of_bar).collect();
    signatures.dedup_by_key(|event| event.1);
    conductor.extend(signatures);
    for cue in score.timeline.cues.iter().filter(|cue| played.contains(&cue.start)) {
        conductor.push((
            tick(cue.start),
            TrackEventKind::Meta(MetaMessage::Marker(cue.name.as_bytes())),
        ));
    }
    let first = score.notes.partition_point(|note| note.start < *played.start());
    for note in score.notes[first..].iter().take_while(|note| played.contains(&note.start)) {
        let length = if note.length.0 > 0.0 { note.length } else { GRACE };
        let (on, off) = (tick(note.start), tick(note.start + length));
        for (tick, force) in [(on, VELOCITY), (off.saturating_sub(1).max(on + 1), 0)] {
            let message = MidiMessage::NoteOn { key: note.pitch.into(), vel: force.into() };
            notes.push((tick, TrackEventKind::Midi { channel: 0.into(), message }));
        }
    }
}

/// A time signature for a bar of this length, in the longest note that divides it.
fn signature(length: Quarters, in_eighths: bool) -> TrackEventKind<'static> {
    let count = |power: u8| length.0 * f64::from(1 << power) / 4.0;
    let fits = |&power: &u8| (count(power) - count(power).round()).abs() < 1e-3;
    let power = (2 + u8::from(in_eighths)..6).find(fits).unwrap_or(6);
    let count = (count(power).round() as u8).max(1);
    TrackEventKind::Meta(MetaMessage::TimeSignature(count, power, 24, 8))
}

/// Each tempo aims at the next pin from where the map really is, so errors never add up.
fn tempo_map(pins: &[(u64, f64)]) -> Events<'static> {
    let (mut tick, mut time_us, mut events) = (0, 0.0, Events::new());
    for &(next, time_s) in pins {
        if next > tick {
            let quarters = (next - tick) as f64 / QUARTER;
            let quarter_us =
                ((time_s * 1e6 - time_us) / quarters).clamp(QUARTER_US[0], QUARTER_US[1]).round();
            events
                .push((tick, TrackEventKind::Meta(MetaMessage::Tempo((quarter_us as u32).into()))));
            (tick, time_us) = (next, time_us + quarters * quarter_us);
        }
    }
    events
}

fn track(mut events: Events) -> Vec<TrackEvent> {
    events.sort_by_key(|event| event.0);
    events.push((
        events.last().map_or(0, |last| last.0),
        TrackEventKind::Meta(MetaMessage::EndOfTrack),
    ));
    let mut now = 0;
    let event = |(tick, kind)| TrackEvent {
        delta: ((tick - std::mem::replace(&mut now, tick)) as u32).into(),
        kind,
    };
    events.into_iter().map(event).collect()
}
