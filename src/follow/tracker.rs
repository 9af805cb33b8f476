//! The one way from samples to positions, for the plugin, the command and the tests alike.

use super::beam::BeamFollower;
use super::follower::Follower;
use super::{Position, Settings, State};
use crate::score::Score;
use crate::signal::{Framer, UnsupportedRate};
use crate::time::{Quarters, Seconds};
use std::sync::Arc;

/// Follows mono audio through a score. It has no threads, clocks or files, and gives the same
/// positions for the same audio however that is divided into blocks.
pub struct Tracker {
    score: Arc<Score>,
    sample_rate: f64,
    framer: Framer,
    follower: Box<dyn Follower>,
}

impl Tracker {
    /// A tracker that waits for the player at the start of the score, or anywhere else in it.
    pub fn new(score: Arc<Score>, sample_rate: u32) -> Result<Self, UnsupportedRate> {
        Ok(Self {
            framer: Framer::new(sample_rate)?,
            sample_rate: f64::from(sample_rate),
            follower: Box::new(BeamFollower::new(&score)),
            score,
        })
    }

    /// Takes any number of samples and calls `each` for every 10 ms that they complete.
    pub fn push(&mut self, mono: &[f32], mut each: impl FnMut(Position)) {
        self.framer.push(mono, |hop, used| {
            let estimate = self.follower.hear(hop);
            let place = self.score.place(estimate.quarter);
            let bar = &self.score.bars[self.score.bar_index_at(estimate.quarter)];
            each(Position {
                time: Seconds(used as f64 / self.sample_rate),
                quarter: (estimate.state != State::Waiting).then_some(estimate.quarter),
                bar: place.bar,
                beat: place.beat,
                page: place.page,
                tempo_bpm: estimate.quarters_a_minute / bar.beat_length.0,
                confidence: estimate.confidence,
                state: estimate.state,
            });
        });
    }

    /// Forgets the player and waits for them at `from`, or at the start.
    pub fn restart(&mut self, from: Option<Quarters>) {
        self.follower.restart(from.unwrap_or_default());
    }

    /// Says that the audio has jumped, so that the player may be anywhere.
    pub fn search(&mut self) {
        self.follower.search();
    }

    /// Takes the same notes with other marks, and keeps the place.
    pub(crate) fn remark(&mut self, score: Arc<Score>) {
        self.score = score;
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        self.follower.configure(settings);
    }
}
