//! The tempo that the score asks for.

use crate::time::{Quarters, Seconds};

/// Quarters a minute where a score names no tempo, as in the MIDI standard.
pub(super) const DEFAULT_BPM: f64 = 120.0;

/// Maps quarters to seconds at the written tempo.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TempoMap {
    /// Ordered and never empty; the first starts at quarter 0.
    spans: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Span {
    start: Quarters,
    time: Seconds,
    bpm: f64,
}

impl TempoMap {
    /// From changes in playing order, each a place and a positive number of quarters a minute.
    pub fn new(changes: impl IntoIterator<Item = (Quarters, f64)>) -> Self {
        let mut last = Span { start: Quarters(0.0), time: Seconds(0.0), bpm: DEFAULT_BPM };
        let mut spans = Vec::new();
        for (start, bpm) in changes {
            if start > last.start {
                spans.push(last);
            }
            last = Span { start, time: last.time_at(start), bpm };
        }
        spans.push(last);
        Self { spans }
    }

    pub fn seconds_at(&self, quarter: Quarters) -> Seconds {
        self.span_at(quarter).time_at(quarter)
    }

    pub fn quarter_at(&self, time: Seconds) -> Quarters {
        let index = self.spans.partition_point(|span| span.time <= time).saturating_sub(1);
        let span = &self.spans[index];
        span.start + Quarters((time - span.time).0 * span.bpm / 60.0)
    }

    /// Quarters a minute.
    pub fn bpm_at(&self, quarter: Quarters) -> f64 {
        self.span_at(quarter).bpm
    }

    fn span_at(&self, quarter: Quarters) -> &Span {
        &self.spans[self.spans.partition_point(|span| span.start <= quarter).saturating_sub(1)]
    }
}

impl Span {
    fn time_at(&self, quarter: Quarters) -> Seconds {
        self.time + Seconds((quarter - self.start).0 * 60.0 / self.bpm)
    }
}
