use crate::score::{Score, ScoreFile};
use crate::time::Quarters;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Four ticks to the quarter.
const TICKS: [u8; 2] = [0, 4];
const END: &[u8] = b"\0\xff\x2f\0";
/// Middle C and the E above, a quarter each.
const C: &[u8] = b"\0\x90\x3c\x40\x04\x80\x3c\0";
const E: &[u8] = b"\0\x90\x40\x40\x04\x80\x40\0";

fn chunk(id: &[u8], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), body].concat()
}

fn file(format: u8, [high, low]: [u8; 2], tracks: &[&[&[u8]]]) -> Vec<u8> {
    let header = chunk(b"MThd", &[0, format, 0, tracks.len() as u8, high, low]);
    let tracks = tracks.iter().flat_map(|events| chunk(b"MTrk", &[&events.concat(), END].concat()));
    header.into_iter().chain(tracks).collect()
}

fn meta(kind: u8, body: &[u8]) -> Vec<u8> {
    [&[0, 0xff, kind, body.len() as u8], body].concat()
}

fn parse(bytes: Vec<u8>) -> Result<Score, String> {
    ScoreFile::new("piece.mid", bytes).parse().map_err(|error| error.to_string())
}

fn track(events: &[&[u8]]) -> Score {
    parse(file(0, TICKS, &[events])).unwrap()
}

/// Start, length and pitch.
fn notes(score: &Score) -> Vec<(f64, f64, u8)> {
    score.notes.iter().map(|note| (note.start.0, note.length.0, note.pitch)).collect()
}

#[test]
fn tracks_sound_together_in_format_1_and_in_turn_in_format_2() {
    let read = |format| notes(&parse(file(format, TICKS, &[&[C], &[E]])).unwrap());
    assert_eq!(read(1), [(0.0, 1.0, 60), (0.0, 1.0, 64)]);
    assert_eq!(read(2), [(0.0, 1.0, 60), (1.0, 1.0, 64)]);
}

#[test]
fn wrappers_unknown_chunks_and_trailing_bytes_make_no_difference() {
    let plain = file(0, TICKS, &[&[C, E]]);
    for bytes in [
        [b"RIFF\0\0\0\0RMIDdata\0\0\0\0", &plain[..]].concat(),
        [&plain[..14], &chunk(b"XFIH", b"other"), &plain[14..]].concat(),
        [&plain[..], &[0x1a; 40]].concat(),
    ] {
        assert_eq!(parse(bytes).unwrap(), track(&[C, E]));
    }
}

#[test]
fn running_status_outlasts_a_meta_event_and_a_sysex() {
    let score = track(&[
        b"\0\x90\x3c\x40",
        &meta(1, b"@TSong"),
        b"\x04\x3c\0\0\xf0\x01\xf7\0\x40\x40\x04\x40\0",
    ]);
    assert_eq!(notes(&score), notes(&track(&[C, E])));
    assert_eq!((score.title(), score.warnings()), ("Song", &[][..]));
}

#[test]
fn follows_a_pickup_and_changes_of_metre_and_tempo() {
    let metre = |count, unit_log2| meta(0x58, &[count, unit_log2, 24, 8]);
    let slow = meta(0x51, &1_000_000_u32.to_be_bytes()[1..]);
    let score = track(&[&metre(1, 2), C, &metre(3, 2), C, C, C, &metre(6, 3), &slow, C, C]);
    let places = [0.0, 1.0, 5.5].map(|quarter| score.place(Quarters(quarter)));
    assert_eq!(places.map(|place| (place.bar, place.beat as u32)), [(0, 3), (1, 1), (2, 2)]);
    assert_eq!(score.tempo.seconds_at(Quarters(6.0)).0, 4.0);
}

#[test]
fn smpte_time_keeps_its_seconds() {
    let score = parse(file(0, [25_u8.wrapping_neg(), 4], &[&[C, E]])).unwrap();
    assert!((score.tempo.seconds_at(score.notes[1].start).0 - 0.04).abs() < 1e-9);
    assert!(score.warnings()[0].contains("SMPTE"));
}

#[test]
fn a_marker_is_one_cue_however_many_tracks_carry_it() {
    let events = [C, &meta(6, b"Th\xe8me"), E];
    let cues = parse(file(1, TICKS, &[&events, &events])).unwrap().timeline.cues;
    assert_eq!(
        cues.iter().map(|cue| (cue.start.0, &*cue.name)).collect::<Vec<_>>(),
        [(1.0, "Thème")]
    );
}

