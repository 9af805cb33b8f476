//! Plays the example through the plugin, and shows what the host receives.

use crate::example::{Onset, Performance};
use crate::host::{Received, Setup, Track};
use anyhow::{Result, ensure};
use std::io::Write;
use std::path::Path;
use std::thread;
use std::time::Duration;

const BLOCK_SIZE: usize = 128;
/// Blocks between two redraws of the running line.
const REDRAW_BLOCKS: usize = 32;
/// How many times real time a person watches it at.
const WATCHING_SPEED: u32 = 5;
/// A bar counts as found if the host hears of it this close to its first note.
const ON_TIME_S: f64 = 0.3;
const METER_WIDTH: usize = 20;

/// Runs the demo on a bundle and a state that holds the example's score.
///
/// It prints a line for each bar. On a terminal, it also takes its time and keeps the line moving.
pub fn run(bundle: &Path, state: &[u8], terminal: bool, out: &mut impl Write) -> Result<()> {
    let example = Performance::load()?;
    let mut track = Track::load(bundle)?;
    track.host.load_state(state)?;
    track.host.set_offline(true)?;
    let sample_rate = example.sample_rate;
    track.activate(Setup { sample_rate, block_size: BLOCK_SIZE, channels: 2 })?;

    let name = bundle.file_name().unwrap_or_default().display();
    writeln!(out, "\nPetzold's Minuet in G, with rubato, wrong notes, a repeat and a restart,")?;
    writeln!(out, "played silently through {name}. These are the parameters its host receives:\n")?;
    writeln!(out, "  Time  Bar  Beat  Page  Tempo  Confidence  Position")?;

    let block_time = Duration::from_secs(BLOCK_SIZE as u64) / sample_rate;
    let mut last = Readout::default();
    for (index, block) in example.samples.chunks(BLOCK_SIZE).enumerate() {
        track.pass(block)?;
        let now = Readout::of(&track, sample_rate);
        if now.has_begun() && (now.bar != last.bar || !last.has_begun()) {
            let start = if terminal { "\r" } else { "" };
            writeln!(out, "{start}{}", format!("{now}  {}", now.remark(&last)).trim_end())?;
        } else if terminal && index % REDRAW_BLOCKS == 0 {
            write!(out, "\r{now}")?;
            out.flush()?;
            thread::sleep(block_time * REDRAW_BLOCKS as u32 / WATCHING_SPEED);
        }
        last = now;
    }
    writeln!(out, "{}{last}\n", if terminal { "\r" } else { "" })?;
    summarise(&example, &track.received, out)
}

/// The output parameters at one moment.
#[derive(Default)]
struct Readout {
    time_s: f64,
    bar: f64,
    beat: f64,
    page: f64,
    tempo: f64,
    confidence: f64,
    position: f64,
}

impl Readout {
    fn of(track: &Track, sample_rate: u32) -> Self {
        let [bar, beat, page, tempo, confidence, position] =
            ["Bar", "Beat", "Page", "Tempo", "Confidence", "Position"]
                .map(|name| track.received.param(name, track.played()).unwrap_or(0.0));
        let time_s = track.played() as f64 / f64::from(sample_rate);
        Self { time_s, bar, beat, page, tempo, confidence, position }
    }

    fn has_begun(&self) -> bool {
        self.position > 0.0
    }

    fn remark(&self, before: &Self) -> &'static str {
        match (self.bar < before.bar, self.position < before.position) {
            (_, true) => "goes back",
            (true, false) => "repeat",
            _ if before.has_begun() && self.page > before.page => "new page",
            _ => "",
        }
    }
}

impl std::fmt::Display for Readout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { time_s, bar, beat, page, tempo, confidence, position } = self;
        let meter = "#".repeat((position * METER_WIDTH as f64).round() as usize);
        let (beat, percent) = (beat.floor(), confidence * 100.0);
        write!(f, "{time_s:4.1} s {bar:4} {beat:5} {page:5} {tempo:6.0} {percent:10.0}%  ")?;
        write!(f, "{meter:.<METER_WIDTH$}")
    }
}

/// Holds what was received against what was played.
fn summarise(example: &Performance, received: &Received, out: &mut impl Write) -> Result<()> {
    // The first bar is shown before anything is played.
    let downbeats = &example.downbeats()[1..];
    let changes = received.params.get("Bar").map_or(&[][..], Vec::as_slice);
    let error_s = |onset: &Onset| {
        let arrivals = changes.iter().filter(|&&(_, bar)| bar == f64::from(onset.bar));
        let times_s = arrivals.map(|&(at, _)| at as f64 / f64::from(example.sample_rate));
        times_s.map(|time_s| (time_s - onset.time_s).abs()).fold(f64::INFINITY, f64::min)
    };
    let mut errors_s: Vec<_> = downbeats.iter().map(error_s).collect();
    errors_s.sort_by(f64::total_cmp);
    let (bars, median_s) = (errors_s.len(), errors_s[errors_s.len() / 2]);
    let on_time = errors_s.partition_point(|&error_s| error_s <= ON_TIME_S);
    ensure!(median_s <= ON_TIME_S, "the plugin found only {on_time} of {bars} bar lines");

    let [limit_ms, median_ms] = [ON_TIME_S, median_s].map(|seconds| (seconds * 1000.0).round());
    let messages = received.midi.len();
    write!(
        out,
        "{on_time} of {bars} bar lines reached the host within {limit_ms} ms of being played"
    )?;
    writeln!(out, " (median {median_ms} ms).")?;
    writeln!(out, "The position also went out as {messages} MIDI control changes.")?;
    writeln!(out, "The audio passed through bit for bit.\n")?;
    writeln!(out, "To use it in your DAW: cargo xtask install")?;
    Ok(())
}
