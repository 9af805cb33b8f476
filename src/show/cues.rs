//! Fires each cue once a pass.

use super::trust::Trusted;
use super::{Action, Timing};
use crate::score::Score;
use crate::time::Quarters;
use std::collections::HashMap;

pub(super) struct Cues {
    /// For each cue as played, its number as printed: a repeat brings the same number again.
    numbers: Vec<u32>,
    /// The first cue that has not been fired or passed over.
    next: usize,
}

impl Cues {
    /// Cues from `start` on are still to come.
    pub fn new(score: &Score, start: Quarters) -> Self {
        let mut known = HashMap::new();
        let numbers = score.timeline.cues.iter().map(|cue| {
            let bar = score.bar_at(cue.start);
            let count = known.len() as u32;
            let key =
                (bar.printed_index, ((cue.start - bar.start).0 * 1000.0).round() as i64, &cue.name);
            *known.entry(key).or_insert(count + 1)
        });
        let next = score.timeline.cues.partition_point(|cue| cue.start.0 < start.0 - 1e-6);
        Self { numbers: numbers.collect(), next }
    }

    pub fn follow(
        &mut self,
        place: &Trusted,
        score: &Score,
        timing: &Timing,
        emit: &mut impl FnMut(Action),
    ) {
        let cues = &score.timeline.cues;
        let mut fire = |index: usize| {
            emit(Action::Cue { number: self.numbers[index], name: cues[index].name.clone() })
        };
        if place.has_jumped {
            self.next = cues.partition_point(|cue| cue.start <= place.quarter);
            if let Some(last) = self.next.checked_sub(1).filter(|_| timing.cue_after_jump) {
                fire(last);
            }
        }
        let lead_s = f64::from(timing.cue_lead_ms) / 1000.0;
        while cues
            .get(self.next)
            .is_some_and(|cue| place.until(cue.start, score).0 <= lead_s + 1e-6)
        {
            fire(self.next);
            self.next += 1;
        }
    }
}
