//! Works out where each D.C. and D.S. leads.

use super::{Jump, Signs, Until};
use crate::score::limits::{Limit, MAX_JUMPS};
use crate::score::warnings::Warnings;
use std::collections::BTreeMap;

/// The stretch that a D.C. or D.S. plays again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reprise {
    pub first: usize,
    /// The bar with the Fine or the coda sign, or else the one with the jump.
    pub last: usize,
    /// Where the music goes on afterwards.
    pub then: usize,
    pub with_repeats: bool,
}

/// The reprises, by the bar at whose end each jump stands.
pub(super) fn reprises(
    signs: &[Signs],
    warnings: &mut Warnings,
) -> Result<BTreeMap<usize, Reprise>, Limit> {
    let jumps =
        || signs.iter().enumerate().filter_map(|(at, sign)| Some((at, sign.jump.as_ref()?)));
    if jumps().count() > MAX_JUMPS {
        return Err(Limit::Jumps);
    }
    Ok(jumps().filter_map(|(at, jump)| Some((at, reprise(signs, at, jump, warnings)?))).collect())
}

fn reprise(signs: &[Signs], at: usize, jump: &Jump, warnings: &mut Warnings) -> Option<Reprise> {
    let name = if jump.segno.is_some() { "D.S." } else { "D.C." };
    let mut warn = |what: &str| warnings.add(format!("bar {}: {name} {what}", signs[at].bar));
    let Some(first) = target(&signs[..=at], jump) else {
        warn("has no segno; playing straight on");
        return None;
    };
    let fine = (first..=at).rfind(|&i| signs[i].fine).map(|last| (last, at + 1));
    let coda = way_to_coda(signs, first, at);
    let way_out = match jump.until {
        Some(Until::Fine) if fine.is_none() && !signs[at..].iter().any(|sign| sign.fine) => {
            warn("al Fine has no Fine; playing to the end");
            None
        }
        Some(Until::Coda) if coda.is_none() => {
            warn("al Coda has no sign to leave at; playing through to the coda");
            None
        }
        Some(Until::Fine) => fine,
        Some(Until::Coda) => coda,
        None => coda.or(fine),
    };
    let (last, then) = way_out.unwrap_or((at, at + 1));
    Some(Reprise { first, last, then, with_repeats: jump.with_repeats })
}

/// Where a jump at the end of `signs` goes back to.
fn target(signs: &[Signs], jump: &Jump) -> Option<usize> {
    if jump.segno.is_none() {
        // A final barline after the last Fine, or without one, may just be an unnamed Fine.
        let fine = signs.iter().rposition(|sign| sign.fine).unwrap_or(0);
        let movement_end = signs[..fine].iter().rposition(Signs::ends_movement);
        return Some(movement_end.map_or(0, |end| end + 1));
    }
    let named = signs.iter().rposition(|sign| sign.segno == jump.segno);
    named.or_else(|| signs.iter().rposition(|sign| sign.segno.is_some()))
}

/// The last bar before the leap to the coda, and the coda's first bar.
fn way_to_coda(signs: &[Signs], first: usize, at: usize) -> Option<(usize, usize)> {
    let later = || at + 1..signs.len();
    let any_coda = later().find(|&i| signs[i].coda.is_some());
    match (first..=at).rfind(|&i| signs[i].to_coda.is_some()) {
        Some(last) => {
            let named = later().find(|&i| signs[i].coda == signs[last].to_coda);
            Some((last, named.or(any_coda).unwrap_or(at + 1)))
        }
        // The same symbol often marks both the place to leave and the place to go to.
        None => (first..at).find(|&i| signs[i + 1].coda.is_some()).zip(any_coda),
    }
}
