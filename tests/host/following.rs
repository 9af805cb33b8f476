//! The position that reaches the host.

use crate::rig::{self, EXAMPLE, STATE, excerpt, held, rendering, silence};
use crate::truth::{Take, before_bar};
use anyhow::Result;
use std::path::Path;
use std::thread;
use std::time::Duration;
use xtask::host::{Setup, Track};

in_both_formats!(
    sends_the_known_positions_as_parameters_and_cc,
    sends_tempo_and_confidence,
    sends_only_its_own_messages_and_at_most_300_a_second,
    waits_through_silence_before_the_first_note,
    follows_in_mono_and_stereo_at_any_rate,
    follows_a_piano_on_one_channel_of_two,
    follows_live_input_at_real_time,
);

fn whole_example(bundle: &Path) -> Result<(Track, Take)> {
    let mut track = rendering(bundle)?;
    let length_s = EXAMPLE.samples.len() as f64 / f64::from(EXAMPLE.sample_rate);
    let take = Take::play(&mut track, 0.0..length_s)?;
    Ok((track, take))
}

fn sends_the_known_positions_as_parameters_and_cc(bundle: &Path) -> Result<()> {
    let (mut track, take) = whole_example(bundle)?;
    take.assert_followed(&track);
    take.assert_followed_by_cc(&track, 16);
    assert_eq!([track.text("Bar")?, track.text("Page")?], ["32", "2"]);
    Ok(())
}

fn sends_tempo_and_confidence(bundle: &Path) -> Result<()> {
    let (Track { received, .. }, _) = whole_example(bundle)?;
    let downbeats = EXAMPLE.downbeats();
    // The median, at the end of each bar before the restart, of something sent over its true value.
    let typical = |ratio: &dyn Fn(usize, f64) -> f64| {
        let bars = downbeats.windows(2).filter(|bar| bar[1].passage == 0);
        let mut ratios: Vec<_> = bars
            .map(|bar| {
                let played_bpm = 3.0 * 60.0 / (bar[1].time_s - bar[0].time_s);
                ratio(EXAMPLE.sample_at(bar[1].time_s), played_bpm)
            })
            .collect();
        ratios.sort_by(f64::total_cmp);
        ratios[ratios.len() / 2]
    };
    let param = |name, at| received.param(name, at).unwrap();
    let cc = |number, at| f64::from(received.cc(16, number, at).unwrap());
    let ratios = [
        typical(&|at, bpm| param("Tempo", at) / bpm),
        typical(&|at, bpm| cc(25, at) * 2.0 / bpm),
        typical(&|at, _| param("Confidence", at)),
        typical(&|at, _| cc(26, at) / 127.0),
    ];
    assert!(ratios.iter().all(|ratio| (0.9..1.1).contains(ratio)), "{ratios:?}");
    Ok(())
}

fn sends_only_its_own_messages_and_at_most_300_a_second(bundle: &Path) -> Result<()> {
    let midi = whole_example(bundle)?.0.received.midi;
    let mut heads: Vec<_> = midi.iter().map(|sent| (sent.bytes[0], sent.bytes[1])).collect();
    heads.sort();
    heads.dedup();
    assert_eq!(heads[..4], [(0x8F, 12), (0x8F, 14), (0x9F, 12), (0x9F, 14)]);
    assert_eq!(heads[4..], [20, 21, 22, 23, 24, 25, 26, 27, 52, 53].map(|number| (0xBF, number)));
    assert!(midi.windows(301).all(|run| run[300].at - run[0].at >= EXAMPLE.sample_at(1.0)));
    Ok(())
}

fn waits_through_silence_before_the_first_note(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    track.play(&silence(20.0))?;
    assert_eq!(["Position", "Bar", "Page"].map(|name| held(&track, name)), [0.0, 1.0, 1.0]);
    Take::play(&mut track, 0.0..10.0)?.assert_followed(&track);
    Ok(())
}

fn follows_in_mono_and_stereo_at_any_rate(bundle: &Path) -> Result<()> {
    let span_s = 0.0..12.0;
    // One instance throughout, as when the user changes the project's rate.
    let mut track = rendering(bundle)?;
    for (sample_rate, channels) in [(22_050, 1), (48_000, 2), (96_000, 1), (192_000, 2)] {
        track.activate(Setup { sample_rate, channels, block_size: 256 })?;
        let take = Take { start: track.played(), span_s: span_s.clone(), sample_rate };
        track
            .play(&EXAMPLE.resampled(sample_rate)[..span_s.end as usize * sample_rate as usize])?;
        take.assert_followed(&track);
    }
    Ok(())
}

fn follows_a_piano_on_one_channel_of_two(bundle: &Path) -> Result<()> {
    let mut track = rendering(bundle)?;
    track.play_channels(&[&silence(12.0), excerpt(0.0, 12.0)])?;
    Take { start: 0, span_s: 0.0..12.0, sample_rate: EXAMPLE.sample_rate }.assert_followed(&track);
    Ok(())
}

/// Live, how soon a position arrives depends on the machine's load. So this asserts on the order
/// of the positions, and on where they end.
fn follows_live_input_at_real_time(bundle: &Path) -> Result<()> {
    const LAST_BAR: u8 = 7;
    let setup = rig::setup();
    let mut track = Track::load(bundle)?;
    track.host.load_state(&STATE)?;
    track.transport.as_mut().unwrap().playing = false;
    track.activate(setup)?;
    // Never making up for lost time keeps the plugin from taking this for a render.
    let play = |track: &mut Track, block: &[f32]| {
        thread::sleep(Duration::from_secs(block.len() as u64) / setup.sample_rate);
        track.play(block).map(|output| assert_eq!(output, [block; 2]))
    };
    for block in excerpt(0.0, before_bar(LAST_BAR.into()) + 0.8).chunks(setup.block_size) {
        play(&mut track, block)?;
    }
    for block in silence(60.0).chunks(setup.block_size) {
        if held(&track, "Bar") == f64::from(LAST_BAR) {
            break;
        }
        play(&mut track, block)?;
    }

    let bars = &track.received.params["Bar"];
    assert!(bars.is_sorted_by_key(|&(_, bar)| bar) && bars.len() > 2, "{bars:?}");
    for &(at, bar) in &bars[1..] {
        assert!(at >= EXAMPLE.sample_at(before_bar(bar as u32) - 0.3), "bar {bar} came too soon");
    }
    assert_eq!(held(&track, "Bar"), f64::from(LAST_BAR));
    assert_eq!(track.received.cc(16, 53, track.played()), Some(LAST_BAR));
    Ok(())
}
