//! The rough position estimator and the structure model, on frames of 600 ms every 300 ms.

use crate::follow::warp::distance::{Distance, Frame};
use crate::follow::warp::reference::Reference;
use crate::signal::{ONSET_BINS, normalise};
use std::collections::VecDeque;
use std::f32::consts::PI;

/// Fine frames in a rough one, and from one to the next.
const LENGTH: usize = 30;
pub(super) const HOP: usize = 15;
/// Rough frames that are aligned backwards: 9 s.
pub(super) const MEMORY: usize = 30;
const LONGEST_RUN: usize = 3;
/// The similarity, scaled from 0 to 1, from which a place is a hypothesis.
const LIKELY: f32 = 0.95;
/// Two stretches of the score are the same music below this mean distance.
const SAME_MUSIC: f32 = 0.3;

/// A place where the player may be, and where its rough alignment began, in fine frames.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub now: usize,
    pub began: usize,
}

pub(super) struct Rough {
    score: Vec<Frame>,
    /// For each of the last rough frames, its distance to each of the score's.
    columns: VecDeque<Vec<f32>>,
}

/// A rough frame from the fine ones that end with it, the newest first.
fn smooth<'a>(fine: impl Iterator<Item = &'a [f32]>) -> Frame {
    let mut sum = [0.0; ONSET_BINS];
    for (frame, age) in fine.zip(0..LENGTH) {
        let weight = (PI * (age as f32 + 0.5) / LENGTH as f32).sin().powi(2);
        sum.iter_mut().zip(frame).for_each(|(sum, value)| *sum += weight * value);
    }
    normalise(&mut sum);
    Distance::Manhattan.prepare(&sum)
}

impl Rough {
    pub fn new(reference: &Reference) -> Self {
        let ending = |last: usize| smooth((0..=last).rev().map(|index| reference.frame(index)));
        Self {
            score: (0..reference.len()).step_by(HOP).map(ending).collect(),
            columns: VecDeque::new(),
        }
    }

    /// Takes the performance's fine frames, the newest first. Returns the hypotheses, the best
    /// first, and how many fine frames ago their alignments began.
    pub fn hear<'a>(&mut self, fine: impl Iterator<Item = &'a [f32]>) -> (Vec<Guess>, usize) {
        let live = smooth(fine);
        self.columns.push_back(
            self.score.iter().map(|frame| Distance::Manhattan.between(&live, frame)).collect(),
        );
        self.columns.drain(..self.columns.len().saturating_sub(MEMORY + 1));
        let mut paths: Vec<(f32, Guess)> =
            (0..self.score.len()).map(|row| self.align_backwards(row)).collect();
        paths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (best, worst) = (paths[0].0, paths[paths.len() - 1].0);
        let likely = paths.iter().take_while(|path| worst - path.0 >= LIKELY * (worst - best));
        (likely.map(|path| path.1).collect(), (self.columns.len() - 1) * HOP)
    }

    /// Greedily, from the newest frame at `end`. Returns the cost a step.
    fn align_backwards(&self, end: usize) -> (f32, Guess) {
        let (mut column, mut row) = (self.columns.len() - 1, end);
        let (mut cost, mut steps, mut last, mut run) = (self.columns[column][row], 1.0, (1, 1), 0);
        while column > 0 {
            let is_open = |&step: &(usize, usize)| {
                row >= step.1 && (step != last || step == (1, 1) || run < LONGEST_RUN)
            };
            let distance = |step: (usize, usize)| self.columns[column - step.0][row - step.1];
            let open = [(1, 1), (1, 0), (0, 1)].into_iter().filter(is_open);
            let step = open.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or((1, 0));
            (cost, steps, run) =
                (cost + distance(step), steps + 1.0, if step == last { run + 1 } else { 1 });
            (column, row, last) = (column - step.0, row - step.1, step);
        }
        (cost / steps, Guess { now: end * HOP, began: row * HOP })
    }

    /// Whether the self-similarity matrix has a line through these two places, of the last 9 s.
    pub fn is_same_music(&self, a: usize, b: usize) -> bool {
        let before = |frame: usize| {
            self.score[..self.score.len().min(frame / HOP + 1)].iter().rev().take(MEMORY)
        };
        let mut sum = 0.0;
        let is_close = |(a, b)| {
            sum += Distance::Manhattan.between(a, b);
            sum < SAME_MUSIC * MEMORY as f32
        };
        a.min(b) >= MEMORY * HOP / 2 && before(a).zip(before(b)).all(is_close)
    }

    /// Every place with the same music as this one, itself among them.
    pub fn equals(&self, frame: usize) -> impl Iterator<Item = usize> {
        let others = (0..self.score.len()).map(|row| row * HOP);
        others.filter(move |&other| {
            other == frame
                || other.abs_diff(frame) > MEMORY * HOP / 2 && self.is_same_music(frame, other)
        })
    }
}
