//! The best global alignment of two strings of pitches, after Needleman and Wunsch, in the linear
//! memory of Hirschberg's method.

const MATCH: i32 = 1;
/// A wrong note costs its distance in semitones, up to this.
const WORST_MISMATCH: i32 = 12;
const GAP: i32 = -1;

/// Indices into the two strings; `None` is a gap.
pub(super) type Link = (Option<usize>, Option<usize>);

fn similarity(a: u8, b: u8) -> i32 {
    if a == b { MATCH } else { -i32::from(a.abs_diff(b)).min(WORST_MISMATCH) }
}

pub(super) fn align(a: &[u8], b: &[u8]) -> Vec<Link> {
    let mut links = Vec::with_capacity(a.len().max(b.len()));
    divide(a, b, (0, 0), &mut links);
    links
}

/// `first` is where `a` and `b` start in the whole strings.
fn divide(a: &[u8], b: &[u8], first: (usize, usize), links: &mut Vec<Link>) {
    if a.len() > 1 && !b.is_empty() {
        let (upper, lower) = a.split_at(a.len() / 2);
        let reversed = |string: &[u8]| string.iter().rev().copied().collect::<Vec<u8>>();
        let (down, up) = (last_row(upper, b), last_row(&reversed(lower), &reversed(b)));
        let cut = (0..=b.len()).max_by_key(|&cut| down[cut] + up[b.len() - cut]).unwrap_or(0);
        divide(upper, &b[..cut], first, links);
        divide(lower, &b[cut..], (first.0 + upper.len(), first.1 + cut), links);
        return;
    }
    let partner = a.first().and_then(|&only| {
        let best = (0..b.len()).rev().max_by_key(|&j| similarity(only, b[j]));
        best.filter(|&j| similarity(only, b[j]) >= 2 * GAP)
    });
    if partner.is_none() {
        links.extend((0..a.len()).map(|i| (Some(first.0 + i), None)));
    }
    links
        .extend((0..b.len()).map(|j| ((partner == Some(j)).then_some(first.0), Some(first.1 + j))));
}

/// The best score of all of `a` against each prefix of `b`.
fn last_row(a: &[u8], b: &[u8]) -> Vec<i32> {
    let mut row: Vec<i32> = (0..=b.len() as i32).map(|gaps| gaps * GAP).collect();
    let mut next = row.clone();
    for &pitch in a {
        // This loop is vector code; only the one after it depends on its own results.
        for ((cell, above), &other) in next[1..].iter_mut().zip(row.windows(2)).zip(b) {
            *cell = (above[0] + similarity(pitch, other)).max(above[1] + GAP);
        }
        let mut left = row[0] + GAP;
        next[0] = left;
        for cell in &mut next[1..] {
            left = (*cell).max(left + GAP);
            *cell = left;
        }
        std::mem::swap(&mut row, &mut next);
    }
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The recurrence as it is printed.
    fn best(a: &[u8], b: &[u8]) -> i32 {
        match (a, b) {
            ([x, rest_a @ ..], [y, rest_b @ ..]) => (best(rest_a, rest_b) + similarity(*x, *y))
                .max(best(rest_a, b) + GAP)
                .max(best(a, rest_b) + GAP),
            _ => (a.len() + b.len()) as i32 * GAP,
        }
    }

    #[test]
    fn uses_every_note_once_and_scores_as_well_as_the_plain_recurrence() {
        let mut dice = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [a, b] =
                [(); 2].map(|()| (0..dice.u8(..8)).map(|_| dice.u8(60..66)).collect::<Vec<_>>());
            let links = align(&a, &b);
            assert!(links.iter().filter_map(|link| link.0).eq(0..a.len()));
            assert!(links.iter().filter_map(|link| link.1).eq(0..b.len()));
            let score =
                |link: &Link| link.0.zip(link.1).map_or(GAP, |(i, j)| similarity(a[i], b[j]));
            assert_eq!(links.iter().map(score).sum::<i32>(), best(&a, &b), "{a:?} {b:?}");
        }
    }
}
