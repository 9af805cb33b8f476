//! The default follower: a network hears single notes, and a beam of hypotheses, each with its own
//! tempo, reads them against the score. `docs/method.md` explains it.

mod chart;
mod hypothesis;
mod model;
mod reader;
mod report;
mod search;
mod stray;
mod timing;

use super::Settings;
use super::follower::{Estimate, Follower};
use crate::score::Score;
use crate::signal::{HOP, Listener, Picker, RATE};
use crate::time::{Quarters, Seconds};
use chart::Chart;
use model::Model;
use reader::Reader;

pub(crate) struct BeamFollower {
    chart: Chart,
    model: Model,
    listener: Listener,
    picker: Picker,
    reader: Reader,
    samples: u64,
}

impl BeamFollower {
    pub fn new(score: &Score) -> Self {
        let (chart, settings) = (Chart::new(score), Settings::default());
        Self {
            reader: Reader::new(&chart, Quarters(0.0), settings.transpose),
            chart,
            model: Model::new(settings.mode),
            listener: Listener::new(),
            picker: Picker::new(),
            samples: 0,
        }
    }
}

impl Follower for BeamFollower {
    fn hear(&mut self, hop: &[f32; HOP]) -> Estimate {
        self.samples += HOP as u64;
        let now = Seconds(self.samples as f64 / RATE as f64);
        let heard = self.picker.push(now, &self.listener.push(hop));
        self.reader.read(now, heard, &self.chart, &self.model)
    }

    fn restart(&mut self, from: Quarters) {
        self.reader = Reader::new(&self.chart, from, self.reader.transpose);
    }

    fn search(&mut self) {
        self.reader.search();
    }

    fn configure(&mut self, settings: Settings) {
        self.model = Model::new(settings.mode);
        self.reader.transpose = settings.transpose;
    }
}
