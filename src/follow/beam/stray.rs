//! The rival of every hypothesis: that the sound is some other music, or from some other place.

use super::chart::Chart;
use super::hypothesis::Evidence;
use super::model::Model;
use super::timing::{Tempo, student_density};
use crate::signal::Strike;
use crate::time::Seconds;

/// How much of the pitches' history is kept at each note.
const MEMORY: f32 = 0.97;
/// Notes' worth of belief that every key is equally likely.
const OPEN_MIND: f32 = 12.0;
/// Share of any music's notes that come with the one before.
const CHORD_SHARE: f32 = 0.45;
/// Share of entries that are at the place waited for.
const AWAITED_SHARE: f32 = 0.9;

/// Expects notes like the recent ones, in no particular order.
#[derive(Clone)]
pub(crate) struct Stray {
    pub weight: f32,
    counts: [f32; 128],
    total: f32,
    last_note: Seconds,
}

/// Where the player was last known to be, which makes some places likelier than others.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub event: usize,
    /// The lasting tempo there; `None` before anything was followed.
    pub tempo: Option<f32>,
}

impl Stray {
    pub fn new() -> Self {
        Self { weight: 1.0, counts: [0.0; 128], total: 0.0, last_note: Seconds(f64::MIN) }
    }

    /// Seconds since the last clear note.
    pub fn silence_s(&self, now: Seconds) -> f32 {
        (now - self.last_note).0.clamp(0.0, 1e6) as f32
    }

    /// Chance a second that some note comes at `now`.
    pub fn pace(&self, now: Seconds, model: &Model) -> f32 {
        let gap_s = self.silence_s(now);
        let together = 2.0 * student_density(gap_s / model.chord_s) / model.chord_s;
        let apart = (0.25 / (gap_s + 0.25).powi(2)).max(0.2 * model.resume_rate);
        CHORD_SHARE * together + (1.0 - CHORD_SHARE) * apart
    }

    pub fn explain(&mut self, evidence: &Evidence) {
        let Strike { time, pitch, .. } = evidence.strike;
        let count = &self.counts[usize::from(pitch & 127)];
        let share = (count + OPEN_MIND / 60.0) / (self.total + OPEN_MIND);
        let rate = evidence.model.stray_fit * share * self.pace(time, evidence.model);
        self.weight *= 1.0 + rate * evidence.rarity_s;
        if evidence.strike.chance() > 0.5 {
            // The offset keeps unused keys from decaying into subnormal numbers.
            self.counts.iter_mut().for_each(|count| *count = *count * MEMORY + 1e-9);
            self.counts[usize::from(pitch & 127)] += 1.0;
            self.total = self.total * MEMORY + 1.0;
            self.last_note = time;
        }
    }
}

impl Anchor {
    pub fn entry_tempo(&self, model: &Model) -> Tempo {
        let spread = if self.tempo.is_some() { model.jump_spread } else { model.first_spread };
        Tempo::new(self.tempo.unwrap_or(0.0), spread, model)
    }

    /// Chance that a player who enters the score does so at `event`.
    pub fn entry_share(&self, event: usize, chart: &Chart, model: &Model) -> f32 {
        let count = chart.events.len() as f32;
        let ahead_s = chart.gap_s(self.event, event);
        let side =
            2.0 * if ahead_s < 0.0 { model.backwards } else { 1.0 } / (1.0 + model.backwards);
        let event_s = (chart.gap_s(0, chart.events.len() - 1) / count).max(0.01);
        let near = (0.5 * event_s * model.near_s / (ahead_s.abs() + model.near_s).powi(2)).min(1.0);
        let place = side * (model.near_share * near + (1.0 - model.near_share) / count);
        let share = place * if chart.events[event].starts_bar { model.bar_start } else { 1.0 };
        match self.tempo {
            None if event == self.event => AWAITED_SHARE / model.enter,
            None if event == self.event + 1 => share + 0.03,
            Some(_) if event == 0 => share + 0.03 * side,
            _ => share,
        }
    }
}
