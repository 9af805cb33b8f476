//! Recognises a seek or a loop of the host's transport.

/// A smaller slip is rounding or varispeed, and too short to lose the place by.
const TOLERANCE_S: f64 = 0.05;

pub(super) struct Playhead {
    tolerance: u64,
    /// Where the last block that was played ended, and its length.
    last: Option<(i64, usize)>,
}

impl Playhead {
    pub fn new(sample_rate: u32) -> Self {
        Self { tolerance: (TOLERANCE_S * f64::from(sample_rate)) as u64, last: None }
    }

    /// Notes a block, and tells whether it plays from elsewhere than the last one stopped.
    pub fn jumped(&mut self, playing_at: Option<i64>, len: usize) -> bool {
        let Some(start) = playing_at else { return false };
        let last = self.last.replace((start.saturating_add(len as i64), len));
        last.is_some_and(|(end, len)| start.abs_diff(end) > self.tolerance.max(len as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn jumps<const N: usize>(starts: [Option<i64>; N]) -> [bool; N] {
        let mut playhead = Playhead::new(48_000);
        starts.map(|start| playhead.jumped(start, 512))
    }

    #[test]
    fn playing_on_pausing_and_varispeed_are_no_jumps() {
        assert_eq!(jumps([Some(9000), Some(9512), None, Some(10_024), Some(10_280)]), [false; 5]);
    }

    #[test]
    fn a_loop_and_a_seek_while_stopped_are_jumps() {
        let starts = [Some(96_000), Some(0), None, Some(48_000)];
        assert_eq!(jumps(starts), [false, true, false, true]);
    }
}
