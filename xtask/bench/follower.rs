//! The tracker's time and memory, on one thread.

use anyhow::Result;
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;
use volti::{AudioFile, Score, Tracker};
use xtask::paced::quantile;

fn tracker(score: &Path, rate: u32) -> Result<Tracker> {
    Ok(Tracker::new(Arc::new(Score::open(score)?), rate)?)
}

fn push(tracker: &mut Tracker, sound: &[f32]) {
    tracker.push(sound, |position| _ = black_box(position));
}

/// Returns the recording's sample rate and sound.
pub fn speed(score: &Path, audio: &Path) -> Result<(u32, Vec<f32>)> {
    let began = Instant::now();
    let mut file = AudioFile::open(audio)?;
    let (rate, mut sound) = (file.sample_rate(), Vec::new());
    let mut tracker = tracker(score, rate)?;
    while let Some(block) = file.next_block()? {
        push(&mut tracker, block);
        sound.extend(block);
    }
    let speed = sound.len() as f64 / f64::from(rate) / began.elapsed().as_secs_f64();
    println!("Speed, with loading and decoding: {speed:.0} times real time");
    Ok((rate, sound))
}

pub fn frames(name: &str, score: &Path, rate: u32, sound: &[f32]) -> Result<()> {
    let mut tracker = tracker(score, rate)?;
    let time = |frame| {
        let began = Instant::now();
        push(&mut tracker, frame);
        began.elapsed()
    };
    let mut times: Vec<_> = sound.chunks(rate as usize / 100).map(time).collect();
    let [median, rare, worst] = [0.5, 0.999, 1.0].map(|share| quantile(&mut times, share));
    println!("A frame, on {name}: median {median:.0?}, 99.9% {rare:.0?}, longest {worst:.0?}");
    Ok(())
}

/// Plays the recording over and over, so the player also jumps back each time.
pub fn memory(score: &Path, rate: u32, sound: &[f32]) -> Result<()> {
    let mut tracker = tracker(score, rate)?;
    let mut seconds = sound.chunks(rate as usize).cycle();
    let [first, rest] = [10, 110].map(|minutes| {
        let play = || seconds.by_ref().take(60 * minutes).for_each(|part| push(&mut tracker, part));
        allocation_counter::measure(play).bytes_current / 1000
    });
    println!("Memory gained: {first} kB in the first ten minutes, {rest} kB more in two hours");
    Ok(())
}

pub fn loading(score: &Path) -> Result<()> {
    let began = Instant::now();
    black_box(tracker(score, 48_000)?);
    let name = score.file_name().unwrap_or_default().display();
    println!("Ready to follow {name}: {:.0?}", began.elapsed());
    Ok(())
}
