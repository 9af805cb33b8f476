//! Tapping the beat, and playing along.

use crate::rig::{self, held, rendering_with, silence, state_with};
use anyhow::Result;
use serde_json::json;
use std::path::Path;

in_both_formats!(taps_drive_the_position_and_the_accompaniment_and_leave_no_note_hanging);

fn taps_drive_the_position_and_the_accompaniment_and_leave_no_note_hanging(
    bundle: &Path,
) -> Result<()> {
    let settings = json!({ "follow": { "method": "conductor" }, "play_along": { "parts": [1] } });
    let mut track = rendering_with(bundle, &state_with(&settings)?, rig::setup())?;
    track.play(&silence(0.5))?;
    for beat in 0..7 {
        if beat % 2 == 0 {
            track.set("Tap", "On")?;
        } else {
            track.set("Tap", "Off")?;
            track.send_midi([0xB0, 82, 127]);
        }
        track.play(&silence(if beat < 6 { 0.6 } else { 0.2 }))?;
    }
    assert_eq!(held(&track, "Bar"), 3.0);
    assert!((held(&track, "Tempo") - 100.0).abs() < 5.0, "{}", held(&track, "Tempo"));

    track.set("Follow", "Off")?;
    track.play(&silence(0.1))?;
    let count =
        |status| track.received.midi.iter().filter(|message| message.bytes[0] == status).count();
    assert!(count(0x90) >= 12 && count(0x90) == count(0x80), "{} and {}", count(0x90), count(0x80));
    Ok(())
}
