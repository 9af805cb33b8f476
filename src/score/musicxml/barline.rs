//! Repeat signs and endings, from `barline` elements.

use super::measure::{BAR_END, Direction, Measure, Sign};
use super::xml::{Element, whole_numbers};
use crate::score::label::label;
use crate::score::unfold::Repeat;
use crate::time::Quarters;
use roxmltree::Node;

/// More passes than any bracket names.
const MAX_PASSES: usize = 100;

pub(super) fn read(barline: Node, cursor: Quarters, measure: &mut Measure) {
    let at = match barline.attribute("location") {
        Some("left") => Quarters(0.0),
        Some("middle") => cursor,
        Some(_) => BAR_END,
        // The default is the right, but a sign that opens something is not meant to be there.
        None if opens_something(barline) => cursor,
        None => BAR_END,
    };
    let name = |sign| barline.attribute(sign).map(label).or(barline.has(sign).then(String::new));
    let is_final = at == BAR_END && barline.text_of("bar-style") == Some("light-heavy");
    let signs = (barline.all("repeat").filter_map(repeat))
        .chain(barline.all("ending").filter_map(ending))
        .chain(name("segno").map(Sign::Segno))
        .chain(name("coda").map(Sign::Coda))
        .chain(is_final.then_some(Sign::FinalBarline));
    measure.signs.extend(signs.map(|sign| (at, sign)));
    if barline.has("fermata") {
        measure.directions.push((at, Direction::Pause));
    }
}

fn opens_something(barline: Node) -> bool {
    barline.all("repeat").any(|repeat| repeat.attribute("direction") == Some("forward"))
        || barline.all("ending").any(|ending| ending.attribute("type") == Some("start"))
}

fn repeat(repeat: Node) -> Option<Sign> {
    let times = repeat.attribute("times").and_then(|times| times.trim().parse::<f64>().ok());
    match repeat.attribute("direction")? {
        "forward" => Some(Sign::Forward),
        "backward" => Some(Sign::Backward(Repeat {
            times: times.map_or(2, |times| times as u32),
            after_jump: repeat.says_yes("after-jump"),
        })),
        _ => None,
    }
}

fn ending(ending: Node) -> Option<Sign> {
    if ending.attribute("type")? != "start" {
        return Some(Sign::EndingStop);
    }
    let named = passes(ending.attribute("number").unwrap_or_default());
    Some(Sign::EndingStart(if named.is_empty() { passes(ending.content()) } else { named }))
}

/// From "1, 2" or "1.-3.".
fn passes(text: &str) -> Vec<u32> {
    let numbers: Vec<u32> = whole_numbers(text).take(MAX_PASSES).collect();
    match numbers[..] {
        [first, last] if text.contains(['-', '–']) => (first..=last).take(MAX_PASSES).collect(),
        _ => numbers,
    }
}
