//! An offline render gives the positions of `volti follow`.

use crate::rig::{self, COMMAND, EXAMPLE, OUTPUTS, STATE, excerpt, rendering, rendering_with};
use crate::truth::{QUARTERS, Take};
use anyhow::Result;
use std::path::Path;
use std::process::Command;
use xtask::example;
use xtask::host::{Received, Setup, Track};

in_both_formats!(
    equals_the_command_at_any_block_size,
    does_not_depend_on_what_was_played_before,
    drops_nothing_when_the_host_does_not_announce_it,
);

/// Blocks of one sample show every position, so they are compared with the command's rows. Longer
/// blocks must send the very same MIDI, and end on the very same parameters.
fn equals_the_command_at_any_block_size(bundle: &Path) -> Result<()> {
    let render = |block_size| -> Result<Received> {
        let mut track = rendering_with(bundle, &STATE, Setup { block_size, ..rig::setup() })?;
        track.play(&EXAMPLE.samples)?;
        Ok(track.received)
    };
    let finest = render(1)?;
    assert_equals_the_command(&finest)?;
    for block_size in [64, 441, 4096] {
        let received = render(block_size)?;
        assert!(received.midi == finest.midi, "the MIDI differs in blocks of {block_size}");
        for end in (0..EXAMPLE.samples.len()).step_by(block_size).chain([EXAMPLE.samples.len()]) {
            let held = |by: &Received| OUTPUTS.map(|name| by.param(name, end).unwrap_or(0.0));
            assert_eq!(held(&received), held(&finest), "at {end} in blocks of {block_size}");
        }
    }
    Ok(())
}

fn assert_equals_the_command(received: &Received) -> Result<()> {
    /// More than the rounding of a row's time, and less than the time to the next row.
    const MID_FRAME_S: f64 = 0.005;
    let mut follow = Command::new(COMMAND);
    let output = follow.arg("follow").args([example::score(), example::recording()]).output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let csv = String::from_utf8(output.stdout)?;
    let mut rows = csv.lines();
    assert_eq!(rows.next(), Some("time_s,quarter,bar,beat,page,tempo_bpm,confidence,state"));
    let mut end = 0;
    for row in rows {
        let cells: Vec<_> = row.split(',').collect();
        end = EXAMPLE.sample_at(cells[0].parse::<f64>()? + MID_FRAME_S);
        for (name, cell) in OUTPUTS.into_iter().zip(&cells[1..]) {
            let scale = if name == "Position" { QUARTERS } else { 1.0 };
            let sent = received.param(name, end).unwrap_or(0.0) * scale;
            assert!(prints_as(sent, cell)?, "{name} is {sent} where the command has {row}");
        }
    }
    assert!(end + EXAMPLE.sample_at(0.02) > EXAMPLE.samples.len(), "the command stopped early");
    Ok(())
}

/// Equal to within one in the last decimal printed. An empty cell is a parameter at rest.
fn prints_as(value: f64, cell: &str) -> Result<bool> {
    let printed = if cell.is_empty() { 0.0 } else { cell.parse()? };
    let last_decimal =
        cell.split_once('.').map_or(0.0, |(_, tail)| 0.1_f64.powi(tail.len() as i32));
    Ok((value - printed).abs() <= last_decimal + 1e-9)
}

fn does_not_depend_on_what_was_played_before(bundle: &Path) -> Result<()> {
    let sound = excerpt(0.0, 10.0);
    let mut fresh = rendering(bundle)?;
    fresh.play(sound)?;

    let mut used = Track::load(bundle)?;
    used.host.load_state(&STATE)?;
    used.activate(rig::setup())?;
    used.play(excerpt(42.0, 48.0))?;
    used.host.set_offline(true)?;
    let start = used.played();
    used.play(sound)?;

    for end in (EXAMPLE.sample_at(0.1)..sound.len()).step_by(rig::setup().block_size) {
        let held =
            |track: &Track, end| OUTPUTS.map(|name| track.received.param(name, end).unwrap_or(0.0));
        assert_eq!(held(&used, start + end), held(&fresh, end), "at sample {end}");
    }
    Ok(())
}

/// Each block is longer than the follower's backlog, so it is a render however slow the machine.
fn drops_nothing_when_the_host_does_not_announce_it(bundle: &Path) -> Result<()> {
    let mut track = Track::load(bundle)?;
    track.host.load_state(&STATE)?;
    track.activate(Setup { block_size: EXAMPLE.sample_at(6.0), ..rig::setup() })?;
    Take::play(&mut track, 0.0..30.0)?.assert_followed_by_cc(&track, 16);
    Ok(())
}
