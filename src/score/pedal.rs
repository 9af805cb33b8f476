//! Pedal marks to stretches of sustain.

use crate::time::Quarters;

/// Pairs presses (`true`) and releases, given in playing order. A press while the pedal is down
/// changes it, and a pedal that is never released lasts until `end`.
pub(super) fn stretches(
    marks: impl IntoIterator<Item = (Quarters, bool)>,
    end: Quarters,
) -> Vec<(Quarters, Quarters)> {
    let mut stretches = Vec::new();
    let mut down_since = None;
    for (at, is_down) in marks.into_iter().take_while(|&(at, _)| at < end).chain([(end, false)]) {
        if let Some(start) = down_since.filter(|&start| start < at) {
            stretches.push((start, at));
        }
        down_since = is_down.then_some(at);
    }
    stretches
}
