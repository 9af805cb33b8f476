//! What happens to sound on its way to the plugin: a room, a microphone, and everything else in it.

use crate::dice::{Dice, gain};
use crate::spectrum::RATE;
use realfft::RealFftPlanner;
use std::f32::consts::TAU;

const SECOND: f32 = RATE as f32;

/// A second-order section. Frequencies are in cycles a sample.
pub struct Filter {
    zeros: [f32; 3],
    poles: [f32; 3],
}

impl Filter {
    fn resonant(frequency: f32, q: f32, zeros: impl Fn(f32, f32) -> [f32; 3]) -> Self {
        let (sin, cos) = (TAU * frequency).sin_cos();
        let width = sin / (2.0 * q);
        Self { zeros: zeros(cos, width), poles: [1.0 + width, -2.0 * cos, 1.0 - width] }
    }

    pub fn low_pass(frequency: f32, q: f32) -> Self {
        Self::resonant(frequency, q, |cos, _| [0.5, 1.0, 0.5].map(|k| k * (1.0 - cos)))
    }

    fn high_pass(frequency: f32) -> Self {
        Self::resonant(frequency, 0.7, |cos, _| [0.5, -1.0, 0.5].map(|k| k * (1.0 + cos)))
    }

    fn bell(frequency: f32, q: f32, gain: f32) -> Self {
        Self::resonant(frequency, q, |cos, width| {
            [1.0 + width * gain, -2.0 * cos, 1.0 - width * gain]
        })
    }

    pub fn apply(&self, sound: &mut [f32]) {
        let (b, a) = (self.zeros.map(|k| k / self.poles[0]), self.poles.map(|k| k / self.poles[0]));
        let mut state = [0.0; 2];
        for x in sound {
            // The offset keeps silence from decaying into subnormal numbers.
            let y = b[0] * *x + state[0] + 1e-15;
            state = [b[1] * *x - a[1] * y + state[1], b[2] * *x - a[2] * y];
            *x = y;
        }
    }
}

fn strength(sound: &[f32]) -> f32 {
    (sound.iter().map(|x| x * x).sum::<f32>() / sound.len() as f32).sqrt().max(1e-4)
}

fn add(sound: &mut [f32], other: &[f32], db: f32) {
    let scale = gain(db) * strength(sound) / strength(other);
    sound.iter_mut().zip(other).for_each(|(x, y)| *x += y * scale);
}

/// Puts dry music in a random room, with random company, and records it with a random microphone.
pub fn record(
    sound: &mut [f32],
    speech: &[Vec<f32>],
    planner: &mut RealFftPlanner<f32>,
    dice: &mut Dice,
) {
    if dice.chance(0.12) {
        let talk = dice.pick(speech);
        add(sound, talk, dice.between(-25.0, 0.0));
    }
    if dice.chance(0.25) {
        add(sound, &knocks(sound.len(), dice), dice.between(-35.0, -5.0));
    }
    if dice.chance(0.93) {
        reverberate(sound, planner, dice);
    }
    let noise_db =
        if dice.chance(0.25) { dice.between(-28.0, -10.0) } else { dice.between(-70.0, -28.0) };
    add(sound, &hiss(sound.len(), dice), noise_db);
    for _ in 0..3 {
        let frequency = dice.ratio(80.0, 5000.0) / SECOND;
        Filter::bell(frequency, dice.ratio(0.4, 2.0), gain(dice.normal(5.0))).apply(sound);
    }
    if dice.chance(0.2) {
        let filter = Filter::high_pass(dice.ratio(60.0, 400.0) / SECOND);
        (0..dice.whole(1, 2)).for_each(|_| filter.apply(sound));
    }
    if dice.chance(0.2) {
        let filter = Filter::low_pass(dice.ratio(1800.0, 6000.0) / SECOND, 0.7);
        (0..dice.whole(1, 2)).for_each(|_| filter.apply(sound));
    }
    if dice.chance(0.06) {
        let limit = strength(sound) * dice.ratio(0.8, 4.0);
        sound.iter_mut().for_each(|x| *x = x.clamp(-limit, limit));
    }
}

