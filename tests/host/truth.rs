//! Holds what a host has received against the example's known positions.

use crate::rig::{EXAMPLE, excerpt};
use anyhow::Result;
use std::ops::Range;
use xtask::example::Onset;
use xtask::host::{Received, Track};

/// 32 bars of 3/4, the first 16 of them twice.
pub const QUARTERS: f64 = 144.0;
/// The time that the follower gets to find a player who has jumped.
const FINDING_S: f64 = 3.0;
/// Each onset is checked this long after it sounds, which is before the next one.
const SETTLING_S: f64 = 0.15;
/// The share of onsets that must be right, as for the corpus.
const SHARE: f64 = 0.95;

/// When a bar is first played, less a moment so that its first note is whole.
pub fn before_bar(bar: u32) -> f64 {
    EXAMPLE.onsets.iter().find(|onset| onset.bar == bar).unwrap().time_s - 0.05
}

/// A stretch of the example that has been played on a track.
pub struct Take {
    /// Where it began on the track's clock.
    pub start: usize,
    pub span_s: Range<f64>,
    /// The track's samples for each second of the example.
    pub sample_rate: u32,
}

impl Take {
    pub fn play(track: &mut Track, span_s: Range<f64>) -> Result<Self> {
        let start = track.played();
        track.play(excerpt(span_s.start, span_s.end))?;
        Ok(Self { start, span_s, sample_rate: EXAMPLE.sample_rate })
    }

    /// Position, Bar, Beat and Page are right from the first note.
    #[track_caller]
    pub fn assert_followed(&self, track: &Track) {
        self.assert_mostly(0.0, |onset, at| Place::in_params(&track.received, at).is(onset));
    }

    /// They are right once the follower has had time to search.
    #[track_caller]
    pub fn assert_found(&self, track: &Track) {
        self.assert_mostly(FINDING_S, |onset, at| Place::in_params(&track.received, at).is(onset));
    }

    /// The default controllers are right from the first note.
    #[track_caller]
    pub fn assert_followed_by_cc(&self, track: &Track, channel: u8) {
        self.assert_mostly(0.0, |onset, at| Place::in_cc(&track.received, channel, at).is(onset));
    }

    #[track_caller]
    fn assert_mostly(&self, grace_s: f64, is_right: impl Fn(&Onset, usize) -> bool) {
        let restart_s = EXAMPLE.onsets.iter().find(|onset| onset.passage > 0).unwrap().time_s;
        let counts = |onset: &&Onset| {
            (self.span_s.start + grace_s..self.span_s.end - SETTLING_S).contains(&onset.time_s)
                && !(restart_s..restart_s + FINDING_S).contains(&onset.time_s)
        };
        let (right, wrong): (Vec<&Onset>, _) =
            EXAMPLE.onsets.iter().filter(counts).partition(|onset| {
                let since_s = onset.time_s + SETTLING_S - self.span_s.start;
                is_right(onset, self.start + (since_s * f64::from(self.sample_rate)) as usize)
            });
        let all = right.len() + wrong.len();
        assert!(all >= 10, "the take is too short to judge");
        let times_s: Vec<_> = wrong.iter().map(|onset| onset.time_s).collect();
        let allowed = ((1.0 - SHARE) * all as f64).ceil() as usize;
        assert!(wrong.len() <= allowed, "of {all} onsets, those at {times_s:?} s are missed");
    }
}

struct Place {
    quarter: f64,
    bar: f64,
    beat: f64,
    page: f64,
}

impl Place {
    fn in_params(received: &Received, at: usize) -> Self {
        let param = |name| received.param(name, at).unwrap_or(0.0);
        let quarter = param("Position") * QUARTERS;
        Self { quarter, bar: param("Bar"), beat: param("Beat"), page: param("Page") }
    }

    fn in_cc(received: &Received, channel: u8, at: usize) -> Self {
        let cc = |number| received.cc(channel, number, at).map_or(f64::NAN, f64::from);
        Self {
            quarter: (cc(20) * 128.0 + cc(52)) / 16_383.0 * QUARTERS,
            bar: cc(21) * 128.0 + cc(53),
            beat: cc(22) + cc(23) / 128.0,
            page: cc(24),
        }
    }

    /// At the onset, or gliding on from it by less than an eighth note.
    fn is(&self, onset: &Onset) -> bool {
        let gliding = |ahead: f64| (-0.02..0.5).contains(&ahead);
        (self.bar, self.page) == (onset.bar.into(), onset.page.into())
            && gliding(self.quarter - onset.quarter)
            && gliding(self.beat - (1.0 + onset.quarter % 3.0))
    }
}
