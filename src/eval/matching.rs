//! Finds what a result says about each note of the truth.

use super::Table;
use super::table::Row;

/// Places closer than this are the same: in quarters, and in seconds of the score.
const SAME_QUARTER: f64 = 0.002;
const SAME_S: f64 = 0.001;
/// A follower's frames are searched this far from the true time.
const WINDOW_S: f64 = 10.0;

/// How a result times one note of the truth, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    /// The estimated time less the true one.
    pub error: f64,
    /// The time of detection less the estimated one.
    pub latency: f64,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Mismatch {
    #[error(
        "one file counts in quarters and the other in milliseconds; name their score with --score"
    )]
    Units,
    #[error("this is a follower's output, which cannot be the truth; name the result first")]
    Trace,
}

/// For each row of the truth, in order; `None` if the result misses it.
pub(crate) fn compare(result: &Table, truth: &Table) -> Result<Vec<Option<Timing>>, Mismatch> {
    if truth.is_trace {
        return Err(Mismatch::Trace);
    } else if result.in_quarters != truth.in_quarters && !result.is_empty() {
        return Err(Mismatch::Units);
    }
    let same = if truth.in_quarters { SAME_QUARTER } else { SAME_S };
    let mut rows = result.rows.clone();
    let key = |row: &Row| if result.is_trace { row.time_s } else { row.place };
    rows.sort_by(|a, b| key(a).total_cmp(&key(b)));
    let timing = |note: &Row| {
        let found =
            if result.is_trace { arrival(&rows, note, same) } else { nearest(&rows, note, same) };
        found.map(|row| Timing {
            error: row.time_s - note.time_s,
            latency: row.detected_s - row.time_s,
        })
    };
    Ok(truth.rows.iter().map(timing).collect())
}

/// Of the rows for the same note, which are several after a restart, the nearest in time.
fn nearest<'a>(rows: &'a [Row], note: &Row, same: f64) -> Option<&'a Row> {
    let from = &rows[rows.partition_point(|row| row.place < note.place - same)..];
    let at_place = from.iter().take_while(|row| row.place <= note.place + same);
    let distance = |row: &Row| (row.time_s - note.time_s).abs();
    at_place
        .filter(|row| row.pitch.zip(note.pitch).is_none_or(|(a, b)| a == b))
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// The first frame near the note's time that has reached its place from before.
fn arrival<'a>(frames: &'a [Row], note: &Row, same: f64) -> Option<&'a Row> {
    let has_reached = |index: usize| frames[index].place >= note.place - same;
    (frames.partition_point(|row| row.time_s < note.time_s - WINDOW_S)..frames.len())
        .take_while(|&index| frames[index].time_s <= note.time_s + WINDOW_S)
        .find(|&index| has_reached(index) && (index == 0 || !has_reached(index - 1)))
        .map(|index| &frames[index])
}
