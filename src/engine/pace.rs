//! Recognises a render that the host does not announce: audio keeps arriving faster than the clock.

use crate::time::Seconds;
use std::time::Instant;

/// Audio gains a lead only beyond this many times real time, so clock drift never adds up.
const FAST: f64 = 1.5;
/// The lead that makes a render: more than a host buffers ahead, less than the follower's backlog.
const RENDER_LEAD_S: f64 = 1.0;
/// Bounds how long live audio after a render is still taken for one.
const MAX_LEAD_S: f64 = 1.5;

#[derive(Default)]
pub(super) struct Pace {
    last_block: Option<Instant>,
    lead_s: f64,
    /// The audio since there last was no lead.
    pub fast_for: Seconds,
}

impl Pace {
    /// Whether audio has been ahead of the clock for longer than a host buffers.
    pub fn may_be_render(&self) -> bool {
        self.fast_for.0 > 0.6 * RENDER_LEAD_S
    }

    /// Notes a block that arrived at `now`, and tells whether it is part of a render.
    pub fn is_render(&mut self, now: Instant, block: Seconds) -> bool {
        let elapsed_s = self.last_block.replace(now).map_or(0.0, |last| (now - last).as_secs_f64());
        let left_s = (self.lead_s - FAST * elapsed_s).max(0.0);
        self.fast_for = if left_s > 0.0 { self.fast_for + block } else { Seconds(0.0) };
        self.lead_s = (left_s + block.0).min(MAX_LEAD_S);
        self.lead_s > RENDER_LEAD_S
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    /// The verdict on each of a run of 10 ms blocks, which arrive after these gaps.
    fn verdicts(gaps_ms: impl IntoIterator<Item = u64>) -> Vec<bool> {
        let (mut pace, mut now) = (Pace::default(), Instant::now());
        let verdict = |gap_ms| {
            now += Duration::from_millis(gap_ms);
            pace.is_render(now, Seconds(0.01))
        };
        gaps_ms.into_iter().map(verdict).collect()
    }

    #[test]
    fn half_a_second_buffered_ahead_is_live() {
        let bursts = (0..10_000).map(|block| if block % 50 == 0 { 500 } else { 0 });
        assert!(!verdicts(bursts).contains(&true));
    }

    #[test]
    fn a_fast_audio_clock_is_live() {
        assert!(!verdicts([9; 10_000]).contains(&true));
    }

    #[test]
    fn ten_times_real_time_is_a_render_until_the_pace_drops() {
        let verdicts = verdicts([[1; 1000], [10; 1000]].concat());
        assert!(!verdicts[120..1000].contains(&false));
        assert!(!verdicts[1110..].contains(&true));
    }
}
