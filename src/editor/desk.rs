//! What every part of the window reads and acts on, for one frame.

use crate::engine::{Controls, Engine, Status};
use crate::follow::Position;
use crate::project::Inputs;
use crate::score::Score;
use crate::time::Quarters;
use nice_plug::prelude::{Param, ParamSetter};
use std::task::Waker;

pub(super) struct Desk<'a> {
    pub engine: &'a Engine,
    pub inputs: &'a Inputs,
    pub status: Status,
    pub controls: Controls,
    /// Has the window drawn again, from any thread.
    pub waker: &'a Waker,
    setter: ParamSetter<'a>,
}

impl<'a> Desk<'a> {
    pub fn new(
        engine: &'a Engine,
        inputs: &'a Inputs,
        setter: ParamSetter<'a>,
        waker: &'a Waker,
    ) -> Self {
        Self { engine, inputs, status: engine.status(), controls: inputs.controls(), waker, setter }
    }

    /// Changes a parameter through the host, as one gesture.
    pub fn set<P: Param>(&self, param: &P, value: P::Plain) {
        self.setter.begin_set_parameter(param);
        self.setter.set_parameter(param, value);
        self.setter.end_set_parameter(param);
    }

    pub fn position(&self) -> Option<Position> {
        self.status.reading.map(|reading| reading.position)
    }

    /// Where the player is, once they have been heard.
    pub fn playing_at(&self) -> Option<Quarters> {
        self.position()?.quarter
    }

    /// Where the player is waited for.
    pub fn start(&self, score: &Score) -> Quarters {
        let bar = Some(self.controls.start_bar).filter(|&bar| bar > 0);
        bar.and_then(|bar| score.start_of_bar(bar)).unwrap_or_default()
    }

    pub fn cursor(&self, score: &Score) -> Quarters {
        self.playing_at().unwrap_or_else(|| self.start(score))
    }

    pub fn start_at(&self, bar: u32) {
        if bar == self.controls.start_bar {
            self.inputs.press_reset();
        } else {
            self.set(&self.inputs.start_bar, bar as i32);
        }
    }
}
