//! The way through the score, and the tempo, over time.

use super::Document;
use crate::align::Onset;
use crate::score::{Score, markup_text};
use std::ops::Range;

const WIDTH: f64 = 1000.0;
const HEIGHT: f64 = 640.0;
const PLOT_X: Range<f64> = 70.0..980.0;
/// From the bottom to the top.
const PATH_Y: Range<f64> = 370.0..50.0;
const TEMPO_Y: Range<f64> = 590.0..410.0;
/// The tempo is taken over about this many quarters.
const TEMPO_QUARTERS: f64 = 2.0;

/// From 0 to `most` on a stretch of the picture.
struct Axis {
    most: f64,
    pixels: Range<f64>,
}

impl Axis {
    fn at(&self, value: f64) -> f64 {
        let share = (value / self.most.max(1e-9)).min(1.0);
        self.pixels.start + (self.pixels.end - self.pixels.start) * share
    }

    /// At most nine round numbers.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        let steps = (0..9).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10_f64.powi(power)));
        let step = steps.into_iter().find(|step| self.most / step < 9.0).unwrap_or(self.most);
        (0..9).map(move |n| f64::from(n) * step).take_while(|&tick| tick <= self.most)
    }

    fn rule(&self, value: f64, label: impl std::fmt::Display) -> String {
        let (y, Range { start, end }) = (self.at(value), PLOT_X);
        format!(
            "<path class='rule' d='M{start} {y:.1}H{end}'/>\
             <text x='{}' y='{:.1}' text-anchor='end'>{label}</text>\n",
            start - 8.0,
            y + 4.0
        )
    }

    fn name(&self, name: &str) -> String {
        let y = self.at(0.5 * self.most);
        format!(
            "<text transform='translate(20 {y:.1}) rotate(-90)' text-anchor='middle'>{name}</text>\n"
        )
    }
}

/// Seconds and felt beats a minute.
fn tempo_curve(score: &Score, passage: &[Onset]) -> Vec<(f64, f64)> {
    let point = |(index, from): (usize, &Onset)| {
        let to =
            passage[index..].iter().find(|to| (to.quarter - from.quarter).0 >= TEMPO_QUARTERS)?;
        let beats = (to.quarter - from.quarter).0 / score.bar_at(from.quarter).beat_length.0;
        let seconds = (to.time - from.time).0;
        (seconds > 0.0).then(|| (from.time.0 + 0.5 * seconds, 60.0 * beats / seconds))
    };
    passage.iter().enumerate().filter_map(point).collect()
}

fn line(class: &str, points: impl Iterator<Item = (f64, f64)>) -> String {
    let points: String = points.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
    format!("<polyline class='{class}' points='{points}'/>\n")
}

pub(super) fn svg(Document { score, alignment, .. }: &Document) -> String {
    let curves: Vec<_> = alignment.passages().map(|passage| tempo_curve(score, passage)).collect();
    let mut tempi: Vec<f64> = curves.iter().flatten().map(|point| point.1).collect();
    tempi.sort_by(f64::total_cmp);
    let time = Axis { most: alignment.length.0, pixels: PLOT_X };
    let place = Axis { most: score.length().0, pixels: PATH_Y };
    let tempo =
        Axis { most: 1.2 * tempi.get(tempi.len() * 98 / 100).unwrap_or(&100.0), pixels: TEMPO_Y };

    let mut body = place.name("Bar") + &tempo.name("Beats a minute");
    for bar in score.bars.iter().step_by(score.bars.len().div_ceil(12).next_power_of_two()) {
        body += &place.rule(bar.start.0, bar.number);
    }
    body.extend(tempo.ticks().map(|bpm| tempo.rule(bpm, bpm)));
    for second in time.ticks() {
        let (x, top, bottom) = (time.at(second), PATH_Y.end, TEMPO_Y.start);
        body += &format!(
            "<path class='rule' d='M{x:.1} {top}V{bottom}'/>\
             <text x='{x:.1}' y='{}' text-anchor='middle'>{second} s</text>\n",
            bottom + 22.0
        );
    }
    for (passage, curve) in alignment.passages().zip(&curves) {
        body += &line(
            "path",
            passage.iter().map(|onset| (time.at(onset.time.0), place.at(onset.quarter.0))),
        );
        body += &line("tempo", curve.iter().map(|&(second, bpm)| (time.at(second), tempo.at(bpm))));
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {HEIGHT}' font-family='sans-serif' font-size='13'>\n\
         <style>polyline{{fill:none;stroke-width:2}}.rule{{stroke:#ddd}}.path{{stroke:#0b5fa5}}.tempo{{stroke:#c45500}}</style>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{}' y='30' font-size='18'>{}</text>\n{body}</svg>\n",
        PLOT_X.start,
        markup_text(score.title())
    )
}
