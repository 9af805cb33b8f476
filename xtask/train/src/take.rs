//! A generated recording with its answers.

use crate::bank::{BANK_RATE, Bank, Instrument};
use crate::dice::{Dice, gain};
use crate::music::{self, Stroke};
use crate::room;
use crate::spectrum::{Features, HOP, LANES, LOWEST_PITCH, RATE, Spectrum};
use realfft::RealFftPlanner;
use std::f32::consts::TAU;

const LENGTH_S: f32 = 13.0;
const SECOND: f32 = RATE as f32;
/// Samples between changes of a note's level and pitch.
const STEP: usize = 32;

pub struct Take {
    pub features: Vec<Features>,
    /// For each frame and pitch, the seconds since that key was last struck.
    pub ages: Vec<[f32; LANES]>,
}

/// How one voice of a take sounds.
#[derive(Clone, Copy)]
struct Player<'a> {
    instrument: &'a Instrument,
    /// Takes its samples from this many semitones away, which makes another instrument of them.
    borrow: i32,
    sharp: f32,
    /// Spread of the notes' tuning, in semitones.
    sloppy: f32,
    stretch: f32,
    vibrato: f32,
    attack_s: f32,
    release_s: f32,
    /// From the softest stroke to the hardest.
    range_db: f32,
    treble_db: f32,
}

impl Take {
    pub fn new(bank: &Bank, planner: &mut RealFftPlanner<f32>, dice: &mut Dice) -> Self {
        let from_s = dice.ratio(0.5, 2.5);
        let to_s = if dice.chance(0.12) { dice.between(0.0, LENGTH_S) } else { LENGTH_S };
        let sharp = if dice.chance(0.15) { dice.between(-0.35, 0.35) } else { dice.normal(0.06) };
        let (strokes, players) = if dice.chance(0.2) {
            let players = [(); 4].map(|()| Player::holding(bank, sharp, dice));
            (music::consort(dice, from_s, to_s), players)
        } else {
            (music::keyboard(dice, from_s, to_s), [Player::striking(bank, sharp, dice); 4])
        };

        let mut sound = vec![0.0; (LENGTH_S * SECOND) as usize];
        let mut ages = vec![[f32::MAX; LANES]; sound.len() / HOP];
        for stroke in &strokes {
            players[stroke.voice].play(stroke, &mut sound, dice);
            let first = (stroke.start_s * SECOND) as usize / HOP;
            for (frame, ages) in ages.iter_mut().enumerate().skip(first).take(20) {
                let now_s = ((frame + 1) * HOP) as f32 / SECOND;
                ages[stroke.pitch as usize - usize::from(LOWEST_PITCH)] = now_s - stroke.start_s;
            }
        }
        room::record(&mut sound, &bank.speech, planner, dice);
        // A recording opens, out of digital silence, with the noise of its room.
        sound[..(dice.between(0.3, 0.45) * SECOND) as usize].fill(0.0);
        let mut spectrum = Spectrum::new();
        Self { features: sound.as_chunks().0.iter().map(|hop| *spectrum.push(hop)).collect(), ages }
    }
}

impl<'a> Player<'a> {
    fn striking(bank: &'a Bank, sharp: f32, dice: &mut Dice) -> Self {
        Self {
            instrument: dice.pick(&bank.struck).as_ref(),
            borrow: dice.whole(-2, 3),
            sharp,
            sloppy: dice.ratio(0.01, 0.06),
            stretch: dice.between(-0.1, 0.2),
            vibrato: 0.0,
            attack_s: dice.ratio(0.001, 0.006),
            release_s: dice.ratio(0.02, 0.15),
            range_db: dice.between(22.0, 42.0),
            treble_db: dice.between(-0.25, 0.08),
        }
    }

    fn holding(bank: &'a Bank, sharp: f32, dice: &mut Dice) -> Self {
        Self {
            instrument: dice.pick(&bank.held).as_ref(),
            sloppy: dice.ratio(0.04, 0.18),
            stretch: 0.0,
            vibrato: dice.ratio(0.01, 0.25),
            attack_s: dice.ratio(0.005, 0.1),
            release_s: dice.ratio(0.01, 0.06),
            ..Self::striking(bank, sharp, dice)
        }
    }

    fn play(&self, stroke: &Stroke, sound: &mut [f32], dice: &mut Dice) {
        let distance = |pitch: i32, force: f32| {
            (pitch - stroke.pitch - self.borrow).abs() as f32 + (force - stroke.force).abs()
        };
        let nearest = self
            .instrument
            .iter()
            .min_by(|a, b| distance(a.pitch, a.force).total_cmp(&distance(b.pitch, b.force)));
        let Some(sample) = nearest else { return };
        let height = (stroke.pitch - 64) as f32;
        let semitones = (stroke.pitch - sample.pitch) as f32
            + self.sharp
            + dice.normal(self.sloppy)
            + self.stretch * (height / 40.0).powi(3);
        let speed = f64::from(BANK_RATE / SECOND * (semitones / 12.0).exp2());
        let mut level =
            gain(self.range_db * (stroke.force - 1.0) + self.treble_db * height + dice.normal(1.5));
        // A softer stroke than the sample's is also duller.
        let openness = (1.0 + 2.0 * (stroke.force - sample.force)).clamp(0.3, 1.0);
        let damping = (-(STEP as f32) / (SECOND * self.release_s * dice.ratio(0.7, 1.4))).exp();
        let (wobble_hz, silent) = (dice.between(4.5, 7.0), level * 1e-3);

        let (mut at, mut smooth, mut height) = (0.0_f64, 0.0, 0.0);
        let first = ((stroke.start_s * SECOND) as usize).min(sound.len());
        for (step, block) in sound[first..].chunks_mut(STEP).enumerate() {
            let age_s = ((step + 1) * STEP) as f32 / SECOND;
            if stroke.start_s + age_s > stroke.end_s {
                level *= damping;
            }
            let bend = self.vibrato * 0.058 * (TAU * wobble_hz * age_s).sin();
            let speed = speed * f64::from(1.0 + bend);
            let ahead = &sample.sound[(at as usize).min(sample.sound.len())..];
            if level < silent || ahead.len() < (speed * STEP as f64) as usize + 3 {
                break;
            }
            let slope = (level * (age_s / self.attack_s).min(1.0) - height) / STEP as f32;
            for (i, x) in block.iter_mut().enumerate() {
                let place = at.fract() as f32 + i as f32 * speed as f32;
                let (index, part) = (place as usize, place - (place as i32) as f32);
                let value = ahead[index] + part * (ahead[index + 1] - ahead[index]);
                smooth = smooth * (1.0 - openness) + value * openness;
                height += slope;
                *x += smooth * height;
            }
            at += speed * STEP as f64;
        }
    }
}
