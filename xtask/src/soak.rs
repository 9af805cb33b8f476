//! What an evening asks of the built plugin: many instances, long hours and a busy computer.

use crate::bundle::{self, Bundles};
use crate::example::{self, Performance};
use crate::host::{Received, Setup, Track};
use crate::paced::{self, SETUP};
use crate::preset;
use anyhow::{Result, ensure};
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{fs, thread};

/// The command of the process that [`run`] starts.
pub const TRIALS: &str = "soak-trials";
const INSTANCES: usize = 16;
const HOURS: usize = 3;
const BUSY_MINUTES: usize = 10;

/// What plugins have logged on being deactivated, each once.
#[derive(Debug, Default, PartialEq)]
pub struct Troubles {
    /// Of 10 ms, which the follower never heard.
    pub dropped_frames: u64,
    /// Panics that were caught.
    pub faults: u64,
}

impl Troubles {
    /// Sums up what they wrote to standard error.
    pub fn in_log(log: &str) -> Self {
        let total = |words: &str| {
            let number = |rest: &str| rest.split([',', '\n']).next()?.trim().parse::<u64>().ok();
            log.split(words).skip(1).filter_map(number).sum()
        };
        Self { dropped_frames: total("dropped frames"), faults: total("errors recovered from") }
    }
}

/// Takes about 14 minutes, in a process of its own, so that its standard error can be read.
pub fn run(command: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (folder, log) = (folder.path(), folder.path().join("log"));
    fs::write(
        folder.join("state"),
        preset::state_exporting_to(command, &example::score(), folder)?,
    )?;
    let mut trials = Command::new(std::env::current_exe()?);
    trials.arg(TRIALS).arg(folder).env_remove("NICE_LOG").stderr(File::create(&log)?);
    let status = trials.status()?;
    ensure!(status.success(), "the trials ended with {status}\n{}", fs::read_to_string(log)?);
    Ok(())
}

/// The three trials, with the folder that [`run`] has prepared.
pub fn trials(folder: &Path, out: &mut impl Write) -> Result<()> {
    let bundles = Bundles::under(&bundle::target()?);
    let (state, log) = (&fs::read(folder.join("state"))?, &folder.join("log"));
    let example = Performance::load()?;
    let sound = example.resampled(SETUP.sample_rate);
    let soak = Soak { example, sound, state, log };

    let mixed: Vec<&Path> =
        (0..INSTANCES).map(|n| [&*bundles.clap, &bundles.vst3][n % 2]).collect();
    writeln!(out, "{INSTANCES} instances at real time: {}", soak.live(&mixed, 1)?)?;
    writeln!(out, "{HOURS} hours in one render: {}", soak.long(&bundles.clap)?)?;
    let times = (60 * BUSY_MINUTES * SETUP.sample_rate as usize).div_ceil(soak.sound.len());
    let report = with_every_core_busy(|| soak.live(&[&bundles.clap, &bundles.vst3], times))?;
    writeln!(out, "{BUSY_MINUTES} minutes at real time with every core busy: {report}")?;
    Ok(())
}

struct Soak<'a> {
    example: Performance,
    sound: Vec<f32>,
    state: &'a [u8],
    log: &'a Path,
}

impl Soak<'_> {
    /// Plays the example so many times, to a plugin from each bundle.
    fn live(&self, bundles: &[&Path], times: usize) -> Result<String> {
        let logged = || fs::read_to_string(self.log).unwrap_or_default();
        let tracks = bundles.iter().map(|bundle| paced::track(bundle, self.state));
        let (mut tracks, before) = (tracks.collect::<Result<Vec<_>>>()?, logged().len());
        let (mut calls, mut delays) = (Vec::new(), Vec::new());
        for _ in 0..times {
            let began = paced::duration(tracks[0].played());
            calls.extend(paced::play(&mut tracks, &self.sound)?);
            for track in &mut tracks {
                let mut bars = paced::bars_sent(track);
                bars.iter_mut().for_each(|bar| bar.0 = bar.0.saturating_sub(began));
                delays.extend(paced::delays(&self.example, &bars, f64::MAX));
                track.received = Received::default();
                ["On", "Off"].iter().try_for_each(|text| track.set("Reset", text))?;
            }
        }
        drop(tracks);
        let Troubles { dropped_frames, faults } = Troubles::in_log(&logged()[before..]);
        let on_time = delays.iter().filter(|&&delay| delay < Duration::from_millis(100)).count();
        Ok(format!(
            "{dropped_frames} dropped frames, {faults} faults, {on_time} of {} bar lines sent \
             within 100 ms.\n  Process call: {}",
            delays.len(),
            paced::describe(&mut calls)
        ))
    }

    fn long(&self, bundle: &Path) -> Result<String> {
        let mut track = Track::load(bundle)?;
        track.host.load_state(self.state)?;
        track.host.set_offline(true)?;
        track.activate(Setup { block_size: 512, ..SETUP })?;
        let mut seconds = self.sound.chunks_exact(SETUP.sample_rate as usize).cycle();
        let (mut sizes, mut minutes) = (Vec::new(), 0);
        for until in [10].into_iter().chain((1..=HOURS).map(|hour| 60 * hour)) {
            for second in seconds.by_ref().take(60 * (until - minutes)) {
                track.pass(second)?;
                track.received = Received::default();
            }
            minutes = until;
            let size = resident_mb().map_or("unknown".into(), |mb| format!("{mb:.1} MB"));
            sizes.push(format!("{size} after {minutes} minutes"));
        }
        Ok(format!("the host's memory is {}", sizes.join(", ")))
    }
}

/// Only Linux tells.
fn resident_mb() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

fn with_every_core_busy<T>(work: impl FnOnce() -> T) -> T {
    /// Also ends the load if the work panics.
    struct Done<'a>(&'a AtomicBool);
    impl Drop for Done<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
        }
    }
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        let _done = Done(&is_done);
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while !is_done.load(Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        work()
    })
}