#[test]
fn leaves_out_drums() {
    assert_eq!(notes(&track(&[C, b"\0\x99\x24\x40\x04\x89\x24\0"])), [(0.0, 1.0, 60)]);
}

#[test]
fn a_key_struck_again_ends_its_earlier_note() {
    let score = track(&[b"\0\x90\x3c\x40\x04\x3c\x40\x04\x3c\0\x04\x3c\0"]);
    assert_eq!(notes(&score), [(0.0, 1.0, 60), (1.0, 2.0, 60)]);
}

#[test]
fn two_voices_in_unison_are_one_note() {
    for first in [&b"\0\x90\x3c\x40"[..], b"\0\x90\x3c\x40\0\x80\x3c\0"] {
        assert_eq!(notes(&track(&[first, C])), [(0.0, 1.0, 60)]);
    }
}

#[test]
fn says_what_is_wrong_with_a_track_and_reads_what_a_player_would() {
    let whole = file(0, TICKS, &[&[C, E, C]]);
    for (bytes, count, warning) in [
        (whole[..whole.len() - 10].to_vec(), 2, "bar 1: track 1 is damaged or cut short"),
        (file(0, TICKS, &[&[C, END, E]]), 1, "bar 1: track 1 is damaged or cut short"),
        (file(0, TICKS, &[&[C, b"\0\xf8", E]]), 2, "does not belong in a file"),
        (file(0, TICKS, &[&[&C[..4], E]]), 2, "never released"),
    ] {
        let score = parse(bytes).unwrap();
        assert_eq!(score.notes.len(), count, "{warning}");
        assert!(score.warnings().concat().contains(warning), "{:?}", score.warnings());
    }
}

#[test]
fn listens_only_for_the_chosen_parts() {
    let bytes = file(1, TICKS, &[&[&meta(3, b"Violin"), E, E], &[&meta(3, b"Piano"), C]]);
    let choose = |part: &str| {
        ScoreFile { parts: vec![part.into()], ..ScoreFile::new("duo.mid", bytes.clone()) }.parse()
    };
    for score in ["2", "piano"].map(|part| choose(part).unwrap()) {
        assert_eq!((notes(&score), score.listened), (vec![(0.0, 1.0, 60)], vec![false, true]));
    }
    assert!(choose("3").unwrap_err().to_string().contains("there is no part \"3\""));
}

#[test]
fn refuses_a_score_beyond_a_limit() {
    let long_wait = b"\x8f\xff\x7f\xb0\x07\x40";
    assert!(parse(file(0, TICKS, &[&[C, long_wait, E]])).unwrap_err().contains("6 hours"));
    assert!(parse(file(0, TICKS, &[&[&C.repeat(500_001)]])).unwrap_err().contains("500000 notes"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn reads_back_any_melody_and_drops_no_note_of_a_cut_one_in_silence(
        melody in prop::collection::vec((0..9_u8, 1..9_u8, 0..128_u8), 1..20),
        cut in any::<prop::sample::Index>(),
    ) {
        let (mut events, mut expected, mut now) = (Vec::new(), Vec::new(), 0.0);
        for (rest, length, pitch) in melody {
            events.extend([rest, 0x90, pitch, 64, length, pitch, 0]);
            expected.push((now + f64::from(rest) / 4.0, f64::from(length) / 4.0, pitch));
            now += f64::from(rest + length) / 4.0;
        }
        let bytes = file(0, TICKS, &[&[&events]]);
        prop_assert_eq!(notes(&parse(bytes.clone()).unwrap()), expected.clone());
        let cut = parse(bytes[..cut.index(bytes.len())].to_vec());
        prop_assert!(cut.ok().is_none_or(|cut| notes(&cut) == expected || !cut.warnings().is_empty()));
    }

    #[test]
    fn any_track_gives_notes_inside_its_bars_or_a_message(
        noise in prop::collection::vec(any::<u8>(), 0..40),
    ) {
        match parse(file(0, TICKS, &[&[C, &noise]])) {
            Ok(score) => prop_assert!(score.notes.iter().all(|note| note.start < score.length())),
            Err(message) => prop_assert!(message.contains("too large"), "{}", message),
        }
    }
}