/// Steady noise of some colour, perhaps with mains hum.
fn hiss(length: usize, dice: &mut Dice) -> Vec<f32> {
    let (rumble, air) = (dice.ratio(0.3, 20.0), dice.ratio(0.02, 1.0));
    let (hum, mains) =
        (if dice.chance(0.3) { dice.ratio(0.05, 1.0) } else { 0.0 }, *dice.pick(&[50.0, 60.0]));
    let (mut low, mut middle) = (0.0, 0.0);
    let next = |i: usize| {
        let white = dice.between(-1.0, 1.0);
        low += 0.02 * (white - low);
        middle += 0.2 * (white - middle);
        let phase = (i as f32 * mains / SECOND).fract() - 0.5;
        rumble * low + middle + air * white + hum * phase * (0.5 - phase.abs()) * 16.0
    };
    (0..length).map(next).collect()
}

/// Short bursts of noise: from the odd thump to applause.
fn knocks(length: usize, dice: &mut Dice) -> Vec<f32> {
    let mut sound = vec![0.0; length];
    let count = dice.ratio(5.0, 1500.0);
    let (lowest_hz, longest_s) = if count < 80.0 { (60.0, 0.08) } else { (600.0, 0.012) };
    for _ in 0..count as usize {
        let (life, loudness) = (SECOND * dice.ratio(0.002, longest_s), dice.ratio(0.1, 1.0));
        let fading =
            (0..5 * life as usize).map(|i| (1.0 - i as f32 / (5.0 * life)).powi(4) * loudness);
        let mut burst: Vec<f32> = fading.map(|height| height * dice.between(-1.0, 1.0)).collect();
        Filter::low_pass(dice.ratio(lowest_hz, 3500.0) / SECOND, dice.ratio(0.7, 5.0))
            .apply(&mut burst);
        sound[dice.below(length)..].iter_mut().zip(burst).for_each(|(x, y)| *x += y);
    }
    sound
}

fn reverberate(sound: &mut [f32], planner: &mut RealFftPlanner<f32>, dice: &mut Dice) {
    let size = (sound.len() + 3 * RATE).next_power_of_two();
    let mut response = vec![0.0; size];
    let (decay_s, gap) = (dice.ratio(0.25, 3.5), dice.below(RATE / 30) + 30);
    let (fade, darken) =
        (gain(-60.0 / (decay_s * SECOND)), dice.between(0.0, 3.0) / (decay_s * SECOND));
    let (mut height, mut smooth) = (1.0, 0.0);
    for (i, x) in response[gap..].iter_mut().take((decay_s.min(2.9) * SECOND) as usize).enumerate()
    {
        // Single reflections thicken into a tail that loses its treble first.
        let density = (0.01 + (i as f32 / 1200.0).powi(2)).min(1.0);
        let echo = if dice.chance(density) { dice.normal(1.0) / density.sqrt() } else { 0.0 };
        smooth += (echo - smooth) / (1.0 + 3.0 * darken * i as f32);
        height *= fade;
        *x = smooth * height;
    }
    response[0] = strength(&response) * (size as f32).sqrt() * gain(dice.between(-7.0, 14.0));

    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let mut padded = sound.to_vec();
    padded.resize(size, 0.0);
    let [mut wet, room] = [&mut padded, &mut response].map(|signal| {
        let mut bins = forward.make_output_vec();
        forward.process(signal, &mut bins).expect("the sizes match");
        bins
    });
    let scale = 1.0 / size as f32;
    wet.iter_mut().zip(room).for_each(|(bin, room)| *bin *= room * scale);
    inverse.process(&mut wet, &mut padded).expect("the sizes match");
    sound.copy_from_slice(&padded[..sound.len()]);
}
