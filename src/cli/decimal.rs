//! Numbers with a fixed count of decimals, printed as integers: that is cheaper than as floats.

use std::fmt;

/// A number that is not negative, with `PLACES` decimals.
#[derive(Clone, Copy)]
pub(super) struct Decimal<const PLACES: usize>(u64);

impl<const PLACES: usize> Decimal<PLACES> {
    const SCALE: u64 = 10_u64.pow(PLACES as u32);

    pub fn nearest(value: f64) -> Self {
        Self((value * Self::SCALE as f64 + 0.5) as u64)
    }

    /// For a count such as the beat, whose whole part must not be rounded up.
    pub fn floor(value: f64) -> Self {
        Self((value * Self::SCALE as f64) as u64)
    }
}

impl<const PLACES: usize> fmt::Display for Decimal<PLACES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:0PLACES$}", self.0 / Self::SCALE, self.0 % Self::SCALE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_like_a_float() {
        for value in [0.0, 0.0004, 0.007, 1.0 / 3.0, 0.9996, 61.3, 86_400.01] {
            assert_eq!(Decimal::<3>::nearest(value).to_string(), format!("{value:.3}"));
        }
    }

    #[test]
    fn the_end_of_a_beat_stays_in_that_beat() {
        assert_eq!(Decimal::<3>::floor(3.9999).to_string(), "3.999");
    }
}
