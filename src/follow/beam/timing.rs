//! A player's tempo, and when it makes the next event due.

use super::model::Model;

/// Share of fermatas that are held at will, and by how much on average.
const FERMATA_SHARE: f32 = 0.7;
const FERMATA_STRETCH: f32 = 0.5;

/// A Kalman filter on the logarithm of played time over written time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tempo {
    /// The tempo of the passage.
    pub lasting: f32,
    /// The tempo now: the lasting one with rubato.
    pub current: f32,
    lasting_variance: f32,
    current_variance: f32,
    covariance: f32,
}

/// When an event is expected: mostly on time, sometimes freely, and rarely after a stop.
pub(crate) struct Due {
    /// With the model's slack.
    expected_s: f32,
    spread: f32,
    free_share: f32,
    free_stretch: f32,
}

impl Tempo {
    pub fn new(lasting: f32, spread: f32, model: &Model) -> Self {
        let variance = spread * spread;
        Self {
            lasting,
            current: lasting,
            lasting_variance: variance,
            current_variance: variance + model.rubato_spread.powi(2),
            covariance: variance,
        }
    }

    /// For an event `written_s` after the last one.
    pub fn due(&self, written_s: f32, fermata: bool, model: &Model) -> Due {
        let played_s = written_s * self.current.exp();
        let expected_s = played_s + model.slack_s;
        let variance = self.current_variance * (played_s / expected_s).powi(2);
        Due {
            expected_s,
            spread: (variance + model.rhythm_spread.powi(2)).sqrt(),
            free_share: if fermata { FERMATA_SHARE } else { model.free_share },
            free_stretch: if fermata { FERMATA_STRETCH } else { model.free_stretch },
        }
    }

    /// Learns from a gap that took `played_s`.
    pub fn observe(&mut self, played_s: f32, due: &Due, model: &Model) {
        let error = due.error(played_s, model);
        let slope = 1.0 - model.slack_s / due.expected_s;
        // A gap far from the expected one says little about the tempo, and a stop nothing.
        let surprise = (error / due.spread).powi(2);
        let variance =
            due.spread.powi(2) * (1.0 + (surprise / 6.0).powi(2).min(surprise * error.abs()));
        let gains = [self.covariance, self.current_variance].map(|c| c * slope / variance);
        self.lasting += gains[0] * error;
        self.current += gains[1] * error;
        self.lasting_variance -= gains[0] * gains[0] * variance;
        self.current_variance -= gains[1] * gains[1] * variance;
        self.covariance -= gains[0] * gains[1] * variance;
        self.age((due.expected_s - model.slack_s).min(3.0), model);
    }

    /// Allows for a written change of tempo by this ratio.
    pub fn loosen(&mut self, ratio: f32, model: &Model) {
        if (ratio - 1.0).abs() > 0.05 {
            *self = self.widened((model.change_spread * ratio.ln()).abs().min(0.7));
        }
    }

    pub fn widened(self, spread: f32) -> Self {
        let variance = spread * spread;
        Self {
            lasting_variance: self.lasting_variance + variance,
            current_variance: self.current_variance + variance,
            covariance: self.covariance + variance,
            ..self
        }
    }

    /// Whether the two would expect much the same from here on.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.lasting - other.lasting).abs() < 0.2
    }

    /// Lets rubato fade and both tempos grow less certain.
    fn age(&mut self, seconds: f32, model: &Model) {
        let kept = 1.0 / (1.0 + seconds / model.rubato_s);
        let (lost, drift) = (1.0 - kept, model.drift * seconds);
        self.lasting = self.lasting.clamp(-2.5, 2.5);
        self.current = (kept * self.current + lost * self.lasting).clamp(-3.0, 3.0);
        self.current_variance = kept * kept * self.current_variance
            + 2.0 * kept * lost * self.covariance
            + lost * lost * self.lasting_variance
            + model.rubato_spread.powi(2) * (1.0 - kept * kept)
            + drift;
        self.covariance = kept * self.covariance + lost * self.lasting_variance + drift;
        self.lasting_variance += drift;
    }
}

impl Due {
    fn error(&self, elapsed_s: f32, model: &Model) -> f32 {
        ((elapsed_s.max(0.0) + model.slack_s) / self.expected_s).ln()
    }

    /// Whether a gap is too far off to be rubato.
    pub fn is_surprised(&self, elapsed_s: f32, model: &Model) -> bool {
        self.error(elapsed_s, model).abs() > 2.5 * self.spread
    }

    /// The on-time and the free way of playing: share, spread, and how many spreads `error` is off.
    fn ways(&self, error: f32, model: &Model) -> [(f32, f32, f32); 2] {
        let free_spread = (self.spread.powi(2) + model.free_spread.powi(2)).sqrt();
        [
            (1.0 - self.free_share, self.spread, error / self.spread),
            (self.free_share, free_spread, (error - self.free_stretch) / free_spread),
        ]
    }

    /// Chance a second that the event comes `elapsed_s` after the last.
    pub fn density(&self, elapsed_s: f32, model: &Model) -> f32 {
        let error = self.error(elapsed_s, model);
        let ways =
            self.ways(error, model).map(|(share, spread, z)| share * student_density(z) / spread);
        let stopped = if error > 0.0 { model.stop * model.resume_rate } else { 0.0 };
        (ways[0] + ways[1]) / (elapsed_s.max(0.0) + model.slack_s) + stopped
    }

    /// Chance that the event has not come after `elapsed_s`.
    pub fn survival(&self, elapsed_s: f32, model: &Model) -> f32 {
        let ways = self
            .ways(self.error(elapsed_s, model), model)
            .map(|(share, _, z)| share * student_tail(z));
        ways[0] + ways[1] + model.stop
    }
}

/// Student's t with four degrees of freedom: heavy tails for the price of a root.
pub(crate) fn student_density(z: f32) -> f32 {
    let base = 1.0 + 0.25 * z * z;
    0.375 / (base * base * base.sqrt())
}

pub(crate) fn student_tail(z: f32) -> f32 {
    let x = z / (4.0 + z * z).sqrt();
    0.25 * (1.0 - x) * (1.0 - x) * (2.0 + x)
}
