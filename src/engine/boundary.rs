//! Cuts the host's audio into passes: renders, and stretches played in real time.
//!
//! Nothing marks either end of a render in every host, so any of several signs begins a new pass.

use super::Block;

/// Live audio for longer than this before an unannounced render is not a slow start of it.
const LEAD_IN_S: u64 = 3;

/// Which pass a packet belongs to.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct PassOrders {
    pub number: u32,
    /// The project's time in samples, less the count of samples listened to.
    pub project_offset: Option<i64>,
    /// Where in the audio the render began, if this is one.
    pub render_from: Option<u64>,
}

#[derive(Default)]
pub(super) struct Boundary {
    orders: PassOrders,
    /// Where the pass began.
    start: u64,
    offline: bool,
    playing: bool,
    is_cut: bool,
}

/// How a block arrives.
pub(super) struct Arrival {
    /// The count of samples listened to before it.
    pub at: u64,
    pub has_jumped: bool,
    /// If audio is arriving faster than the clock, for how many samples it has been.
    pub fast_for: Option<u64>,
    pub sample_rate: u32,
}

impl Boundary {
    /// The pass ends here.
    pub fn cut(&mut self) {
        self.is_cut = true;
    }

    pub fn orders(&mut self, block: &Block, arrival: Arrival) -> PassOrders {
        let Arrival { at, has_jumped, fast_for, sample_rate } = arrival;
        let was = (self.offline, self.playing);
        (self.offline, self.playing) = (block.offline, block.playing_at.is_some());
        let is_render = self.orders.render_from.is_some();
        // While the transport plays, a slow stretch is only a heavy part of the project.
        let has_slowed = is_render && !self.offline && !self.playing && fast_for.is_none();
        let is_new = std::mem::take(&mut self.is_cut)
            || was != (self.offline, self.playing)
            || has_slowed
            || has_jumped && !self.offline;
        if is_new {
            let project_offset = block.playing_at.map(|project| project.saturating_sub(at as i64));
            let number = self.orders.number.wrapping_add(1);
            (self.orders, self.start) =
                (PassOrders { number, project_offset, render_from: None }, at);
        }
        if self.offline {
            self.orders.render_from = Some(self.start);
        } else if let (None, Some(fast_for)) = (self.orders.render_from, fast_for) {
            // A render that has only just ended leaves the audio ahead of the clock for a while.
            let began = at.saturating_sub(fast_for);
            if at - self.start >= u64::from(sample_rate) {
                let was_live = began > self.start + LEAD_IN_S * u64::from(sample_rate);
                self.orders.render_from = Some(if was_live { began } else { self.start });
            }
        }
        self.orders
    }
}
