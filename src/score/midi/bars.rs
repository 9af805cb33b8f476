//! Bars from time signatures.

use crate::score::limits::{Limit, MAX_BARS};
use crate::score::metre::Metre;
use crate::score::model::Bar;
use crate::time::Quarters;

/// Less than this is a sequencer's rounding and not a bar of its own.
const SLIVER: Quarters = Quarters(1.0 / 64.0);

/// The bars that cover the score up to `end`. Each of the ordered `metres` starts a new bar.
pub(super) fn lay_out(metres: &[(Quarters, Metre)], end: Quarters) -> Result<Vec<Bar>, Limit> {
    let mut bars: Vec<Bar> = Vec::new();
    let mut changes = metres.iter().peekable();
    let (mut start, mut metre) = (Quarters(0.0), Metre::COMMON);
    let mut second_metre = None;
    while start < end {
        while let Some(&(_, next)) = changes.next_if(|&&(at, _)| at < start + SLIVER) {
            metre = next;
        }
        if bars.len() == 1 {
            second_metre = Some(metre);
        } else if bars.len() == MAX_BARS {
            return Err(Limit::Bars);
        }
        let bar_end = match changes.peek() {
            Some(&&(at, _)) if at < start + metre.bar_length + SLIVER => at,
            _ => start + metre.bar_length,
        };
        bars.push(Bar {
            start,
            length: bar_end - start,
            printed_index: bars.len(),
            number: bars.len() as u32 + 1,
            page: 1,
            beat_length: metre.beat_length,
            lead: Quarters(0.0),
        });
        start = bar_end;
    }
    if let Some(metre) = second_metre.filter(|metre| bars[0].length + SLIVER < metre.bar_length) {
        make_pickup(&mut bars, metre);
    }
    Ok(bars)
}

/// MIDI has no pickup bar. Notation programs write one as a first bar in a shorter metre.
fn make_pickup(bars: &mut [Bar], metre: Metre) {
    bars[0].lead = metre.bar_length - bars[0].length;
    bars[0].beat_length = metre.beat_length;
    for bar in bars {
        bar.number -= 1;
    }
}
