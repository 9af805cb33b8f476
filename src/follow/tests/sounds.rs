//! A piano, and the other things that a microphone in a hall hears.

use crate::signal::RATE;
use fastrand::Rng;
use std::f32::consts::TAU;

const SECOND: f32 = RATE as f32;

pub struct Stroke {
    pub start_s: f64,
    pub length_s: f64,
    /// A MIDI number, with any mistuning as its fraction.
    pub pitch: f32,
    pub force: f32,
}

/// A ringing filter with two poles.
struct Resonance {
    feedback: [f32; 2],
    past: [f32; 2],
}

impl Resonance {
    fn new(hz: f32, life_s: f32) -> Self {
        let radius = (-1.0 / (life_s * SECOND)).exp();
        let feedback = [2.0 * radius * (TAU * hz / SECOND).cos(), -radius * radius];
        Self { feedback, past: [0.0; 2] }
    }

    fn next(&mut self, input: f32) -> f32 {
        let output = input + self.feedback[0] * self.past[0] + self.feedback[1] * self.past[1];
        self.past = [output, self.past[0]];
        output
    }
}

/// Decaying, slightly stretched partials in a quiet room.
pub fn piano(strokes: &[Stroke], length_s: f64) -> Vec<f32> {
    let mut sound: Vec<f32> = noise(length_s).iter().map(|x| x * 0.002).collect();
    for stroke in strokes {
        let hz = 440.0 * ((stroke.pitch - 69.0) / 12.0).exp2();
        let held = (stroke.length_s * RATE as f64) as usize;
        let after = &mut sound[(stroke.start_s * RATE as f64) as usize..];
        let mut strings: Vec<Resonance> = Vec::new();
        for number in (1..=10).map(|n| n as f32).filter(|n| n * hz < 6000.0) {
            let hz = hz * number * (1.0 + 3e-4 * number * number).sqrt();
            let mut string = Resonance::new(hz, 1.2 / (1.0 + hz / 800.0));
            string.next(0.1 * stroke.force * (TAU * hz / SECOND).sin() / number.powf(1.3));
            strings.push(string);
        }
        let mut damper = 1.0;
        for (age, sample) in after.iter_mut().take(held + RATE / 5).enumerate() {
            damper *= if age < held { 1.0 } else { 0.998 };
            let ring: f32 = strings.iter_mut().map(|string| string.next(0.0)).sum();
            *sample += ring * damper * (age as f32 / 40.0).min(1.0);
        }
    }
    sound
}

/// About as loud as the piano, and heavier in the bass than white noise.
pub fn noise(length_s: f64) -> Vec<f32> {
    let (mut dice, mut low) = (Rng::with_seed(2), 0.0);
    let sample = |_| {
        let white = dice.f32() - 0.5;
        low += 0.1 * (white - low);
        0.4 * low + 0.05 * white
    };
    (0..(length_s * RATE as f64) as usize).map(sample).collect()
}

/// Syllables: a gliding buzz through three formants.
pub fn speech(length_s: f64) -> Vec<f32> {
    let (mut dice, mut sound) = (Rng::with_seed(3), Vec::new());
    while sound.len() < (length_s * RATE as f64) as usize {
        let mut formants =
            [300..800, 900..2200, 2400..3000].map(|hz| Resonance::new(dice.u16(hz).into(), 0.003));
        let (length, hz, glide) = (dice.usize(1500..4000), dice.u8(100..190), dice.f32() - 0.6);
        let mut phase = 0.0;
        for part in (0..length).map(|i| i as f32 / length as f32) {
            phase += f32::from(hz) * (1.0 + 0.5 * glide * part) / SECOND;
            let pulse = phase.floor() + 0.02 * (dice.f32() - 0.5);
            phase = phase.fract();
            let voice: f32 = formants.iter_mut().map(|formant| formant.next(pulse)).sum();
            sound.push(0.03 * voice * (4.0 * part * (1.0 - part)).sqrt());
        }
        sound.resize(sound.len() + dice.usize(..2000), 0.0);
    }
    sound.truncate((length_s * RATE as f64) as usize);
    sound
}

/// Sixty claps a second.
pub fn applause(length_s: f64) -> Vec<f32> {
    let (mut dice, mut sound) = (Rng::with_seed(4), vec![0.0; (length_s * RATE as f64) as usize]);
    for _ in 0..(60.0 * length_s) as usize {
        let (at, mut force) = (dice.usize(..sound.len()), 0.2 * dice.f32());
        let mut hands = Resonance::new(dice.u16(700..2500).into(), 0.001);
        for sample in sound[at..].iter_mut().take(500) {
            force *= 0.985;
            *sample += hands.next(force * (dice.f32() - 0.5));
        }
    }
    sound
}

pub fn mix(sound: &mut [f32], at_s: f64, other: &[f32]) {
    sound[(at_s * RATE as f64) as usize..].iter_mut().zip(other).for_each(|(x, y)| *x += y);
}
