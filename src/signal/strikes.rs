//! The network's opinion of each frame, gathered into single notes.

use super::net::{KEYS, Keys};
use super::spectrum::{LANES, LOWEST_PITCH};
use crate::time::Seconds;

/// Log odds below which a note is not worth a thought.
const FAINTEST: f32 = -2.7;
/// Two sightings of a key closer than this are one note.
const SAME_NOTE_S: f64 = 0.06;
/// Notes closer than this sound as one.
const TOGETHER_S: f64 = 0.04;
/// From this age on the network has heard enough, and its opinions are averaged.
const RIPE_S: f64 = 0.045;
/// At this age a note is final.
const SETTLED_S: f64 = 0.085;
/// A thick chord settles over several frames, which bounds the work in each.
const MOST_A_FRAME: usize = 3;

/// A note that may have been played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Strike {
    pub time: Seconds,
    pub pitch: u8,
    /// That it was really played, by the sound alone.
    pub odds: f32,
    /// Seconds since the key was last heard.
    pub again_s: f32,
    /// Whether a clearer note came with it, of which it may be only a part.
    pub is_shadowed: bool,
}

struct Sighting {
    lane: usize,
    time_s: f64,
    time_weight: f64,
    log_odds: f32,
    frames: u32,
    ripe_frames: f32,
}

pub(super) struct Picker {
    open: Vec<Sighting>,
    /// The clear notes that have just settled.
    recent: Vec<Sighting>,
    /// When each key's newest note began.
    last_s: [f64; LANES],
    strikes: Vec<Strike>,
}

impl Picker {
    pub fn new() -> Self {
        let (open, recent, strikes) = Default::default();
        Self { open, recent, last_s: [f64::MIN; LANES], strikes }
    }

    /// Returns the notes that have just settled, and those that are still fresh.
    pub fn push(&mut self, now: Seconds, keys: &Keys) -> (&[Strike], &[Strike]) {
        for sighting in &mut self.open {
            sighting.revise(now.0, keys);
        }
        self.open.retain(|sighting| sighting.log_odds > FAINTEST);
        let mut newest_s = self.last_s;
        for sighting in &self.open {
            newest_s[sighting.lane] = newest_s[sighting.lane].max(sighting.time_s);
        }
        for lane in (0..KEYS).filter(|&lane| keys.log_odds[lane] > FAINTEST) {
            let time_s = now.0 - f64::from(keys.age_s[lane]);
            if time_s > newest_s[lane] + SAME_NOTE_S {
                let mut sighting = Sighting {
                    lane,
                    time_s,
                    time_weight: 0.0,
                    log_odds: 0.0,
                    frames: 0,
                    ripe_frames: 0.0,
                };
                sighting.revise(now.0, keys);
                self.open.push(sighting);
            }
        }

        self.open.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        let is_final =
            |sighting: &&Sighting| now.0 - sighting.time_s >= SETTLED_S && sighting.frames >= 3;
        let count = self.open.iter().take(MOST_A_FRAME).take_while(is_final).count();
        self.strikes.clear();
        for index in 0..self.open.len() {
            self.strikes.push(self.strike(&self.open[index]));
        }
        self.recent.retain(|sighting| now.0 - sighting.time_s < 3.0 * SETTLED_S);
        for sighting in self.open.drain(..count) {
            // A faint sighting must not hide a clear note just after it.
            if sighting.log_odds > -1.0 {
                self.last_s[sighting.lane] = sighting.time_s;
                self.recent.push(sighting);
            }
        }
        self.strikes.split_at(count)
    }

    fn strike(&self, sighting: &Sighting) -> Strike {
        let Sighting { lane, time_s, log_odds, .. } = *sighting;
        let shadows = |other: &Sighting| {
            other.log_odds > log_odds.max(0.0) && (other.time_s - time_s).abs() < TOGETHER_S
        };
        Strike {
            time: Seconds(time_s),
            pitch: LOWEST_PITCH + lane as u8,
            odds: log_odds.min(20.0).exp(),
            again_s: (time_s - self.last_s[lane]).min(1e3) as f32,
            is_shadowed: self.open.iter().chain(&self.recent).any(shadows),
        }
    }
}

impl Sighting {
    fn revise(&mut self, now_s: f64, keys: &Keys) {
        let (log_odds, time_s) =
            (keys.log_odds[self.lane], now_s - f64::from(keys.age_s[self.lane]));
        let age_s = now_s - self.time_s;
        self.frames += 1;
        if age_s > SETTLED_S + 0.01 && self.frames > 3 {
            return;
        }
        if time_s - self.time_s < SAME_NOTE_S || self.log_odds < 0.0 {
            let weight = f64::from(log_odds.min(3.0).exp());
            self.time_weight += weight;
            self.time_s += (time_s - self.time_s) * weight / self.time_weight.max(1e-9);
        }
        self.ripe_frames += f32::from(age_s >= RIPE_S);
        self.log_odds += (log_odds - self.log_odds) / self.ripe_frames.max(1.0);
    }
}

impl Strike {
    /// A note that is known, not heard.
    pub fn certain(time: Seconds, pitch: u8) -> Self {
        Self { time, pitch, odds: 1e6, again_s: f32::MAX, is_shadowed: false }
    }

    pub fn transposed(&self, semitones: i8) -> Self {
        Self { pitch: self.pitch.saturating_add_signed(semitones).min(127), ..*self }
    }

    /// The chance that it was really played.
    pub fn chance(&self) -> f32 {
        self.odds / (1.0 + self.odds)
    }
}
