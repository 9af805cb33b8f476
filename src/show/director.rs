//! Decides what happens on stage: positions in, actions out.

use super::cues::Cues;
use super::pages::Pages;
use super::trust::{Trust, Trusted};
use crate::follow::Position;
use crate::score::Score;
use crate::time::Quarters;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Forward,
    Back,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// By one page, after which `page` lies open.
    Turn {
        way: Way,
        page: u32,
        by_hand: bool,
    },
    /// Cues count from 1 in the order in which they first come.
    Cue {
        number: u32,
        name: String,
    },
    Bar,
    /// The first beat of a bar is both.
    Beat,
}

/// When turns and cues come.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Timing {
    /// How long before the end of a page it is turned.
    pub turn_lead_s: f64,
    /// The least time between two turns, for a device that has to keep up.
    pub turn_pace_s: f64,
    /// How early a cue is fired, for slow lights.
    pub cue_lead_ms: u32,
    /// Whether a jump fires the last cue before the new place.
    pub cue_after_jump: bool,
}

impl Default for Timing {
    fn default() -> Self {
        Self { turn_lead_s: 1.5, turn_pace_s: 0.5, cue_lead_ms: 0, cue_after_jump: false }
    }
}

pub(crate) struct Director {
    /// While false, pages are turned only by hand.
    pub turns_pages: bool,
    score: Arc<Score>,
    trust: Trust,
    pages: Pages,
    cues: Cues,
    /// The index of the last bar, and the number of the last beat in it, that were announced.
    beat: Option<(usize, u32)>,
}

impl Director {
    /// For a player who is expected at `start`, with its page open unless another is named.
    pub fn new(score: Arc<Score>, start: Quarters, open_page: Option<u32>) -> Self {
        Self {
            turns_pages: true,
            trust: Trust::new(start),
            pages: Pages::new(open_page.unwrap_or(score.place(start).page)),
            cues: Cues::new(&score, start),
            beat: None,
            score,
        }
    }

    pub fn open_page(&self) -> u32 {
        self.pages.open
    }

    pub fn follow(&mut self, position: &Position, timing: &Timing, mut emit: impl FnMut(Action)) {
        let Some(place) = self.trust.weigh(position, &self.score) else { return };
        self.cues.follow(&place, &self.score, timing, &mut emit);
        if self.turns_pages {
            let turn = self.pages.follow(position.time, &place, &self.score, timing);
            turn.into_iter().for_each(&mut emit);
        }
        self.count(&place, position.beat as u32, &mut emit);
    }

    pub fn turn_by_hand(&mut self, way: Way) -> Action {
        self.pages.turn_by_hand(way, &self.score)
    }

    fn count(&mut self, place: &Trusted, beat: u32, emit: &mut impl FnMut(Action)) {
        let now = (self.score.bar_index_at(place.quarter), beat);
        if place.has_jumped {
            self.beat = Some(now);
        } else if self.beat < Some(now) {
            if self.beat.replace(now).is_none_or(|last| last.0 != now.0) && beat == 1 {
                emit(Action::Bar);
            }
            emit(Action::Beat);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::follow::State;
    use crate::time::Seconds;

    #[test]
    fn leaves_the_pages_to_the_player_when_told_to() {
        let score = Arc::new(crate::score::example().parse().unwrap());
        let start = score.timeline.turns[0].start - Quarters(6.0);
        for turns_pages in [true, false] {
            let mut director =
                Director { turns_pages, ..Director::new(score.clone(), start, None) };
            for time_s in (0..400).map(|frame| f64::from(frame) * 0.01) {
                let position = Position {
                    time: Seconds(time_s),
                    quarter: Some(start + Quarters(2.0 * time_s)),
                    tempo_bpm: 120.0,
                    confidence: 1.0,
                    state: State::Following,
                    ..Position::default()
                };
                director.follow(&position, &Timing::default(), drop);
            }
            assert_eq!(director.open_page(), if turns_pages { 2 } else { 1 });
        }
    }
}
