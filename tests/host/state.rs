//! Saving a project and opening it again.

use crate::rig::{
    self, BUNDLES, COMMAND, STATE, excerpt, held, rendering, rendering_with, silence,
};
use crate::truth::Take;
use anyhow::Result;
use std::fs;
use std::path::Path;
use xtask::host::Track;
use xtask::{example, preset};

in_both_formats!(
    opens_in_either_format_with_its_score_and_parameters,
    holds_the_score_itself,
    does_not_hold_the_position,
    swaps_the_score_while_playing,
    keeps_the_score_and_the_place_when_a_state_is_damaged,
    saves_an_unreadable_state_again,
    opens_a_preset_of_version_1,
);

fn opens_in_either_format_with_its_score_and_parameters(bundle: &Path) -> Result<()> {
    let settings = [("MIDI channel", "5"), ("Mode", "Concert"), ("Start bar", "1")];
    let mut track = rendering(bundle)?;
    settings.iter().try_for_each(|(name, text)| track.set(name, text))?;
    track.play(&silence(0.1))?;
    let saved = track.host.save_state()?;
    drop(track);

    for bundle in [&BUNDLES.clap, &BUNDLES.vst3] {
        let mut track = rendering_with(bundle, &saved, rig::setup())?;
        for (name, text) in settings {
            assert_eq!(track.text(name)?, text);
        }
        Take::play(&mut track, 0.0..10.0)?.assert_followed_by_cc(&track, 5);
    }
    Ok(())
}

/// A state made from a file that is gone by the time the state is used.
fn state_of(name: &str, score: &[u8]) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(name);
    fs::write(&path, score)?;
    preset::state(Path::new(COMMAND), &path)
}

fn holds_the_score_itself(bundle: &Path) -> Result<()> {
    let state = state_of("Menuett für Anna.xml", &fs::read(example::score())?)?;
    let mut track = rendering_with(bundle, &state, rig::setup())?;
    Take::play(&mut track, 0.0..10.0)?.assert_followed(&track);
    Ok(())
}

fn does_not_hold_the_position(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    let before = track.host.save_state()?;
    track.play(excerpt(0.0, 6.0))?;
    assert!(held(&track, "Bar") > 1.0);
    assert!(track.host.save_state()? == before);
    Ok(())
}

fn swaps_the_score_while_playing(bundle: &Path) -> Result<()> {
    let one_note = br#"<score-partwise><part-list><score-part id="P"/></part-list><part id="P">
        <measure number="200"><attributes><divisions>1</divisions></attributes>
        <note><pitch><step>C</step><octave>4</octave></pitch><duration>4</duration></note>
        </measure></part></score-partwise>"#;
    let mut track = rendering_with(bundle, &state_of("one.xml", one_note)?, rig::setup())?;
    track.play(&silence(1.0))?;
    assert_eq!(held(&track, "Bar"), 200.0);
    let bar_cc = [21, 53].map(|number| track.received.cc(16, number, track.played()));
    assert_eq!(bar_cc, [Some(1), Some(200 - 128)]);

    track.host.load_state(&STATE)?;
    Take::play(&mut track, 0.0..10.0)?.assert_followed(&track);
    Ok(())
}

fn keeps_the_score_and_the_place_when_a_state_is_damaged(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    track.play(excerpt(0.0, 12.0))?;
    let before = track.host.save_state()?;
    for damaged in [&STATE[..STATE.len() / 2], b"", b"RIFF\xff\xff\xff\xffWAVE"] {
        assert!(track.host.load_state(damaged).is_err());
    }
    Take::play(&mut track, 12.0..20.0)?.assert_followed(&track);
    assert!(track.host.save_state()? == before);
    Ok(())
}

fn saves_an_unreadable_state_again(bundle: &Path) -> Result<()> {
    let from_a_newer_volti = rig::state_with(&serde_json::json!({ "version": 99 }))?;
    let mut changed = STATE.clone();
    let letter = &mut changed[STATE.len() / 2];
    *letter = if *letter == b'A' { b'B' } else { b'A' };
    for state in [&STATE[..STATE.len() / 2], &changed, &from_a_newer_volti] {
        let mut track = Track::load(bundle)?;
        assert!(track.host.load_state(state).is_err());
        assert!(track.host.save_state()? == state);
    }
    Ok(())
}

/// It holds a score of one bar, number 200, with a cue.
fn opens_a_preset_of_version_1(bundle: &Path) -> Result<()> {
    let state = preset::component_chunk(include_bytes!("../fixtures/preset-v1.vstpreset")).unwrap();
    let mut track = rendering_with(bundle, state, rig::setup())?;
    track.play(&silence(1.0))?;
    assert_eq!(held(&track, "Bar"), 200.0);
    let saved = String::from_utf8(track.host.save_state()?)?;
    assert!(saved.contains("Blackout") && saved.contains("Takes"), "{saved}");
    Ok(())
}
