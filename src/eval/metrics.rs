//! The figures. Rates run from 0 to 1, and times are in milliseconds.

use super::matching::Timing;
use serde::Serialize;

/// The bounds of Arzt's cumulative table.
const BOUNDS_MS: [f64; 7] = [20.0, 40.0, 60.0, 100.0, 200.0, 500.0, 1000.0];
/// Times are read from decimal text, so one that is on a bound may come out just past it.
const ROUNDING_MS: f64 = 1e-6;

/// A time is `None` if there is no note to take it over.
#[derive(Debug, Serialize)]
pub(crate) struct Metrics {
    pub notes: usize,
    pub missed: usize,
    pub misaligned: usize,
    pub miss_rate: f64,
    pub misalign_rate: f64,
    pub precision_rate: f64,
    /// How far into the piece the last aligned note lies.
    pub piece_completion: f64,

    // Lee's, over the aligned notes.
    pub mean_absolute_error_ms: Option<f64>,
    /// Around zero, as Lee defines it; the other two are around their means.
    pub std_of_error_ms: Option<f64>,
    pub mean_latency_ms: Option<f64>,
    pub std_of_latency_ms: Option<f64>,
    pub mean_absolute_offset_ms: Option<f64>,
    pub std_of_offset_ms: Option<f64>,

