//! Panics and stalls inside the built plugin: the audio passes, and the show goes on.

use crate::drill::{Drill, until};
use crate::rig::{self, excerpt, rendering, rendering_with, silence, state_with};
use crate::truth::{Take, before_bar};
use anyhow::Result;
use serde_json::{Value, json};
use std::net::UdpSocket;
use std::path::Path;
use xtask::host::Track;
use xtask::soak::Troubles;

in_both_formats!(
    follows_again_after_a_panic_of_the_follower,
    sends_again_after_a_panic_of_the_network,
    a_panic_opens_the_relay_and_it_turns_again,
    a_panic_of_the_export_loses_no_take,
    a_stalled_follower_drops_frames_and_no_audio,
    blocked_outputs_and_a_dead_receiver_delay_no_turn,
);

fn live(bundle: &Path, settings: &Value) -> Result<Track> {
    let mut track = Track::load(bundle)?;
    track.host.load_state(&state_with(settings)?)?;
    track.activate(rig::setup())?;
    Ok(track)
}

/// Plays silence, slower than real time, until something is so.
fn play_until(track: &mut Track, what: &str, is_so: impl Fn(&Track) -> Result<bool>) -> Result<()> {
    until(what, || track.pass(&silence(0.03)).and_then(|()| is_so(track)))
}

fn turn(track: &mut Track) -> Result<()> {
    ["On", "Off"].iter().try_for_each(|text| track.set("Next page", text))
}

/// Removes the plugin, and returns what it had to tell.
fn troubles(track: Track, drill: &Drill) -> Troubles {
    drop(track);
    Troubles::in_log(&drill.log())
}

fn follows_again_after_a_panic_of_the_follower(bundle: &Path) -> Result<()> {
    Drill::run(|drill| {
        let mut track = rendering(bundle)?;
        track.pass(excerpt(0.0, before_bar(16)))?;
        drill.order("follower", "panic")?;
        track.pass(excerpt(before_bar(16), before_bar(17)))?;
        Take::play(&mut track, before_bar(17)..before_bar(22) + 0.5)?.assert_found(&track);
        assert_eq!(troubles(track, drill).faults, 1);
        Ok(())
    })
}

fn sends_again_after_a_panic_of_the_network(bundle: &Path) -> Result<()> {
    Drill::run(|drill| {
        let socket = UdpSocket::bind("127.0.0.1:0")?;
        socket.set_nonblocking(true)?;
        let osc = json!({ "is_on": true, "address": socket.local_addr()?.to_string() });
        drill.order("network", "panic")?;
        let mut track = live(bundle, &json!({ "network": { "osc": osc } }))?;
        play_until(&mut track, "a datagram", |_| Ok(socket.recv(&mut [0; 256]).is_ok()))?;
        assert_eq!(troubles(track, drill).faults, 1);
        Ok(())
    })
}

fn a_panic_opens_the_relay_and_it_turns_again(bundle: &Path) -> Result<()> {
    Drill::run(|drill| {
        let mut track = live(bundle, &json!({ "relay": { "is_armed": true, "pulse_ms": 2000 } }))?;
        turn(&mut track)?;
        play_until(&mut track, "the contact to close", |_| Ok(drill.relay()?.0 == 1))?;
        drill.order("relay", "panic")?;
        play_until(&mut track, "the contact to open", |_| {
            Ok(drill.is_carried_out("relay") && !drill.relay()?.1)
        })?;
        turn(&mut track)?;
        play_until(&mut track, "the next turn", |_| Ok(drill.relay()?.0 == 2))?;
        assert_eq!(troubles(track, drill).faults, 1);
        assert_eq!(drill.relay()?, (2, false), "removing the plugin opens it");
        Ok(())
    })
}

fn a_panic_of_the_export_loses_no_take(bundle: &Path) -> Result<()> {
    Drill::run(|drill| {
        let state = state_with(&json!({ "export": { "folder": drill.folder.join("takes") } }))?;
        let mut track = rendering_with(bundle, &state, rig::setup())?;
        drill.order("export", "panic")?;
        track.pass(excerpt(0.0, 8.0))?;
        track.activate(rig::setup())?;
        assert!(drill.is_carried_out("export") && !drill.folder.join("takes").exists());
        drop(track);
        assert!(drill.folder.join("Volti/Alignments/example.csv").exists());
        Ok(())
    })
}

fn a_stalled_follower_drops_frames_and_no_audio(bundle: &Path) -> Result<()> {
    Drill::run(|drill| {
        let mut track = live(bundle, &json!({}))?;
        drill.order("follower", "7")?;
        let mut sound = excerpt(0.0, 70.0).chunks(rig::EXAMPLE.sample_at(0.07));
        until("bar 8", || {
            sound.next().map(|part| track.pass(part)).transpose()?;
            Ok(rig::held(&track, "Bar") >= 8.0)
        })?;
        assert!(troubles(track, drill).dropped_frames > 0);
        Ok(())
    })
}

fn blocked_outputs_and_a_dead_receiver_delay_no_turn(bundle: &Path) -> Result<()> {
    Drill::run(|drill| {
        let closed = UdpSocket::bind("127.0.0.1:0")?.local_addr()?.to_string();
        let network = json!({ "osc": { "is_on": true, "address": closed } });
        drill.order("relay", "4")?;
        let mut track =
            live(bundle, &json!({ "network": network, "relay": { "is_armed": true } }))?;
        play_until(&mut track, "the relay to block", |_| Ok(drill.is_carried_out("relay")))?;
        turn(&mut track)?;
        play_until(&mut track, "the turn", |track| {
            Ok(track.received.midi.iter().any(|midi| midi.bytes[..2] == [0x9F, 14]))
        })?;
        assert_eq!(troubles(track, drill), Troubles::default());
        Ok(())
    })
}
