//! Plays the example to plugins as a sound card would, by the clock.

use crate::example::{Onset, Performance};
use crate::host::{Setup, Track};
use anyhow::Result;
use std::path::Path;
use std::time::{Duration, Instant};

/// The shortest blocks that are used on a stage.
pub const SETUP: Setup = Setup { sample_rate: 48_000, block_size: 64, channels: 2 };
/// The controller with the bar, on channel 16.
const BAR_CC: [u8; 2] = [0xBF, 53];

/// How long so many samples last.
pub fn duration(samples: usize) -> Duration {
    Duration::from_secs_f64(samples as f64 / f64::from(SETUP.sample_rate))
}

/// The time that this share of all times stays within.
pub fn quantile(times: &mut [Duration], share: f64) -> Duration {
    times.sort_unstable();
    times[((times.len() - 1) as f64 * share).ceil() as usize]
}

/// A plugin that is ready to hear the example live.
pub fn track(bundle: &Path, state: &[u8]) -> Result<Track> {
    let mut track = Track::load(bundle)?;
    track.host.load_state(state)?;
    track.activate(SETUP)?;
    Ok(track)
}

/// Plays `sound` on all tracks from one thread, and returns how long each process call took.
pub fn play(tracks: &mut [Track], sound: &[f32]) -> Result<Vec<Duration>> {
    let blocks = sound.chunks_exact(SETUP.block_size);
    let (began, mut calls) = (Instant::now(), Vec::with_capacity(tracks.len() * blocks.len()));
    for (block, number) in blocks.zip(1..) {
        std::thread::sleep(duration(number * SETUP.block_size).saturating_sub(began.elapsed()));
        for track in &mut *tracks {
            track.pass(block)?;
            calls.push(track.last_call);
        }
    }
    Ok(calls)
}

/// The mean, with its share of a block, and the slowest.
pub fn describe(calls: &mut [Duration]) -> String {
    let mean = calls.iter().sum::<Duration>() / calls.len() as u32;
    let share = 100.0 * mean.div_duration_f64(duration(SETUP.block_size));
    let [rare, slowest] = [0.999, 1.0].map(|share| quantile(calls, share));
    format!("mean {mean:.1?} ({share:.2}% of a block), 99.9% {rare:.0?}, slowest {slowest:.1?}")
}

/// Each bar that was sent as CC, with the end of its block: a host has it no sooner.
pub fn bars_sent(track: &Track) -> Vec<(Duration, u32)> {
    let bars = track.received.midi.iter().filter(|midi| midi.bytes.starts_with(&BAR_CC));
    let end = |at: usize| duration((at + 1).next_multiple_of(SETUP.block_size));
    bars.map(|midi| (end(midi.at), midi.bytes[2].into())).collect()
}

/// For each downbeat of the example, the time until its bar was reported, if that was within a
/// second. The first is left out, as it is shown before anything is played.
pub fn delays(example: &Performance, bars: &[(Duration, u32)], until_s: f64) -> Vec<Duration> {
    let delay = |downbeat: &Onset| {
        let played = Duration::from_secs_f64(downbeat.time_s);
        let near = |time: Duration| time.abs_diff(played) < Duration::from_secs(1);
        let reported = bars.iter().find(|&&(time, bar)| bar == downbeat.bar && near(time));
        reported.map_or(Duration::MAX, |(time, _)| time.saturating_sub(played))
    };
    let downbeats = example.downbeats();
    downbeats[1..].iter().filter(|downbeat| downbeat.time_s < until_s - 1.0).map(delay).collect()
}
