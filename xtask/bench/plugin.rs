//! The built plugin in a host that keeps to the clock.

use crate::{COMMAND, quantile};
use anyhow::Result;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};
use volti::{Score, Tracker};
use xtask::bundle;
use xtask::example::{self, Performance};
use xtask::host::{self, Block, Output, Setup};

const SETUP: Setup = Setup { sample_rate: 48_000, block_size: 64, channels: 2 };
const PLAYED_S: usize = 20;
/// The controller with the bar, on channel 16.
const BAR_CC: [u8; 2] = [0xBF, 53];

fn duration(samples: usize) -> Duration {
    Duration::from_secs_f64(samples as f64 / f64::from(SETUP.sample_rate))
}

pub fn live(folder: &Path) -> Result<()> {
    let library = bundle::library_in(&std::env::current_exe()?.with_file_name(""));
    let bundles = bundle::pack(&library, folder)?;
    let example = Performance::load()?;
    let sound = opening(&example);

    let (mut tracker, mut bars) =
        (Tracker::new(Arc::new(Score::open(example::score())?), SETUP.sample_rate)?, Vec::new());
    tracker.push(&sound, |now| bars.push((Duration::from_secs_f64(now.time.0), now.bar)));
    println!("From a downbeat to the follower's new bar: {:.1?}", delay(&example, &bars));

    for (format, bundle) in [("CLAP", &bundles.clap), ("VST3", &bundles.vst3)] {
        let Played { mut calls, bars } = play(bundle, &sound)?;
        let mean = calls.iter().sum::<Duration>() / calls.len() as u32;
        let share = 100.0 * mean.div_duration_f64(duration(SETUP.block_size));
        let rare = quantile(&mut calls, 0.999);
        println!(
            "{format} process call: mean {mean:.1?} ({share:.2}% of a block), 99.9% {rare:.0?}"
        );
        println!("{format} from a downbeat to its CC: {:.1?}", delay(&example, &bars));
    }
    Ok(())
}

/// The start of the example at the host's rate.
fn opening(example: &Performance) -> Vec<f32> {
    let step = f64::from(example.sample_rate) / f64::from(SETUP.sample_rate);
    let sample = |index: usize| {
        let at = index as f64 * step;
        let (before, after) = (example.samples[at as usize], example.samples[at as usize + 1]);
        before + (after - before) * at.fract() as f32
    };
    (0..PLAYED_S * SETUP.sample_rate as usize).map(sample).collect()
}

struct Played {
    calls: Vec<Duration>,
    /// Each bar that was sent, with the end of its block: a host has it no sooner.
    bars: Vec<(Duration, u32)>,
}

fn play(bundle: &Path, sound: &[f32]) -> Result<Played> {
    let mut host = host::load(bundle)?;
    host.load_state(&xtask::preset::state(Path::new(COMMAND), &example::score())?)?;
    host.activate(SETUP)?;
    let [mut input, mut output] = [(); 2].map(|()| vec![vec![0.0; SETUP.block_size]; 2]);
    let (began, mut calls, mut bars) = (Instant::now(), Vec::new(), Vec::new());
    for (block, number) in sound.chunks_exact(SETUP.block_size).zip(1..) {
        let end = duration(number * SETUP.block_size);
        std::thread::sleep(end.saturating_sub(began.elapsed()));
        input.iter_mut().for_each(|channel| channel.copy_from_slice(block));
        let block = Block { input: &mut input, output: &mut output, transport: None, events: &[] };
        let called = Instant::now();
        host.process(block, &mut |_, event| match event {
            Output::Midi([status, number, bar]) if [status, number] == BAR_CC => {
                bars.push((end, bar.into()));
            }
            _ => {}
        })?;
        calls.push(called.elapsed());
    }
    Ok(Played { calls, bars })
}

/// The median time from a bar's first note until that bar is reported.
fn delay(example: &Performance, bars: &[(Duration, u32)]) -> Duration {
    let delay = |downbeat: &example::Onset| {
        let played = Duration::from_secs_f64(downbeat.time_s);
        let near = |time: Duration| time.abs_diff(played) < Duration::from_secs(1);
        let reported = bars.iter().find(|&&(time, bar)| bar == downbeat.bar && near(time));
        reported.map_or(Duration::MAX, |(time, _)| time.saturating_sub(played))
    };
    let downbeats = example.downbeats();
    let heard = downbeats[1..].iter().filter(|downbeat| downbeat.time_s < PLAYED_S as f64 - 1.0);
    quantile(&mut heard.map(delay).collect::<Vec<_>>(), 0.5)
}
