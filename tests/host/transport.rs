//! The transport matters only when it jumps.

use crate::rig::{EXAMPLE, excerpt, rendering};
use crate::truth::{Take, before_bar};
use anyhow::Result;
use std::ops::Range;
use std::path::Path;
use xtask::host::{Track, Transport};

in_both_formats!(
    follows_alike_when_playing_stopped_or_absent,
    finds_the_new_place_after_a_seek,
    finds_the_start_of_a_loop,
    finds_the_new_place_after_a_reset_by_the_host,
);

fn follows_alike_when_playing_stopped_or_absent(bundle: &Path) -> Result<()> {
    let play = |transport| -> Result<_> {
        let mut track = rendering(bundle)?;
        track.transport = transport;
        Take::play(&mut track, 0.0..12.0)?.assert_followed(&track);
        Ok(track.received)
    };
    let playing = play(Some(Transport { playing: true, position: -96_000 }))?;
    assert!(play(Some(Transport { playing: false, position: 5000 }))? == playing);
    assert!(play(None)? == playing);
    Ok(())
}

fn play_from(track: &mut Track, span_s: Range<f64>) -> Result<Take> {
    let position = EXAMPLE.sample_at(span_s.start) as i64;
    track.transport = Some(Transport { playing: true, position });
    Take::play(track, span_s)
}

/// The start of the second half, which is like nothing else in the piece.
fn second_half() -> Range<f64> {
    before_bar(17)..before_bar(22) + 0.5
}

fn finds_the_new_place_after_a_seek(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    track.play(excerpt(0.0, 9.0))?;
    play_from(&mut track, second_half())?.assert_found(&track);

    let mut spliced = rendering(bundle)?;
    spliced.play(excerpt(0.0, 9.0))?;
    Take::play(&mut spliced, second_half())?;
    assert!(track.received != spliced.received, "the seek itself went unnoticed");
    Ok(())
}

fn finds_the_start_of_a_loop(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    for _ in 0..3 {
        play_from(&mut track, second_half())?.assert_found(&track);
    }
    Ok(())
}

fn finds_the_new_place_after_a_reset_by_the_host(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    track.play(excerpt(0.0, 9.0))?;
    track.host.reset();
    Take::play(&mut track, second_half())?.assert_found(&track);
    Ok(())
}
