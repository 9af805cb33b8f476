//! Seeded random choices.

pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn chance(&mut self, chance: f32) -> bool {
        self.0.f32() < chance
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Even on a scale of ratios.
    pub fn ratio(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// Both ends included.
    pub fn whole(&mut self, low: i32, high: i32) -> i32 {
        self.0.i32(low..=high)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count)
    }

    /// Close to normal, with this standard deviation.
    pub fn normal(&mut self, deviation: f32) -> f32 {
        (self.0.f32() + self.0.f32() + self.0.f32() - 1.5) * 2.0 * deviation
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}

pub fn gain(db: f32) -> f32 {
    10.0_f32.powf(db / 20.0)
}
