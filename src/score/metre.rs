//! Time signatures and the beats that are felt in them.

use crate::time::Quarters;

/// A time signature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Metre {
    pub bar_length: Quarters,
    /// The felt beat: a dotted quarter in 6/8.
    pub beat_length: Quarters,
}

impl Metre {
    /// What both formats assume where a score names no metre.
    pub const COMMON: Self = Self { bar_length: Quarters(4.0), beat_length: Quarters(1.0) };

    /// `count` over `unit`, unless either is zero.
    pub fn new(count: u32, unit: u32) -> Option<Self> {
        if count == 0 || unit == 0 {
            return None;
        }
        let unit_length = Quarters(4.0 / f64::from(unit));
        let is_compound = count > 3 && count.is_multiple_of(3);
        Some(Self {
            bar_length: unit_length * f64::from(count),
            beat_length: unit_length * if is_compound { 3.0 } else { 1.0 },
        })
    }
}
