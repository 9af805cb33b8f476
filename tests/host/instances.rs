//! Many plugins in one host.

use crate::rig::{BUNDLES, EXAMPLE, excerpt, rendering};
use crate::truth::Take;
use anyhow::Result;

#[test]
fn sixteen_instances_each_follow_their_own_player() -> Result<()> {
    const TURN_S: f64 = 0.25;
    const TURNS: usize = 48;
    let bundles = [&BUNDLES.clap, &BUNDLES.vst3].into_iter().cycle().take(16);
    let mut tracks = bundles.map(|bundle| rendering(bundle)).collect::<Result<Vec<_>>>()?;
    for turn in 0..TURNS {
        // Each player starts a turn after the one before.
        for (late, track) in tracks.iter_mut().enumerate().take(turn + 1) {
            let from_s = (turn - late) as f64 * TURN_S;
            track.pass(excerpt(from_s, from_s + TURN_S))?;
        }
    }
    for (late, track) in tracks.iter().enumerate() {
        let span_s = 0.0..(TURNS - late) as f64 * TURN_S;
        Take { start: 0, span_s, sample_rate: EXAMPLE.sample_rate }.assert_followed(track);
    }
    Ok(())
}
