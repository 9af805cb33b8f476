//! The default follower: a network hears single notes, and a beam of hypotheses, each with its own
//! tempo, reads them against the score. `docs/method.md` explains it.

mod chart;
mod chord;
mod entry;
mod hypothesis;
mod model;
mod reader;
mod report;
mod retrace;
mod search;
mod semitone;
mod stray;
mod timing;
mod trills;

pub(crate) use retrace::{Match, retrace};

use super::Settings;
use super::follower::{Estimate, Follower};
use crate::score::Score;
use crate::signal::{HOP, Listener};
use crate::time::Quarters;
use chart::Chart;
use model::Model;
use semitone::Readers;

pub(crate) struct BeamFollower {
    chart: Chart,
    model: Model,
    listener: Listener,
    readers: Readers,
    transpose: i8,
}

impl BeamFollower {
    pub fn new(score: &Score) -> Self {
        let (chart, settings) = (Chart::new(score), Settings::default());
        Self {
            readers: Readers::new(&chart, Quarters(0.0)),
            transpose: settings.transpose,
            chart,
            model: Model::new(settings.mode),
            listener: Listener::new(),
        }
    }
}

impl Follower for BeamFollower {
    fn hear(&mut self, hop: &[f32; HOP]) -> Estimate {
        self.readers.read(&self.listener.hear(hop), self.transpose, &self.chart, &self.model)
    }

    fn restart(&mut self, from: Quarters) {
        self.readers.restart(&self.chart, from);
    }

    fn search(&mut self) {
        self.readers.search();
    }

    fn configure(&mut self, settings: Settings) {
        self.model = Model::new(settings.mode);
        self.transpose = settings.transpose;
    }
}
