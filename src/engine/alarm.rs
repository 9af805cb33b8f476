//! When the follower thread wakes by itself.
//!
//! Waking a thread is a system call that takes longer than all the rest of a short block. So while
//! short blocks come at an even pace, the follower works out when the next frame will be queued.

use std::time::{Duration, Instant};

/// For longer blocks the system call is too small a share to be worth any delay.
const SHORT_BLOCK: Duration = Duration::from_millis(3);
/// It looks this many times, a third of a block apart, before it leaves the waking to the host.
const LOOKS: u32 = 4;
/// Timers are no finer than this.
const FINEST: Duration = Duration::from_micros(200);

/// The block in which a packet was queued.
#[derive(Clone, Copy)]
pub(super) struct Delivery {
    pub at: Instant,
    pub samples: u64,
}

#[derive(Default)]
pub(super) struct Alarm {
    next: Option<Instant>,
    step: Duration,
    looks_left: u32,
}

impl Alarm {
    /// For a frame that is `ahead` samples beyond that block.
    pub fn after(Delivery { at, samples }: Delivery, ahead: u64, sample_rate: u32) -> Self {
        let block = Duration::from_secs(samples) / sample_rate.max(1);
        if block.is_zero() || block > SHORT_BLOCK {
            return Self::default();
        }
        let next = at + block * ahead.div_ceil(samples) as u32;
        Self { next: Some(next), step: FINEST.max(block / 3), looks_left: LOOKS }
    }

    /// How long to sleep before the next look, if there is to be one.
    pub fn sleep(&mut self, now: Instant) -> Option<Duration> {
        self.looks_left = self.looks_left.checked_sub(1)?;
        let next = self.next.as_mut()?;
        *next = now.max(*next) + self.step;
        Some(*next - now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sleeps(samples: u64) -> Vec<u128> {
        let mut now = Instant::now();
        let mut alarm = Alarm::after(Delivery { at: now, samples }, 400, 48_000);
        let sleep = || alarm.sleep(now).inspect(|&sleep| now += sleep);
        std::iter::from_fn(sleep).map(|sleep| sleep.as_micros()).collect()
    }

    #[test]
    fn looks_just_after_the_block_that_completes_the_frame_and_then_gives_up() {
        assert_eq!(sleeps(72), [6 * 1500 + 500, 500, 500, 500]);
    }

    #[test]
    fn leaves_long_blocks_to_the_audio_thread() {
        assert_eq!(sleeps(512), []);
    }
}
