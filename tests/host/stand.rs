//! The music stand, as the plugin serves it.

use crate::rig::state_with;
use crate::rig::{self, excerpt};
use crate::show::play_live;
use anyhow::{Context, Result, bail};
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;
use xtask::host::Track;

in_both_formats!(the_stand_follows_and_lives_as_long_as_the_plugin);

/// Where the saved state says that the stand is.
fn saved_link(track: &mut Track) -> Result<(u16, String)> {
    let state: Value = serde_json::from_slice(&track.host.save_state()?)?;
    let saved: Value =
        serde_json::from_str(state["fields"]["volti"].as_str().context("no state")?)?;
    Ok(serde_json::from_value(json!([saved["stand"]["port"], saved["stand"]["token"]]))?)
}

fn now((port, token): &(u16, String)) -> Result<Value> {
    let mut stream = TcpStream::connect(("127.0.0.1", *port))?;
    write!(stream, "GET /{token}/now HTTP/1.0\r\n\r\n")?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer)?;
    Ok(serde_json::from_str(answer.split_once("\r\n\r\n").context("no body")?.1)?)
}

fn wait_for(link: &(u16, String), is_so: impl Fn(&Value) -> bool) -> Result<()> {
    for _ in 0..600 {
        if is_so(&now(link)?) {
            return Ok(());
        }
        sleep(Duration::from_millis(50));
    }
    bail!("the stand stays at {}", now(link)?)
}

fn the_stand_follows_and_lives_as_long_as_the_plugin(bundle: &Path) -> Result<()> {
    let mut track = Track::load(bundle)?;
    track.host.load_state(&state_with(&json!({ "stand": { "is_on": true, "port": 0 } }))?)?;
    let link = saved_link(&mut track)?;
    assert!(now(&link)?["edition"].is_u64());

    track.activate(rig::setup())?;
    play_live(&mut track, excerpt(1.0, 3.5))?;
    wait_for(&link, |now| now["place"]["quarter"].as_f64().is_some_and(|quarter| quarter >= 3.0))?;
    track.set("Next page", "On")?;
    play_live(&mut track, excerpt(3.5, 3.6))?;
    wait_for(&link, |now| now["handTurns"] == 1)?;
    track.host.deactivate();
    wait_for(&link, |now| now["place"].is_null())?;

    let state = track.host.save_state()?;
    drop(track);
    assert!(now(&link).is_err());
    let mut track = Track::load(bundle)?;
    track.host.load_state(&state)?;
    let reopened = saved_link(&mut track)?;
    assert_eq!(reopened.1, link.1);
    assert!(now(&reopened)?["edition"].is_u64());
    Ok(())
}