    // Arzt's, over all notes that were found.
    pub mean_error_ms: Option<f64>,
    pub largest_error_ms: Option<f64>,
    pub error_quartiles_ms: Option<[f64; 3]>,
    /// Over all notes.
    pub cumulative: Vec<Within>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Within {
    pub within_ms: f64,
    pub rate: f64,
}

/// Several pieces.
#[derive(Debug, Serialize)]
pub(crate) struct Suite {
    /// The mean of the pieces' precision rates.
    pub piecewise_precision_rate: f64,
    /// The precision rate of all their notes together.
    pub total_precision_rate: f64,
    pub pieces: Vec<Metrics>,
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> Option<f64> {
    let count = values.len();
    (count > 0).then(|| values.sum::<f64>() / count as f64)
}

fn spread(values: &[f64], centre: Option<f64>) -> Option<f64> {
    let centre = centre?;
    mean(values.iter().map(|value| (value - centre).powi(2))).map(f64::sqrt)
}

impl Metrics {
    /// A note is misaligned if its error is `threshold_ms` or more.
    pub fn new(timings: &[Option<Timing>], threshold_ms: f64) -> Self {
        let is_aligned = |timing: &Timing| timing.error.abs() * 1000.0 < threshold_ms - ROUNDING_MS;
        let aligned = |value: fn(&Timing) -> f64| -> Vec<f64> {
            timings.iter().flatten().filter(|t| is_aligned(t)).map(|t| 1000.0 * value(t)).collect()
        };
        let (errors, latencies) = (aligned(|t| t.error), aligned(|t| t.latency));
        let offsets = aligned(|t| t.error + t.latency);
        let mut found: Vec<f64> =
            timings.iter().flatten().map(|t| 1000.0 * t.error.abs()).collect();
        found.sort_by(f64::total_cmp);

        let rate = |count: usize| count as f64 / timings.len().max(1) as f64;
        let (missed, misaligned) = (timings.len() - found.len(), found.len() - errors.len());
        let last = timings.iter().rposition(|timing| timing.as_ref().is_some_and(is_aligned));
        let quartile = |quarters: usize| found[(found.len() * quarters).div_ceil(4) - 1];
        let within = |within_ms: f64| Within {
            within_ms,
            rate: rate(found.partition_point(|&error| error <= within_ms + ROUNDING_MS)),
        };
        let mean_latency_ms = mean(latencies.iter().copied());
        Self {
            notes: timings.len(),
            missed,
            misaligned,
            miss_rate: rate(missed),
            misalign_rate: rate(misaligned),
            precision_rate: rate(errors.len()),
            piece_completion: rate(last.map_or(0, |last| last + 1)),
            mean_absolute_error_ms: mean(errors.iter().map(|error| error.abs())),
            std_of_error_ms: spread(&errors, Some(0.0)),
            mean_latency_ms,
            std_of_latency_ms: spread(&latencies, mean_latency_ms),
            mean_absolute_offset_ms: mean(offsets.iter().map(|offset| offset.abs())),
            std_of_offset_ms: spread(&offsets, mean(offsets.iter().copied())),
            mean_error_ms: mean(found.iter().copied()),
            largest_error_ms: found.last().copied(),
            error_quartiles_ms: (!found.is_empty()).then(|| [1, 2, 3].map(quartile)),
            cumulative: BOUNDS_MS.map(within).into(),
        }
    }
}

impl Suite {
    pub fn new(pieces: Vec<Metrics>) -> Self {
        let notes: usize = pieces.iter().map(|piece| piece.notes).sum();
        let faults: usize = pieces.iter().map(|piece| piece.missed + piece.misaligned).sum();
        Self {
            piecewise_precision_rate: mean(pieces.iter().map(|piece| piece.precision_rate))
                .unwrap_or(0.0),
            total_precision_rate: (notes - faults) as f64 / notes.max(1) as f64,
            pieces,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Table, compare};
    use super::*;

    fn metrics(result: &str, truth: &str) -> Metrics {
        let [result, truth] = [result, truth].map(|text| Table::parse(text.as_bytes()).unwrap());
        Metrics::new(&compare(&result, &truth).unwrap(), 300.0)
    }

    #[track_caller]
    fn assert_near(value: Option<f64>, expected: f64) {
        assert!((value.unwrap() - expected).abs() < 1e-6, "{value:?} for {expected}");
    }

    #[test]
    fn a_worked_example() {
        // Errors of 30, -40 and 300 ms with latencies of 10 and 30 ms; the last note has another pitch.
        let truth = "1000 0 60\n2000 500 62\n3000 1000 64\n4000 1500 65";
        let m = metrics(
            "1030 1040 0.4 60\n1960 1990 500 62\n3300 3300 1000 64\n4000 4000 1500 66",
            truth,
        );
        assert_eq!(
            (m.miss_rate, m.misalign_rate, m.precision_rate, m.piece_completion),
            (0.25, 0.25, 0.5, 0.5)
        );
        assert_near(m.mean_absolute_error_ms, 35.0);
        assert_near(m.std_of_error_ms, 1250_f64.sqrt());
        assert_near(m.mean_latency_ms, 20.0);
        assert_near(m.std_of_latency_ms, 10.0);
        assert_near(m.mean_absolute_offset_ms, 25.0);
        assert_near(m.std_of_offset_ms, 25.0);
        assert_near(m.largest_error_ms, 300.0);
        assert_near(m.error_quartiles_ms.map(|quartiles| quartiles[1]), 40.0);
        let rates: Vec<f64> = m.cumulative.iter().map(|within| within.rate).collect();
        assert_eq!(rates, [0.0, 0.5, 0.5, 0.5, 0.5, 0.75, 0.75]);

        let suite = Suite::new(vec![m, metrics("1000 0 60", "1000 0 60")]);
        assert_eq!((suite.piecewise_precision_rate, suite.total_precision_rate), (0.75, 0.6));
    }

    #[test]
    fn a_follower_arrives_when_its_frames_first_reach_the_place() {
        let frames = "time_s,quarter,state\n1.0,,waiting\n1.1,0.1,following\n2.0,0.995,following\n2.05,1.1,following";
        let m = metrics(frames, "time_s\tquarter\n1\t0\n2\t1\n3\t2");
        assert_eq!(m.missed, 1);
        assert_near(m.mean_error_ms, 75.0);
    }

    #[test]
    fn an_empty_result_misses_every_note() {
        let m = metrics("", "1000 0 60");
        assert_eq!((m.miss_rate, m.mean_error_ms, m.error_quartiles_ms), (1.0, None, None));
    }
}
